// biome-ignore-all lint/suspicious/noThenProperty: a keyword of JSON Schema
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import Ajv from 'ajv';
import Ajv2019 from 'ajv/dist/2019.js';
import Ajv2020 from 'ajv/dist/2020.js';
import Ajv04 from 'ajv-draft-04';
import { type } from 'arktype';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { config, dedent, thrown } from '../support/scratch.js';

const [text, integer, flag] = [{ type: 'string' }, { type: 'integer' }, { type: 'boolean' }];
const object = (properties, more) => ({ type: 'object', properties, ...more });
const when = (key, value) => ({ properties: { [key]: { const: value } }, required: [key] });

function app(data, json, { Class = Ajv, ajv, ...options } = {}) {
  const schema = new Class({ strict: false, allErrors: true, ...ajv }).compile(json);
  const content = typeof data === 'string' ? data : JSON.stringify(data);
  return config(content, { schema, envPrefix: 'APP', ...options });
}

describe('what the validator accepts reads as it is, and sync leaves it', () => {
  test.each([
    ['two types of number', { n: 1.5 }, object({ n: { type: ['number', 'integer'] } })],
    [
      'a condition that refers to the top',
      { op: 1, term: { op: 1, term: {} } },
      object({ op: integer }, { if: when('op', 1), then: { properties: { term: { $ref: '#' } } } }),
    ],
    [
      'a key that a condition adds to a section',
      { on: true, opts: { a: 1, b: 2 } },
      object(
        { on: flag, opts: object({ a: integer }) },
        { if: when('on', true), then: { properties: { opts: { properties: { b: integer } } } } },
      ),
    ],
    ['an object that only requires a key', { app: 1, b: 2 }, { type: 'object', required: ['app'] }],
    [
      'null for keys with no type',
      { on: { workflow_dispatch: null } },
      object({ on: object({ workflow_dispatch: { properties: { inputs: {} } } }) }),
    ],
    [
      'a default in a branch',
      { p: { b: 1 } },
      object({
        p: {
          oneOf: [
            object({ a: object({ x: integer }, { default: {} }) }, { required: ['a'] }),
            object({ b: integer }, { required: ['b'] }),
          ],
        },
      }),
    ],
    [
      'a default that breaks a rule',
      { a: 1 },
      object({ a: integer, b: object({ x: integer }, { default: {} }) }, { maxProperties: 1 }),
    ],
    [
      'the keys of two branches',
      { p: { a: { x: 1, y: 2 }, b: 1 } },
      object({
        p: { anyOf: [object({ a: object({ x: {} }) }), object({ a: object({ y: {} }), b: {} })] },
      }),
    ],
    [
      'keys that only a test or a dependency names',
      { a: 1, b: 1, c: 1, d: 1, e: 1 },
      object(
        { a: integer },
        {
          if: { required: ['b'] },
          then: { required: ['a'] },
          not: when('c', 2),
          dependencies: { a: ['d'], e: { required: ['a'] } },
        },
      ),
    ],
    [
      'a pattern in a condition',
      { a: 1, 'x-b': 'yes' },
      object({ a: integer }, { if: true, then: { patternProperties: { '^x-': text } } }),
    ],
    [
      'a listed mapping',
      { p: { a: 1, b: 2 } },
      object({ p: { allOf: [object({ a: integer }), { const: { a: 1, b: 2 } }] } }),
    ],
    [
      'a key that is counted',
      { p: { b: 1 } },
      object({ p: object({ a: {} }, { minProperties: 1 }) }),
    ],
    [
      'keys that keep items apart',
      { p: [{ b: 1 }, { b: 2 }] },
      object({ p: { type: 'array', uniqueItems: true, items: object({ a: {} }) } }),
    ],
    ['items after a tuple', { p: [1, '2', { a: null }] }, object({ p: { items: [integer] } })],
    ['schemas that are true', { a: { b: null }, c: '1' }, object({ a: true, c: true, d: false })],
  ])('%s', (_, data, json) => {
    const { io, warnings } = app(data, json);
    expect([io.read(), warnings]).toEqual([data, []]);
    expect(io.sync()).toMatchObject({ added: [], pruned: [] });
  });

  test('a reference into another document admits any key', () => {
    const ajv = { schemas: [{ $id: 'http://x.example/more.json', ...object({ b: {} }) }] };
    const json = object(
      { a: object({ x: {} }) },
      { allOf: [{ $ref: 'http://x.example/more.json' }] },
    );
    const { io, warnings } = app({ a: { y: 1 }, b: 2 }, json, { ajv });
    expect([io.read(), warnings]).toEqual([{ a: { y: 1 }, b: 2 }, []]);
  });

  test('a validator may be less strict than its JSON Schema', () => {
    const json = object({ n: text }, { additionalProperties: false });
    const { io, warnings } = app('n: 1.10\nold: 1\n', json, {
      ajv: { coerceTypes: true, removeAdditional: true },
    });
    expect([io.read(), warnings]).toMatchObject([{ n: '1.1' }, [{ path: 'old', line: 2 }]]);
  });

  test("ArkType's object has any keys", () => {
    const { io, warnings } = config('p: {a: 1}\n', { schema: type({ p: 'object' }) });
    expect([io.read(), warnings]).toEqual([{ p: { a: 1 } }, []]);
  });
});

