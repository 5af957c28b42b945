// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { formatWithOptions } from 'node:util';
import { rename, ValidationError } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { config, dedent, thrown } from '../support/scratch.js';

const readOne = (text, schema, options) =>
  config(`v: ${text}\n`, { schema: z.object({ v: schema }), ...options }).io.read().v;
const faultOf = (text, schema, options) =>
  thrown(() => readOne(text, schema, options))
    .issues.map(({ message }) => message)
    .join(' | ');

describe('coercion', () => {
  test.each([
    ['"8080"', z.int(), 8080],
    ['"0x1F"', z.number(), 31],
    ['yEs', z.boolean(), true],
    ['OFF', z.boolean(), false],
    ['1.10', z.string(), '1.10'],
    ['01234', z.string(), '01234'],
    ['True', z.string(), 'True'],
    ['12345678901234567890', z.string(), '12345678901234567890'],
    ['1.10', z.enum(['1.1', '1.10']), '1.10'],
    ['"2"', z.literal([1, 2]), 2],
    ['5', z.bigint(), 5n],
    ['2024-03-04', z.date(), new Date('2024-03-04')],
    ['"80"', z.union([z.number(), z.string()]), '80'],
    ['"80"', z.union([z.literal('auto'), z.number()]), 80],
    ['[1, "no"]', z.tuple([z.string(), z.boolean()]), ['1', false]],
    ['{a: "1"}', z.record(z.string(), z.number()), { a: 1 }],
    ['[1, 1]', z.set(z.string()), new Set(['1'])],
    ['"3"', z.number().transform((n) => n * 2), 6],
    ['on', z.stringbool(), true],
    ['', z.int().default(7), 7],
    ['', z.int().nullable().default(7), null],
    ['x', z.int().catch(3), 3],
    [
      '{a: "1", b: 2}',
      z.intersection(z.object({ a: z.int() }), z.object({ b: z.string() })),
      { a: 1, b: '2' },
    ],
    [
      '{k: b, n: "1"}',
      z.discriminatedUnion('k', [
        z.object({ k: z.literal('a'), n: z.string() }),
        z.object({ k: z.literal('b'), n: z.int() }),
      ]),
      { k: 'b', n: 1 },
    ],
    [
      '{a: 1, b: 2}',
      z.union([
        z.object({ a: z.int(), b: z.int() }).partial().extend({ c: z.int() }),
        z.object({ a: z.string(), b: z.int() }),
      ]),
      { a: '1', b: 2 },
    ],
  ])('%s is read by its schema', (text, schema, value) => {
    expect(readOne(text, schema)).toEqual(value);
  });

  test.each([
    ['80a', z.int().min(1).max(65535), 'expected a number from 1 to 65535, found "80a"'],
    ['70000', z.int().min(1).max(65535), 'expected a number from 1 to 65535, found 70000'],
    ['1.50', z.int(), 'expected a whole number, found 1.50'],
    ['"1,5"', z.number(), 'expected a number, found "1,5"'],
    ['03/04/2024', z.date(), 'expected a date such as 2024-03-04, found "03/04/2024"'],
    ['1', z.boolean(), 'expected true or false, found 1'],
    [
      '12345678901234567890',
      z.number(),
      'expected a number, found 12345678901234567890, which is too large to be held exactly',
    ],
    [
      'inof',
      z.enum(['debug', 'info']),
      'expected "debug" or "info", found "inof". Did you mean "info"?',
    ],
    ['', z.string(), 'this key is required: expected text, found nothing'],
    ['ab', z.string().min(3), 'expected at least 3 characters, found "ab"'],
    ['x', z.email(), 'expected an e-mail address, found "x"'],
    ['[1]', z.union([z.string(), z.boolean()]), 'expected text or true or false, found a list'],
    [
      '{k: c}',
      z.discriminatedUnion('k', [z.object({ k: z.literal('a') }), z.object({ k: z.literal('b') })]),
      'expected "a" or "b", found "c"',
    ],
    ['1', z.int().refine((n) => n > 1, 'too few'), 'too few'],
  ])('%s is refused with what was expected and found', (text, schema, message) => {
    expect(faultOf(text, schema)).toBe(message);
  });

  test('it can be turned off', () => {
    expect(faultOf('"80"', z.int(), { coerce: false })).toBe('expected a number, found "80"');
  });

  test('the source text survives a migration in memory', () => {
    expect(
      config('old: 1.10\n', {
        schema: z.object({ v: z.string() }),
        migrations: { '1_a': [rename('old', 'v')] },
      }).io.read(),
    ).toEqual({ v: '1.10' });
  });
});

