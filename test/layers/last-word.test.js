// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { field } from 'dcfg/fields';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { z as oldest } from 'zod-oldest';
import { config, thrown } from '../support/scratch.js';

const one = (text, schema, options) =>
  config(text === undefined ? undefined : `v: ${text}\n`, {
    schema: z.object({ v: schema }),
    ...options,
  });
const messages = ({ io }) => io.check().map(({ path, message }) => `${path}: ${message}`);

describe('data that the schema accepts reads as the schema gives it', () => {
  const [text, number] = [z.string(), z.number()];
  test.each([
    [['1.10', '2'], z.union([z.array(number), z.array(text)])],
    [{ a: '1' }, z.union([z.object({ a: number }), z.object({ a: text })])],
    [{ a: 'no' }, z.union([z.record(text, z.boolean()), z.record(text, text)])],
    [[1], z.union([z.tuple([text]), z.tuple([number])])],
    ['5', z.union([number, z.preprocess((value) => [value], z.array(text))])],
    [{}, z.union([z.object({ s: z.object({ a: number.default(1) }) }), z.object({})])],
    [{ a_b: 1 }, z.union([z.object({ aB: number }), z.object({ a_b: number })])],
    [{ a: null }, z.union([z.object({ a: text.default('x') }), z.object({ a: z.null() })])],
    [
      { mode: 'x', m: 1 },
      z.union([z.object({ mode: text, m: number }), z.object({ mode: z.enum(['x']), n: number })]),
    ],
    [{ x1: 1, other: '2', deep: { A: null } }, z.looseRecord(text.regex(/^x/), number)],
    [{ a: 1, other: 'x' }, z.looseRecord(z.enum(['a']), number)],
    ['1.10', z.union([z.xor([z.coerce.number(), number]), text])],
    [{ PATH: '/bin' }, z.object({ path: text.optional() }).catchall(text)],
    [{ PATH: '/bin', path: 'p' }, z.object({ path: text }).catchall(text)],
    [[{ a: 1, b: 2 }], z.array(z.object({ a: number })).and(z.array(z.object({ b: number })))],
    [{ a: 1, b: 2 }, z.object({ a: number }).and(z.unknown())],
    [null, z.preprocess((value) => (value === null ? 'none' : value), text)],
    [{ a: 5 }, z.record(z.enum(['a', 'b']), number.optional()).default({ a: 1, b: 2 })],
  ])('%j', (data, schema) => {
    const { io, warnings } = one(JSON.stringify(data), schema);
    expect([io.read().v, warnings]).toEqual([schema.parse(data), []]);
  });

  test.each([[[]], [[z.object({ mode: number, b: text })]]])(
    'an unknown key still keeps a value from a branch that refuses that key',
    (later) => {
      const first = z.object({ b: z.boolean().default(true) });
      const { io, warnings } = one(
        '{ mode: 1, b: x }',
        z.union([first, z.object({ mode: number }), ...later]),
      );
      expect(io.read().v).toEqual({ mode: 1 });
      expect(warnings).toHaveLength(1);
      expect(thrown(() => io.sync()).code).toBe('EDIT');
    },
  );

  test.each([
    ['its default', z.object({ sslMode: text.default('off') }).passthrough(), '', 'off'],
    ['a lower file', z.object({ sslMode: text.optional() }).catchall(text), 'sslMode: low', 'low'],
  ])(
    'another spelling that stays a key of its own is told, if %s sets the field',
    (_, v, base, sslMode) => {
      const { io, warnings, text } = config(
        'v:\n  ssl_mode: require\n',
        { schema: z.object({ v }), baseFiles: ['base.yml'] },
        { 'base.yml': `v: {${base}}` },
      );
      expect(io.read().v).toEqual({ sslMode, ssl_mode: 'require' });
      expect(warnings).toMatchObject([
        { path: 'v.ssl_mode', line: 2, message: expect.stringContaining('does not set "sslMode"') },
      ]);
      io.sync();
      expect(text()).toContain('ssl_mode: require');
    },
  );

  test('sync keeps the keys that the schema keeps', () => {
    const { io } = one('{x1: 1, other: two}', z.looseRecord(text.regex(/^x/), number));
    expect(io.sync().pruned).toEqual([]);
  });

  test('a key that the first fitting branch drops is told', () => {
    const schema = z.union([z.object({ a: number.optional() }), z.object({ b: number })]);
    expect(messages(one('{b: 1}', schema))).toEqual(['v.b: unknown key "v.b"']);
  });

  test('each key that a partial record lacks is an error of its own', () => {
    const { io } = one('\n  c: 1\n  d: 2', z.partialRecord(z.enum(['a']), number));
    expect(io.check()).toMatchObject([
      { path: 'v.c', line: 2 },
      { path: 'v.d', line: 3 },
    ]);
  });

  test('an unknown key in a strict object is no error under a catch', () => {
    const { io, warnings } = one('{a: 1, b: 2}', z.strictObject({ a: number }).catch({ a: 0 }));
    expect([io.read().v, warnings]).toMatchObject([{ a: 1 }, [{ path: 'v.b' }]]);
  });

  test('a key is not taken for another because of the text of its reference', () => {
    const schema = z.object({ path: text.optional() }).catchall(text.startsWith('/'));
    const { io } = one('{PATH: "${BIN}"}', schema, { expandEnv: true, env: { BIN: '/bin' } });
    expect(io.read().v).toEqual({ PATH: '/bin' });
  });

  test('where any key is allowed, another spelling serves only in need', () => {
    const schema = z.object({ logLevel: text, maxSize: number.default(1) }).catchall(text);
    expect(one('{log_level: x, max_size: 2}', schema).io.read().v).toEqual({
      logLevel: 'x',
      maxSize: 2,
    });
    const loose = z.looseObject({ logLevel: text.default('info') });
    expect(one('{log_level: x}', loose, { keyCase: 'snake' }).io.read().v).toEqual({
      logLevel: 'x',
    });
  });

  test.each(['{password: a, keyFile: b}', '{password: a, key_file: b}'])(
    'an xor refuses %s',
    (given) => {
      const schema = z.xor([z.object({ password: text }), z.object({ keyFile: text })]);
      expect(messages(one(given, schema))).toEqual([
        'v: this fits more than one of its forms, and must fit just one',
      ]);
      expect(one('{key_file: 1.10}', schema).io.read().v).toEqual({ keyFile: '1.10' });
    },
  );
});