describe('a reference is followed', () => {
  const b = object({ n: integer, pin: { ...text, writeOnly: true } });
  const id = 'http://x.example/conf/app.json';
  test.each([
    ['by a relative address', Ajv, { $id: id, definitions: { b } }, 'app.json#/definitions/b'],
    ['with escapes', Ajv, { definitions: { 'a/b c~': b } }, '#/definitions/a~1b%20c~0'],
    [
      'inside a nested $id',
      Ajv,
      {
        $id: id,
        definitions: {
          b: text,
          inner: { $id: 'in/b.json', allOf: [{ $ref: '#/definitions/b' }], definitions: { b } },
        },
      },
      '../conf/in/b.json',
    ],
    ['to an id of draft 4', Ajv04, { id, definitions: { b: { id: '#it', ...b } } }, '#it'],
    ['to an anchor', Ajv2019, { $id: 'urn:x:app', $defs: { b: { $anchor: 'it', ...b } } }, '#it'],
  ])('%s', (_, Class, top, $ref) => {
    const { io } = app('b: {n: "1", pin: hunter2}\n', object({ b: { $ref } }, top), { Class });
    expect(io.read()).toEqual({ b: { n: 1, pin: 'hunter2' } });
    expect(io.explain().map(({ value }) => value)).toEqual([1, '***']);
  });
});

