import { parseConfig } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, dedent } from '../support/scratch.js';

const release = (port, more = {}) =>
  z.object({
    name: z.string().default('app').describe('The name'),
    server: z.object({ host: z.string().default('h'), port: z.int().default(port), ...more }),
    db: z.object({ port: z.int().default(5) }),
    jobs: z.array(z.object({ run: z.string(), retries: z.int().default(2) })).default([]),
  });
const options = { schema: release(80), migrations: { '1_a': [] } };
const commented = true;

describe.each(['yaml', 'toml', 'jsonc', 'json5'])('in %s', (format) => {
  const fileName = `app.${format}`;

  test.each(['init', 'sync'])('a file from %s follows a later release', (call) => {
    const { io, Config, dir, text } = config(undefined, { ...options, fileName });
    io[call]({ commented });
    expect(parseConfig(text(), format)).toEqual({ version: 1 });
    expect(text()).toMatch(/^ *(#|\/\/) +"?port"?(:| =) 80/m);
    const later = new Config(dir, { schema: release(81, { tls: z.boolean().default(true) }) });
    expect(later.read().server.port).toBe(81);
    expect(later.sync({ commented }).added).toEqual(['server.tls']);
    expect(later.sync({ commented })).toMatchObject({ added: [], before: text(), after: text() });
  });

  test('a default that could end the comment stays in it', () => {
    const schema = z.object({ a: z.string().default('x\n\nb: 1\u2028"c": 2\r*/') });
    for (const call of ['init', 'sync']) {
      const { io, text } = config(undefined, { ...options, schema, fileName });
      io[call]({ commented });
      expect([parseConfig(text(), format), io.sync({ commented }).added]).toEqual([
        { version: 1 },
        [],
      ]);
    }
  });
});

test('JSON has no comments, so the defaults are left out, and sync says so', () => {
  const { io, text, warnings } = config(undefined, { ...options, fileName: 'app.json' });
  io.init({ commented });
  expect([JSON.parse(text()), io.sync({ commented }).added]).toEqual([{ version: 1 }, []]);
  expect(warnings).toMatchObject([{ message: 'json has no comments, so no key was added' }]);
});

test.each([
  [
    'app.yml',
    dedent`
      version: 1
      server:
          host: x # ours
      # db:
      jobs:
        - run: a
        - {run: b}
    `,
    dedent`
      version: 1
      server:
          host: x # ours
          # port: 80
      # db:
      #   port: 5
      jobs:
        - run: a
          # retries: 2
        # The default of jobs.1.retries is 2
        - {run: b}
      # The name
      # name: app
    `,
  ],
  [
    'app.toml',
    dedent`
      version = 1

      [server]
      # port = 8080
      [[jobs]]
      run = "a"
    `,
    dedent`
      version = 1
      # The name
      # name = "app"

      [server]
      # port = 8080
      # host = "h"
      [[jobs]]
      run = "a"
      # retries = 2

      # [db]
      # port = 5
    `,
  ],
  [
    'app.jsonc',
    '{\r\n  "version": 1, "name": "a", "jobs": [],\r\n  "db": {},\r\n  "server": {\r\n    "host": "x"\r\n  }\r\n}',
    '{\r\n  "version": 1, "name": "a", "jobs": [],\r\n  // The default of db.port is 5\r\n  "db": {},\r\n  "server": {\r\n    "host": "x"\r\n    // "port": 80,\r\n  }\r\n}',
  ],
])('sync adds to %s the comments that it lacks, once', (fileName, before, after) => {
  const { io, text, list } = config(before, { ...options, fileName });
  io.sync({ commented });
  expect([text(), list(), io.sync({ commented }).added]).toEqual([after, [fileName], []]);
});