describe('a default', () => {
  const db = z.discriminatedUnion('type', [
    z.object({ type: z.literal('pg'), port: z.int().default(1), ssl: z.boolean().optional() }),
    z.object({ type: z.literal('mysql'), port: z.int().default(3306) }),
  ]);
  const pg = { type: 'pg', port: 5432, ssl: true };

  test.each([
    ['{db: {type: mysql}}', { type: 'mysql', port: 3306 }],
    ['{db: {type: pg}}', pg],
    ['{db: {port: 9}}', { ...pg, port: 9 }],
  ])('lies only under its own branch: %s', (text, expected) => {
    const { io, warnings } = one(text, z.object({ db }).default({ db: pg }));
    expect([io.read().v.db, warnings]).toEqual([expected, []]);
  });

  test('that is a section of its own kind is not filled in for ever', () => {
    const Node = z.object({ n: z.int().default(1), next: z.lazy(() => Node).default({}) });
    const { io } = one('{next: {n: 2}}', Node);
    expect(io.read().v).toEqual(Node.parse({ next: { n: 2 } }));
    expect(io.jsonSchema().$defs).toBeDefined();
  });

  test('of a union is not read as another branch', () => {
    const list = z.string().transform((text) => [text]);
    const schema = z
      .union([z.object({ a: z.int().optional() }), z.object({ b: list })])
      .default({ b: ['x'] });
    expect(one(undefined, schema).io.read().v).toEqual({ b: ['x'] });
  });

  test('of a loose object may have two keys that differ only in spelling', () => {
    const value = { path: 'a', PATH: 'b' };
    expect(one(undefined, z.looseObject({ path: z.string() }).default(value)).io.read().v).toEqual(
      value,
    );
  });

  test('stays out of a union under a preprocess', () => {
    const schema = z.object({ db: z.preprocess((value) => value, db) }).default({ db: pg });
    expect(one('{db: {type: mysql}}', schema).io.read().v.db.port).toBe(3306);
  });

  test.each([
    ['a preprocess', (z) => z.preprocess((n) => n * 1000, z.number().max(9000)), 5000],
    ['an overwrite', (z) => z.number().overwrite((n) => n * 1000), 5000],
    ['a transform', (z) => z.string().transform((text) => text.split(',')), ['a', 'b']],
    ['a check that it fails', (z) => z.string().min(1), ''],
    ['a list that is too short', (z) => z.array(z.object({})).min(1), []],
  ])('is not run again through %s', (_, make, value) => {
    for (const zod of [z, oldest]) {
      const section = zod.object({ it: make(zod), name: zod.string().default('n') });
      const schema = zod.object({
        v: section.default({ it: value }),
        own: make(zod).default(value),
      });
      const readWith = (text) => config(text, { schema }).io.read();
      expect(readWith(undefined)).toEqual({ v: { it: value, name: 'n' }, own: value });
      expect(readWith('v: {name: x}').v).toEqual({ it: value, name: 'x' });
      expect(readWith(config(undefined, { schema }).io.template())).toEqual(readWith(undefined));
    }
  });
});

