import { spawnSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import Ajv from 'ajv';
import { type } from 'arktype';
import { ConfigIO, rename } from 'dcfg';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod-3';
import { z as early } from 'zod-3/v4';
import * as earlyMini from 'zod-3/v4-mini';
import { config, dedent, ROOT, scratch, thrown } from '../support/scratch.js';

/** ajv as a Standard Schema. */
function ajvSchema(json) {
  const isValid = new Ajv({ allErrors: true, useDefaults: true, strict: false }).compile(json);
  const issueOf = ({ message, instancePath }) => ({
    message,
    path: instancePath.split('/').slice(1),
  });
  const validate = (value) =>
    isValid(value) ? { value } : { issues: isValid.errors.map(issueOf) };
  return { '~standard': { version: 1, vendor: 'ajv', validate } };
}

const json = {
  type: 'object',
  required: ['server'],
  properties: {
    logLevel: { enum: ['info', 'warn'], default: 'info', description: 'How much to log' },
    server: { $ref: '#/definitions/server' },
    users: {
      type: 'array',
      items: {
        type: 'object',
        required: ['token'],
        properties: { token: { type: 'string', minLength: 12 } },
      },
    },
  },
  definitions: {
    server: {
      type: 'object',
      properties: {
        port: { type: 'integer', minimum: 1, maximum: 65535, default: 80 },
        tls: { type: 'boolean', default: false },
      },
    },
  },
};

const zodSchema = (zod) =>
  zod.object({
    logLevel: zod.enum(['info', 'warn']).default('info').describe('How much to log'),
    server: zod.object({
      port: zod.number().int().min(1).max(65535).default(80),
      tls: zod.boolean().default(false),
    }),
    users: zod.array(zod.object({ token: zod.string().min(12) })).optional(),
  });

const valibot = v.object({
  logLevel: v.optional(
    v.pipe(v.picklist(['info', 'warn']), v.description('How much to log')),
    'info',
  ),
  server: v.object({
    port: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(65535)), 80),
    tls: v.optional(v.boolean(), false),
  }),
  users: v.optional(v.array(v.object({ token: v.pipe(v.string(), v.minLength(12)) }))),
});

const ark = type({
  logLevel: type("'info' | 'warn'").describe('How much to log').default('info'),
  server: { port: '1 <= number.integer <= 65535 = 80', tls: 'boolean = false' },
  'users?': type({ token: 'string >= 12' }).array(),
});

