import { parseConfig } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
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
    # url: https://example.com/sample

    # wait: 90s

    # tls:
    #   # The certificate
    #   # Required: a path.
    #   cert: .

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

describe.each(['yaml', 'toml'])('in %s a placeholder is valid', (format) => {
  const tree = z.object({
    name: z.string().min(1),
    get kids() {
      return z.array(tree);
    },
  });
  test.each(
    Object.entries({
      positive: z.int().positive(),
      negative: z.number().negative(),
      between: z.number().gt(0).lt(1),
      multiple: z.int().min(11).multipleOf(5),
      tenths: z.number().gt(0.2).multipleOf(0.1),
      bigint: z.bigint().positive(),
      date: z.date().min(new Date('2030-01-01')),
      long: z.string().min(8),
      secret: field.secret().min(12),
      pattern: z.string().regex(/^[A-Z]{2}-\d+$/),
      ends: z.string().startsWith('a').endsWith('.txt'),
      formats: z.tuple([z.email(), z.uuid(), z.ipv4(), z.iso.datetime(), z.base64(), z.ulid()]),
      items: z.array(z.int().positive()).min(2),
      set: z.set(z.enum(['a', 'b'])).min(2),
      trees: z.array(tree).nonempty(),
      union: z.union([z.null(), z.int().min(3)]),
      truth: z.boolean().refine(Boolean),
      record: z.record(z.enum(['a', 'b']), z.int().positive()),
    }),
  )('%s', (_, value) => {
    const { io, write } = config(undefined, {
      schema: z.object({ value }),
      fileName: `app.${format}`,
    });
    const lines = io.template().replace(/^ *# (?:Required|Any of).*\n/gm, '');
    write(`app.${format}`, lines.replace(/^( *)# /gm, '$1'));
    expect(io.check()).toEqual([]);
  });
});

test('the template of a record with fixed keys has their defaults', () => {
  const limits = z.record(z.enum(['a', 'b']), z.int().default(1));
  const { io } = config(undefined, { schema: z.object({ limits }) });
  expect(io.template()).toBe('limits:\n  a: 1\n  b: 1\n');
});

test.each(['init', 'sync'])(
  '%s writes no default that would read as another value, or is secret',
  (call) => {
    const login = z.object({ user: z.string(), pin: field.secret() });
    const { io, text } = config(undefined, {
      schema: z.object({
        ms: z
          .number()
          .overwrite((n) => n * 1000)
          .default(5000),
        name: z.string().min(1).default(''),
        section: z.object({ ms: z.preprocess((n) => n * 1000, z.number()) }).default({ ms: 5000 }),
        list: z.array(login).default([{ user: 'u', pin: 'hunter2' }]),
        record: z.record(z.string(), field.secret()).default({ a: 'hunter2' }),
        login: login.default({ user: 'u', pin: 'hunter2' }),
        vault: z.object({ a: z.string().default('hunter2') }).meta({ secret: true }),
      }),
    });
    const value = io.read();
    io[call]();
    expect([io.read(), text()]).toEqual([value, expect.not.stringContaining('hunter2')]);
  },
);