describe('a list or a mapping from a variable', () => {
  const fromVariable = (text, schema) =>
    one(undefined, schema, { envPrefix: 'APP', env: { APP_V: text } });
  const either = z.union([z.array(z.number()), z.array(z.string())]);

  test.each([
    ['[1.10, 123456789012345678, 1e3]', z.array(z.string()), ['1.10', '123456789012345678', '1e3']],
    [
      '{"a": {"b": [1.50, "2.0 \\" 3"]}}',
      z.record(z.string(), z.object({ b: z.array(z.string()) })),
      { a: { b: ['1.50', '2.0 " 3'] } },
    ],
    ['[123456789012345678]', z.array(z.bigint()), [123456789012345678n]],
    ['[19.90]', z.array(field.decimal()), ['19.90']],
    ['["1.10", "2"]', either, ['1.10', '2']],
    ['1.10,2', either, [1.1, 2]],
  ])('%s keeps its text', (text, schema, value) => {
    expect(fromVariable(text, schema).io.read().v).toEqual(value);
  });

  test('under a preprocess, a variable is coerced only if its text is refused', () => {
    const seconds = (value) =>
      value === true ? {} : { ...value, wait: Number.parseInt(value.wait, 10) };
    const schema = z.preprocess(
      seconds,
      z.object({ port: z.int(), on: z.boolean(), wait: z.int() }),
    );
    const env = { APP_V_PORT: '90', APP_V_ON: 'no', APP_V_WAIT: '0x10' };
    expect(one(undefined, schema, { envPrefix: 'APP', env }).io.read().v).toEqual({
      port: 90,
      on: false,
      wait: 0,
    });
  });

  test('one from a reference keeps its text too', () => {
    const { io } = one('${IDS}', z.array(z.string()), { expandEnv: true, env: { IDS: '[1.10]' } });
    expect(io.read().v).toEqual(['1.10']);
  });

  test('references are expanded in a branch that is passed on as it is', () => {
    const schema = z.union([
      z.number(),
      z.preprocess((value) => value, z.object({ a: z.array(z.string()) })),
    ]);
    const { io } = one('{a: ["${A}"]}', schema, { expandEnv: true, env: { A: 'x' } });
    expect(io.read().v).toEqual({ a: ['x'] });
  });

  test('an integer that would be rounded is refused', () => {
    expect(messages(fromVariable('[123456789012345678]', z.array(z.number())))[0]).toContain(
      'too large',
    );
  });

  test('broken JSON is not quoted where a secret may be in it', () => {
    const schema = z.object({ key: field.secret() });
    expect(messages(fromVariable('{"key": "hunter2"', schema))).toEqual([
      'v: expected a mapping, found a secret value',
    ]);
  });
});

describe('a check that throws', () => {
  const broken = z.string().refine((text) => text.missing.length > 0);
  const schema = z.object({ list: z.array(z.object({ name: broken })), port: z.int() });
  const expected = [
    {
      path: 'list.0.name',
      line: 2,
      message: expect.stringMatching(/^a check of the schema failed on "x": Cannot read/),
    },
    { path: 'port', line: 3 },
  ];

  test('is an issue at its key, beside the others', async () => {
    const { io } = config('list:\n  - name: x\nport: y\n', { schema });
    expect(io.check()).toMatchObject(expected);
    expect(await io.checkAsync()).toMatchObject(expected);
    expect(thrown(() => io.read()).code).toBe('VALIDATION');
  });

  test('tells no secret', () => {
    const parses = field.secret().transform((text) => JSON.parse(text));
    expect(messages(one('abc', parses))).toEqual([
      'v: a check of the schema failed on a secret value',
    ]);
  });
});

describe.each([
  ['the newest zod', z],
  ['the oldest zod', oldest],
])("the app's own words, with %s", (_, zod) => {
  const schema = zod.object({
    a: zod.int(),
    b: zod.email('Invalid email address'),
    c: zod.string().min(3).meta({ secret: true }),
  });
  const said = (options) => {
    zod.config(options);
    onTestFinished(() => zod.config({ ...zod.locales.en(), customError: undefined }));
    return config('a: x\nb: y\nc: zq\n', { schema })
      .io.check()
      .map(({ message }) => message);
  };

  test('a locale words what the schema does not', () => {
    expect(said(zod.locales.de())).toEqual([
      expect.stringContaining('Ungültige Eingabe'),
      'Invalid email address',
      expect.stringContaining('Zu klein'),
    ]);
  });

  test('so does customError, unless it would tell a secret', () => {
    expect(said({ customError: ({ input }) => `no good: ${input}` })).toEqual([
      'no good: x',
      'Invalid email address',
      'expected at least 3 characters, found a secret value',
    ]);
  });

  test('what customError passes over has the usual words', () => {
    expect(said({ customError: () => undefined })[0]).toBe('expected a number, found "x"');
  });
});

test('a recursive union 40 deep, with an unknown key at its end, is read', () => {
  const Rule = z.lazy(() =>
    z.union([
      z.object({ not: Rule, a: z.int().optional() }),
      z.object({ not: Rule, b: z.int() }),
      z.object({ is: z.int() }),
    ]),
  );
  const nest = (inner) => Array.from({ length: 40 }).reduce((not) => ({ not }), inner);
  const { io, warnings } = one(JSON.stringify(nest({ is: '1', typo: 2 })), Rule);
  expect(io.read().v).toEqual(nest({ is: 1 }));
  expect(warnings).toMatchObject([{ path: `v.${'not.'.repeat(40)}typo` }]);
  expect(io.explain().find(({ path }) => path.endsWith('.is'))).toMatchObject({
    value: 1,
    source: 'file',
  });
});