describe('only what the validator refuses is forgiven', () => {
  const json = object(
    { mode: text, port: integer, bare: { properties: { a: {} } }, tls: flag },
    {
      if: when('mode', 'a'),
      then: { properties: { fast: flag, level: integer } },
      else: { properties: { level: text } },
    },
  );

  test.each([true, false])('with allErrors %s', (allErrors) => {
    const read = (content, env) => app(content, json, { env, ajv: { allErrors } }).io.read();
    expect(read('mode: a\n', { APP_FAST: 'yes', APP_LEVEL: '5' })).toEqual({
      mode: 'a',
      fast: true,
      level: 5,
    });
    expect(read('mode: b\n', { APP_LEVEL: '5' })).toEqual({ mode: 'b', level: '5' });
    expect(read('mode: b\nlevel: 1.10\n')).toEqual({ mode: 'b', level: '1.10' });
    expect(read('mode: b\nport: "80"\ntls:\nfast: "yes"\nbare:\n')).toEqual({
      mode: 'b',
      port: 80,
      fast: 'yes',
      bare: null,
    });
  });

  test('a value that may have two types takes the one that a condition wants', () => {
    const either = object(
      { level: { type: ['string', 'integer'] } },
      { if: true, then: { properties: { level: integer } } },
    );
    expect(app('level: "5"\n', either).io.read()).toEqual({ level: 5 });
  });

  test('a required section is made up, and a default fills what is required', () => {
    const sections = object(
      {
        a: { properties: { b: object({ n: { default: 1 } }) }, required: ['b'] },
        c: object({ x: {}, y: {} }, { required: ['x', 'y'], default: { x: 1, y: 2 } }),
      },
      { required: ['a'] },
    );
    expect(app('c: {x: 5}\n', sections, { ajv: { useDefaults: true } }).io.read()).toEqual({
      a: { b: { n: 1 } },
      c: { x: 5, y: 2 },
    });
  });

  test.each([
    ['a default', object({ a: object({ a: { $ref: '#' } }, { default: { a: {} } }) }, { not: {} })],
    ['a required key', object({ a: { $ref: '#' } }, { required: ['a'] })],
  ])('%s that leads to itself is not filled in for ever', (_, endless) => {
    expect(thrown(() => app({}, endless).io.read()).code).toBe('VALIDATION');
  });

  test('a variable is coerced also for a validator that would take its text', () => {
    const schema = { '~standard': { version: 1, vendor: 'own', validate: (value) => ({ value }) } };
    const { io } = config('port: ${PORT}\nmode: 1\n', {
      schema,
      inputSchema: json,
      expandEnv: true,
      envPrefix: 'APP',
      env: { APP_TLS: 'no', PORT: '80' },
    });
    expect(io.read()).toEqual({ port: 80, tls: false, mode: 1 });
  });

  test('a write may give a key another type than a condition hints at', () => {
    const { io, text: file } = app('mode: b\nfast: true\n', json);
    io.update((value) => void Object.assign(value, { fast: 'very' }));
    expect(file()).toBe('mode: b\nfast: very\n');
  });
});

describe('an unknown key', () => {
  const json = object({ logLevel: text, db: object({ host: text }) });

  test('is respelled, or left out and pruned', () => {
    const { io, warnings } = app('log_level: x\ndb: {hots: y}\n', json);
    expect([io.read(), warnings]).toMatchObject([{ logLevel: 'x', db: {} }, [{ path: 'db.hots' }]]);
    expect(io.sync().pruned).toEqual(['db.hots']);
  });

  test('is one also if only a branch with another tag has it', () => {
    const branch = (name, key) =>
      object({ type: { const: name }, [key]: {} }, { required: ['type'] });
    const { io, warnings } = app(
      { db: { type: 'a', x: 1, y: 2 } },
      object({ db: { oneOf: [branch('a', 'x'), branch('b', 'y')] } }),
    );
    expect([io.read(), warnings.map(({ path }) => path)]).toEqual([
      { db: { type: 'a', x: 1 } },
      ['db.y'],
    ]);
  });

  test('is refused where no other key may be evaluated', () => {
    const closed = {
      allOf: [json],
      if: true,
      then: object({ b: {} }),
      unevaluatedProperties: false,
    };
    const { io } = app('b: 1\nc: 1\n', closed, { Class: Ajv2020 });
    expect(io.check()).toMatchObject([{ severity: 'error', path: 'c', line: 2 }]);
  });

  test("goes to the validator under 'keep', and stays in the file", () => {
    const {
      io,
      warnings,
      text: file,
    } = app('log_level: x\ndb: {hots: y}\n', json, { unknownKeys: 'keep' });
    expect([io.read(), warnings]).toEqual([{ log_level: 'x', db: { hots: 'y' } }, []]);
    io.update((value) => void Object.assign(value.db, { port: 1 }));
    expect(io.sync().pruned).toEqual([]);
    expect(file()).toBe('log_level: x\ndb: {hots: y, port: 1}\n');
  });
});