describe.each([
  ['valibot', { schema: toStandardJsonSchema(valibot) }],
  ['valibot with inputSchema', { schema: valibot, inputSchema: json }],
  ['ArkType', { schema: ark }],
  ['zod 3', { schema: zodSchema(z3), inputSchema: json }],
  ["zod 3.25's zod/v4", { schema: zodSchema(early) }],
  ['ajv', { schema: ajvSchema(json), inputSchema: json }],
  ['zod 4', { schema: zodSchema(z) }],
])('%s', (_, given) => {
  const options = { ...given, secrets: ['users.*.token'] };
  const defaults = { logLevel: 'info', server: { port: 80, tls: false } };

  test('reads with defaults, coercion, other spellings and variables', () => {
    expect(config(undefined, options).io.read()).toEqual(defaults);
    const { io, warnings } = config('log_level: warn\nserver:\n  tls: yes\n  prot: 1\n', {
      ...options,
      envPrefix: 'APP',
      env: { APP_SERVER_PORT: '90' },
    });
    expect(io.read()).toEqual({ logLevel: 'warn', server: { port: 90, tls: true } });
    expect(warnings).toMatchObject([
      { line: 4, message: expect.stringContaining('Did you mean "port"') },
    ]);
  });

  test('migrates, and writes only what has changed', () => {
    const { io, text } = config('# Mine\nlevel: warn # loud\n', {
      ...options,
      migrations: { '1_a': [rename('level', 'logLevel')] },
    });
    expect(io.read()).toEqual({ ...defaults, logLevel: 'warn' });
    io.update((value) => {
      value.server.port = 90;
    });
    expect(text()).toBe('# Mine\nlogLevel: warn # loud\n\nversion: 1\n\nserver:\n  port: 90\n');
    expect(
      thrown(() => io.update((value) => void Object.assign(value.server, { port: 0 }))).code,
    ).toBe('VALIDATION');
  });

  test('locates each error, and prints no secret', () => {
    const { io } = config(
      'server:\n  port: 0\nusers:\n  - token: a-long-hunter2\n  - token: hunter3\n  - token: [hunter4]\n',
      options,
    );
    const issues = io.check();
    expect(issues.map(({ path, line }) => `${line} ${path}`)).toEqual([
      '2 server.port',
      '5 users.1.token',
      '6 users.2.token',
    ]);
    expect(JSON.stringify(issues)).not.toContain('hunter');
  });

  test('explains, with secrets masked', () => {
    const rows = config('users: [{token: a-long-hunter2}]\n', options).io.explain();
    expect(rows).toContainEqual({ path: 'server.port', value: 80, source: 'default' });
    expect(JSON.stringify(rows)).not.toContain('hunter');
  });

  test('has a template, a sync and a JSON Schema', () => {
    const { io, text } = config('old: 1\n', options);
    expect(io.template()).toMatch(/# How much to log\n.*\nlogLevel: info/);
    expect(io.sync()).toMatchObject({ pruned: ['old'] });
    expect([text(), io.read()]).toEqual([expect.stringContaining('port: 80'), defaults]);
    const isValid = new Ajv().compile(io.jsonSchema({ target: 'draft-07' }));
    expect([{}, { server: { port: 0 } }].map((data) => isValid(data))).toEqual([true, false]);
  });
});

describe.each([
  [
    'valibot',
    v.object({ port: v.optional(v.number(), 80), key: v.optional(v.pipe(v.string(), v.email())) }),
  ],
  [
    'zod 3',
    z3.object({ port: z3.number().default(80), key: z3.string().email().optional() }).strict(),
  ],
])('%s with no JSON Schema', (_, schema) => {
  test('validates, migrates and writes', () => {
    const { io, text, write } = config('old: 90\n', {
      schema,
      migrations: { '1_a': [rename('old', 'port')] },
    });
    expect(io.update(({ port }) => ({ port: port + 1 }))).toEqual({ port: 91 });
    expect(text()).toContain('port: 91\n');
    write('app.yml', 'version: 1\nport: x\n');
    expect(io.check()).toMatchObject([{ path: 'port', line: 2 }]);
  });

  test('keeps the secrets that the option names, and only those', () => {
    const { io, write } = config('port: 90\nkey: hunter2\n', { schema, secrets: ['key'] });
    expect(io.check()).toMatchObject([{ path: 'key', frame: expect.stringContaining('port: 90') }]);
    expect(JSON.stringify(io.check())).not.toContain('hunter2');
    write('app.yml', 'port: 90\nkey: hunter2@example.com\n');
    expect(io.explain().map(({ value }) => value)).toEqual([90, '***']);
  });

  test('says what needs a shape', () => {
    const { io } = config('port: 1\n', { schema });
    const withPrefix = config('port: 1\n', { schema, envPrefix: 'APP' }).io;
    for (const call of [
      () => io.template(),
      () => io.sync(),
      () => io.jsonSchema(),
      () => withPrefix.read(),
    ])
      expect(thrown(call)).toMatchObject({
        code: 'DEFINITION',
        message: expect.stringContaining('inputSchema'),
      });
  });
});

describe.each([
  [
    'valibot',
    toStandardJsonSchema(
      v.object({
        day: v.date(),
        big: v.bigint(),
        odd: v.pipe(
          v.number(),
          v.check((n) => n % 2 === 1, 'must be odd'),
        ),
        parts: v.pipe(
          v.string(),
          v.transform((text) => text.split(',')),
        ),
        extra: v.optional(v.looseObject({})),
        db: v.optional(
          v.variant('type', [
            v.object({ type: v.literal('a'), n: v.string() }),
            v.object({ type: v.literal('b'), n: v.number() }),
          ]),
        ),
        either: v.optional(v.union([v.array(v.number()), v.array(v.string())])),
      }),
    ),
  ],
  [
    'ArkType',
    type({
      day: 'Date',
      big: 'bigint',
      odd: type('number').narrow((n, context) => n % 2 === 1 || context.mustBe('odd')),
      parts: type('string').pipe((text) => text.split(',')),
      'extra?': { '[string]': 'unknown' },
      'db?': type({ type: "'a'", n: 'string' }).or({ type: "'b'", n: 'number' }),
      'either?': 'number[] | string[]',
    }),
  ],
])('what JSON Schema cannot say, in %s', (_, schema) => {
  const file = 'day: 2024-03-04\nbig: 5\nodd: "3"\nparts: a,b\n';

  test('is read and checked', () => {
    const { io, warnings, write } = config(
      `${file}extra: {Any: 1}\ndb: {type: b, n: "2"}\neither: ["1.10"]\n`,
      { schema },
    );
    expect([io.read(), warnings]).toEqual([
      {
        day: new Date('2024-03-04'),
        big: 5n,
        odd: 3,
        parts: ['a', 'b'],
        extra: { Any: 1 },
        db: { type: 'b', n: 2 },
        either: ['1.10'],
      },
      [],
    ]);
    write('app.yml', file.replace('"3"', '4').replace('big: 5\n', ''));
    expect(io.check().map(({ message }) => message)).toEqual([
      'this key is required: expected a whole number, found nothing',
      expect.stringContaining('must be odd'),
    ]);
  });

  test('is written, unless it is transformed', () => {
    const { io, text } = config(file, { schema });
    io.write({ ...io.read(), odd: 5, big: 6n });
    expect(text()).toBe('day: 2024-03-04\nbig: 6\nodd: 5\nparts: a,b\n');
    expect(thrown(() => io.write({ ...io.read(), parts: ['c'] })).message).toContain('parts');
    expect(text()).toContain('parts: a,b');
  });
});

test('an ArkType schema, which is a function, may be a class field', () => {
  class AppIO extends ConfigIO {
    fileName = 'app.yml';
    schema = ark;
  }
  expect(new AppIO(scratch({ 'app.yml': 'server: {port: "90"}' }).dir).read().server.port).toBe(90);
});

test.each([
  [
    'valibot',
    v.objectAsync({
      n: v.pipeAsync(
        v.number(),
        v.checkAsync(async (n) => n > 1, 'too small'),
      ),
    }),
  ],
  ['zod 3', z3.object({ n: z3.number().refine(async (n) => n > 1, 'too small') })],
])('an async check in %s needs the async calls', async (_, schema) => {
  const { io } = config('n: 1\n', { schema });
  expect(thrown(() => io.read())).toMatchObject({
    code: 'DEFINITION',
    message: expect.stringContaining('readAsync'),
  });
  expect(await io.checkAsync()).toMatchObject([{ path: 'n', line: 1, message: 'too small' }]);
  await io.writeAsync({ n: 2 });
  expect(await io.readAsync()).toEqual({ n: 2 });
});

test.each([
  [
    'valibot',
    v.object({
      n: v.pipe(
        v.number(),
        v.check((n) => n.no.such),
      ),
    }),
  ],
  ['zod 3', z3.object({ n: z3.number().refine((n) => n.no.such) })],
])('a check that throws in %s is an issue', (_, schema) => {
  expect(config('n: 1\n', { schema }).io.check()).toMatchObject([
    { message: expect.stringContaining("reading 'such'") },
  ]);
});

test('a converter that throws leaves a schema that still validates, and says why it has no shape', () => {
  const input = () => {
    throw new Error('no dates here');
  };
  const schema = {
    '~standard': { ...valibot['~standard'], vendor: 'other', jsonSchema: { input } },
  };
  const { io } = config('server: {}\n', { schema });
  expect(io.read().server.port).toBe(80);
  expect(thrown(() => io.template()).message).toContain('no dates here');
});

test('a JSON Schema knows the keys of its conditions, patterns, references and branches', () => {
  const inputSchema = {
    $id: 'app',
    allOf: [{ properties: { mode: { type: 'string' } } }, { $ref: 'app#/$defs/a~1b' }],
    if: { properties: { mode: { const: 'tcp' } } },
    // biome-ignore lint/suspicious/noThenProperty: a keyword of JSON Schema
    then: { properties: { port: { type: 'integer' } } },
    patternProperties: { '^x-': { type: 'boolean' } },
    anyOf: [{ required: ['mode'] }, { required: ['port'] }],
    $defs: {
      'a/b': {
        properties: {
          kids: { type: ['array', 'null'], items: { $ref: '#' } },
          size: { type: ['integer', 'string'] },
        },
      },
    },
  };
  const { io, warnings } = config(
    dedent`
      mode: tcp
      port: "80"
      x-on: yes
      kids: [{Mode: 1.10, kids: null, size: "5"}]
    `,
    { schema: ajvSchema(inputSchema), inputSchema },
  );
  expect([io.read(), warnings]).toEqual([
    { mode: 'tcp', port: 80, 'x-on': true, kids: [{ mode: '1.10', kids: null, size: '5' }] },
    [],
  ]);
});

describe('the option secrets', () => {
  const login = z.object({ name: z.string(), key: z.string() });
  const schema = z.object({
    a: login,
    b: login,
    map: z.record(z.string(), z.string()),
    free: z.any(),
  });
  const text =
    'a: {name: n, key: k}\nb: {name: n, key: k}\nmap: {x: 1, y: 2}\nfree: {one: 1, two: [{k: 2, l: 3}]}\n';

  test.each([
    [['a.key'], ['a.key']],
    [['*.key'], ['a.key', 'b.key']],
    [['map.y'], ['map.y']],
    [
      ['map.*', 'free.one'],
      ['map.x', 'map.y', 'free.one'],
    ],
  ])('%j hides just those values', (secrets, paths) => {
    const rows = config(text, { schema, secrets }).io.explain();
    expect(
      rows.filter(({ value }) => JSON.stringify(value).includes('***')).map(({ path }) => path),
    ).toEqual(paths);
  });

  test('a path that the schema does not have is refused', () => {
    expect(thrown(() => config(text, { schema, secrets: ['a.kye'] }).io.read())).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringContaining('Did you mean "a.key"?'),
    });
  });
});