describe('sections', () => {
  test('an absent or empty one gets the defaults of its fields', () => {
    const section = z.object({ a: z.int().default(1), inner: z.object({ b: z.int().default(2) }) });
    const schema = z.object({
      absent: section,
      empty: section,
      optional: section.optional(),
      given: section.default({ a: 5 }),
      map: z.record(z.string(), z.int()),
    });
    const filled = { a: 1, inner: { b: 2 } };
    expect(config('empty:\ngiven: {inner: {b: 3}}\n', { schema }).io.read()).toEqual({
      absent: filled,
      empty: filled,
      given: { a: 5, inner: { b: 3 } },
      map: {},
    });
  });

  test('recursive schemas and zod/mini work', () => {
    const Tree = mini.object({
      size: mini._default(mini.int(), 1),
      get kids() {
        return mini.optional(mini.array(Tree));
      },
    });
    const { io } = config('kids:\n  - SIZE: "2"\n    kids: [{}]\n', { schema: Tree });
    expect(io.read()).toEqual({ size: 1, kids: [{ size: 2, kids: [{ size: 1 }] }] });
    expect(io.template()).toContain('size: 1');
    expect(io.jsonSchema().properties.size).toMatchObject({ default: 1 });
  });
});

describe('keys', () => {
  const schema = z.object({
    logLevel: z
      .string()
      .default('info')
      .meta({ aliases: ['verbosity'] }),
    db: z.object({
      host: z
        .string()
        .default('h')
        .meta({ aliases: ['db_host', 'legacy.server'] }),
    }),
  });

  test.each(['log_level: x', 'LOG-LEVEL: x', 'verbosity: x'])(
    '%s is logLevel, and is written back under that name',
    (line) => {
      const { io, text, warnings } = config(`${line}\n`, { schema });
      expect(
        io.update((value) => {
          value.logLevel += 'z';
        }).logLevel,
      ).toBe('xz');
      expect([text(), warnings]).toEqual([`${line}z\n`, []]);
    },
  );

  test.each(['db_host: x', 'legacy:\n  server: x'])('%j fills a nested section', (line) => {
    const { io, text, warnings } = config(`${line}\n`, { schema });
    expect(
      io.update((value) => {
        value.db.host += 'z';
      }).db,
    ).toEqual({ host: 'xz' });
    expect([text(), warnings]).toEqual([`${line}z\n`, []]);
  });

  test('two spellings of one key are an error', () => {
    for (const text of ['logLevel: a\nlog_level: b\n', 'db: {host: a}\ndb_host: b\n']) {
      expect(config(text, { schema }).io.check()).toMatchObject([
        { severity: 'error', line: 2, message: expect.stringContaining('two spellings') },
      ]);
    }
  });

  test('keyCase spells new keys', () => {
    const { io, text } = config('', { schema, keyCase: 'kebab' });
    io.write({ ...io.read(), logLevel: 'x' });
    expect([text(), io.template()]).toEqual([
      'log-level: x\n',
      expect.stringContaining('log-level: info'),
    ]);
  });

  test.each([
    ['warn', ['warning']],
    ['error', ['error']],
    ['ignore', []],
  ])('unknownKeys: %s', (unknownKeys, severities) => {
    expect(
      config('loglevl: x\n$schema: y\n', { schema, unknownKeys })
        .io.check()
        .map(({ severity }) => severity),
    ).toEqual(severities);
  });

  test('a strict object refuses unknown keys, and the holder of an anchor in use is none', () => {
    expect(config('x: 1\n', { schema: schema.strict() }).io.check()).toMatchObject([
      { severity: 'error', path: 'x' },
    ]);
    expect(config('x-base: &b {host: a}\ndb: *b\n', { schema }).io.check()).toEqual([]);
  });
});