describe('writeOnly makes a secret', () => {
  const hidden = { writeOnly: true };
  test.each([
    ['in a condition', object({ pin: text }, { if: false, then: object({ pin: hidden }) })],
    ['in a branch', object({ pin: { anyOf: [integer, { ...text, ...hidden }] } })],
    ['in a rival branch', { anyOf: [object({ pin: text }), object({ pin: hidden })] }],
    ['in a dependency', object({ pin: text }, { dependencies: { pin: object({ pin: hidden }) } })],
    ['in a pattern', object({ pin: text }, { patternProperties: { '^p': hidden } })],
    ['in a second pattern', { patternProperties: { '^p': text, n$: hidden } }],
    ['for other keys', { allOf: [object({ pin: text }), { additionalProperties: hidden }] }],
    ['for keys that nothing evaluates', { type: 'object', unevaluatedProperties: hidden }],
  ])('%s', (_, json) => {
    const { io } = app('pin: hunter2\n', json, { Class: Ajv2019 });
    expect([io.read(), io.explain()]).toMatchObject([{ pin: 'hunter2' }, [{ value: '***' }]]);
  });
});

describe('a function that ajv has compiled', () => {
  const json = object(
    { 'a/b': object({ 'c~': { enum: ['x', 'y'] } }), list: { items: { required: ['id'] } } },
    { additionalProperties: false },
  );

  test('tells each error at its line', () => {
    const content = dedent`
      a/b:
        c~: z
      list:
        - name: 1
      more: 1
    `;
    const issues = app(content, json, { unknownKeys: 'keep' }).io.check();
    expect(issues.map(({ line, path, message }) => `${line} ${path}: ${message}`)).toEqual([
      '2 a/b.c~: must be "x" or "y"',
      "4 list.0.id: must have required property 'id'",
      '5 more: unknown key "more"',
    ]);
  });

  test('may be async', async () => {
    const { io, write } = app('port: "80"\n', object({ port: integer }, { $async: true }));
    expect(thrown(() => io.read()).code).toBe('DEFINITION');
    expect(await io.readAsync()).toEqual({ port: 80 });
    write('app.yml', 'port: x\n');
    expect(await io.checkAsync()).toMatchObject([{ path: 'port', line: 1 }]);
  });

  test('sync adds only the defaults that the validator gives', () => {
    const defaults = object(
      { a: { default: 1 }, b: { $ref: '#/definitions/b' }, c: {} },
      { definitions: { b: { default: 2 } } },
    );
    const added = (useDefaults) =>
      app('c: 1\n', defaults, { ajv: { useDefaults } }).io.sync().added;
    expect([added(true), added(false)]).toEqual([['a'], []]);
  });
});

describe("valibot's marks after a transform are kept", () => {
  const pin = v.pipe(
    v.string(),
    v.transform((each) => each.trim()),
    v.metadata({ secret: true }),
  );
  const later = v.pipe(v.string(), v.parseJson(), v.object({ pin }));
  test.each([
    ['on a key', pin, 'hunter2'],
    ['on an optional key', v.optional(pin), 'hunter2'],
    ['on a nullable key', v.nullish(pin), 'hunter2'],
    ['in a longer pipe', v.pipe(pin, v.minLength(1)), 'hunter2'],
    ['on an item', v.array(pin), ['hunter2']],
    ['in a tuple', v.tupleWithRest([v.number(), pin], v.number()), [1, 'hunter2']],
    ['after a tuple', v.tupleWithRest([v.number()], pin), [1, 'hunter2']],
    ['in a record', v.record(v.string(), pin), { a: 'hunter2' }],
    ['in a branch', v.union([v.number(), pin]), 'hunter2'],
    ['behind a lazy schema', v.lazy(() => pin), 'hunter2'],
    ['in a later schema', later, '{"pin":"hunter2"}'],
  ])('%s', (_, p, value) => {
    const schema = toStandardJsonSchema(v.object({ p }));
    const shown = JSON.stringify(config(JSON.stringify({ p: value }), { schema }).io.explain());
    expect([shown.includes('***'), shown.includes('hunter2')]).toEqual([true, false]);
  });
});