test("the marks in zod 3.25's zod/v4 are read, and its mini, which hides them, is refused", () => {
  const schema = early.object({
    key: early
      .string()
      .default('hunter2')
      .meta({ secret: true, aliases: ['pass'] }),
  });
  const { io } = config('pass: hunter3\n', { schema });
  expect(io.read()).toEqual({ key: 'hunter3' });
  expect(JSON.stringify([io.explain(), io.jsonSchema(), io.template()])).not.toContain('hunter');
  expect(thrown(() => config('', { schema: earlyMini.object({}) }).io.read()).code).toBe(
    'DEFINITION',
  );
});

test('an app with no zod installed reads, writes and has a JSON Schema', () => {
  const app = scratch({
    'app.mjs': dedent`
      import { defineConfig } from 'dcfg';
      const schema = { '~standard': { version: 1, vendor: 'own', validate: (value) => ({ value }) } };
      const inputSchema = { properties: { port: { type: 'integer' } } };
      const io = new (defineConfig({ fileName: 'app.yml', schema, inputSchema }))('.');
      io.write({ port: 80 });
      console.log(io.read().port, io.jsonSchema().properties.port.type, io.template().includes('port'));
    `,
  });
  for (const name of ['dist', 'package.json'])
    cpSync(join(ROOT, name), app.path(`node_modules/dcfg/${name}`), { recursive: true });
  for (const name of ['json5', 'smol-toml'])
    symlinkSync(join(ROOT, 'node_modules', name), app.path(`node_modules/${name}`));
  expect(app.node('app.mjs')).toMatchObject({ stdout: '80 integer true\n', stderr: '' });
});

test("each library's output type is inferred", () => {
  const flags =
    '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node'.split(' ');
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const { stdout, status } = spawnSync(
    process.execPath,
    [tsc, ...flags, 'test/schema/library-types.ts'],
    { cwd: ROOT, encoding: 'utf8' },
  );
  expect([stdout, status]).toEqual(['', 0]);
});