describe('tags', () => {
  const schema = z.object({ key: z.string() });
  const migrations = { '1_a': [rename('old', 'key')] };

  test('a handler gives the value, and the file keeps the tag', () => {
    const { io, text } = config('old: !upper abc\nversion: 0\n', {
      schema,
      migrations,
      tags: { upper: (value) => value.toUpperCase() },
    });
    expect([io.read(), text()]).toEqual([{ key: 'ABC' }, 'key: !upper abc\nversion: 1\n']);
    io.write({ key: 'plain' });
    expect(text()).toBe('key: plain\nversion: 1\n');
  });

  test('one with no handler blocks no migration, but is an error where it is read', () => {
    const { io } = config('old: !vault abc\nother: !vault x\n', {
      schema,
      migrations,
      unknownKeys: 'ignore',
    });
    expect(io.migrate().after).toContain('key: !vault abc');
    expect(thrown(() => io.read()).issues).toMatchObject([
      { path: 'key', message: expect.stringContaining('vault') },
    ]);
  });
});

describe('issues', () => {
  const schema = z.object({
    name: z.string(),
    logLevel: z.string().optional(),
    server: z.object({ port: z.int().min(1).max(65535), tls: z.boolean() }),
  });

  test('all come at once, with place and frame', () => {
    const { io, dir, warnings } = config('name: [a]\nserver:\n  port: 80a\nloglevl: x\n', {
      schema,
    });
    const error = thrown(() => io.read());
    expect(error).toBeInstanceOf(ValidationError);
    expect(`${error.message.replaceAll(`${dir}/`, '')}\n`).toBe(dedent`
      app.yml:1:1 name: expected text, found a list
        1 | name: [a]
          | ^^^^
      app.yml:2:1 server.tls: this key is required: expected true or false, found nothing
        1 | name: [a]
        2 | server:
          | ^^^^^^
      app.yml:3:9 server.port: expected a number from 1 to 65535, found "80a"
        2 | server:
        3 |   port: 80a
          |         ^^^
    `);
    expect(warnings).toMatchObject([
      { line: 4, column: 1, message: 'unknown key "loglevl". Did you mean "logLevel"?' },
    ]);
    expect(JSON.parse(JSON.stringify(error.issues))).toStrictEqual(error.issues);
    expect(formatWithOptions({}, error)).toContain('ValidationError');
  });

  test.each([
    ['app.yml', 'name: x\n\nold:\n  tls: true\n  port: 0\n', 5, 9],
    ['app.toml', 'name = "x"\n[old]\ntls = true\nport = 0\n', 4, 8],
    ['app.json', '{"name": "x",\n "old": {"tls": true, "port": 0}}', 2, 31],
  ])(
    'positions refer to %s as it is on disk, also after a migration',
    (fileName, text, line, column) => {
      const { io } = config(text, {
        fileName,
        schema,
        migrations: { '1_a': [rename('old', 'server')] },
      });
      expect(io.check()).toMatchObject([
        { path: 'server.port', source: 'file', file: io.path, line, column },
      ]);
    },
  );

  test('check does not throw on a bad file', () => {
    expect(config('a: [\n', { schema }).io.check()).toMatchObject([
      { severity: 'error', line: expect.any(Number) },
    ]);
  });
});

test('parse treats an object from elsewhere alike, and reads no variable', () => {
  const schema = z.object({
    port: z.int(),
    home: z.string(),
    tls: z.object({ on: z.boolean().default(false) }),
  });
  const { io } = config(undefined, {
    schema,
    expandEnv: true,
    envPrefix: 'APP',
    env: { HOME: '/h', APP_PORT: '1' },
  });
  expect(io.parse(Object.freeze({ Port: '80', home: '${HOME}' }))).toEqual({
    port: 80,
    home: '${HOME}',
    tls: { on: false },
  });
  expect(thrown(() => io.parse({ port: 'x', home: '' })).issues).toEqual([
    {
      severity: 'error',
      path: 'port',
      message: 'expected a number, found "x"',
      source: 'override',
    },
  ]);
  for (const data of [null, undefined, [], 'x'])
    expect(thrown(() => io.parse(data)).code).toBe('VALIDATION');
});

test('an async check needs the async calls', async () => {
  const { io } = config('a: 1\n', {
    schema: z.object({ a: z.int().refine(async (n) => n > 1, 'too small') }),
  });
  expect(thrown(() => io.read())).toMatchObject({
    code: 'DEFINITION',
    message: expect.stringContaining('readAsync'),
  });
  expect(await io.checkAsync()).toMatchObject([{ message: 'too small', line: 1 }]);
  await io.writeAsync({ a: 2 });
  expect(await io.updateAsync(async (value) => ({ a: value.a + 1 }))).toEqual({ a: 3 });
});
