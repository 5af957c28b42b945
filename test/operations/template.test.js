import { parseConfig } from 'dcfg';
import { field } from 'dcfg/fields';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { config, dedent, thrown } from '../support/scratch.js';

const schema = z.object({
  level: z.enum(['debug', 'info']).default('info').describe('How much to log'),
  url: z.url().describe('Where to send'),
  wait: field.duration().optional(),
  tls: z.object({ cert: field.path().describe('The certificate') }).optional(),
  server: z.object({ port: z.int().default(80) }),
});
const options = { schema, migrations: { '7_a': [] } };

test('the template has descriptions, choices, marks and the latest version', () => {
  expect(config(undefined, options).io.template()).toBe(dedent`
    # The version of this file. Migrations update it; do not edit it.
    version: 7

    # How much to log
    # One of: debug or info
    level: info

    # Where to send
    # Required: a URL.
    # url: ""

    # wait: 90s

    # tls:
    #   # The certificate
    #   # Required: a path.
    #   cert: ""

    server:
      port: 80
  `);
});

test.each(['yaml', 'toml', 'json', 'jsonc', 'json5'])(
  'in %s it holds the defaults alone, and a description stays a comment',
  (format) => {
    const hostile = schema.extend({
      last: z.string().optional().describe('a\nb: 1\r*/ c = 2\u2028"d": 3'),
    });
    expect(
      parseConfig(
        config(undefined, { ...options, schema: hostile, fileName: `app.${format}` }).io.template(),
        format,
      ),
    ).toEqual({ version: 7, level: 'info', server: { port: 80 } });
  },
);

test('init refuses to overwrite, and with force keeps a backup', () => {
  const { io, text, read } = config('version: 3\nbroken', options);
  expect([thrown(() => io.init()).code, text()]).toEqual(['CONFLICT', 'version: 3\nbroken']);
  io.init({ force: true });
  expect([text(), read('app.yml.v0.bak')]).toEqual([io.template(), 'version: 3\nbroken']);
});

test('onMissing gives the defaults, creates the file or throws', () => {
  const { Config, dir, list, text, io } = config(undefined, {
    ...options,
    schema: schema.partial({ url: true }),
  });
  expect([io.read().level, list()]).toEqual(['info', []]);
  expect(thrown(() => new Config(dir, { onMissing: 'error' }).read())).toMatchObject({
    code: 'NOT_FOUND',
    file: io.path,
  });
  expect([new Config(dir, { onMissing: 'create' }).read(), text()]).toEqual([
    io.read(),
    io.template(),
  ]);
});
