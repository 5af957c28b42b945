import { transform } from 'dcfg';
import { field } from 'dcfg/fields';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const schema = z.object({ name: z.string().default('app'), port: z.int().default(80) });

describe("invalidValues: 'warn'", () => {
  const options = {
    invalidValues: 'warn',
    baseFiles: ['base.yml'],
    envPrefix: 'APP',
    schema: schema.extend({
      list: z.array(z.object({ id: z.int(), on: z.boolean().default(true) })).default([]),
      db: z.object({ url: z.url() }).optional(),
      range: z
        .object({ from: z.int().default(0), to: z.int().default(9) })
        .refine(({ from, to }) => from < to, { path: ['to'] }),
    }),
  };

  test.each([
    ['name: a\nport: x', '', { name: 'a', port: 80 }, ['port']],
    ['port: x', 'port: 1', { port: 1 }, ['port']],
    ['port: x', 'port: y', { port: 80 }, ['port', 'port']],
    ['range: 5', '', { range: { to: 9 } }, ['range']],
    ['range: {from: 2, to: 1}', '', { range: { from: 2, to: 9 } }, ['range.to']],
    ['list: [{id: 1, on: x}]', '', { list: [{ id: 1, on: true }] }, ['list.0.on']],
    ['list: [{id: 1}, {id: x}]', '', { list: [{ id: 1 }] }, ['list.1.id']],
    ['list: [5]', 'list: [{id: 1}]', { list: [{ id: 1 }] }, ['list.0']],
  ])('%j over %j', (text, base, value, paths) => {
    const file = config(text, options, { 'base.yml': base });
    expect([file.io.read(), file.text()]).toMatchObject([value, text]);
    expect(file.warnings).toMatchObject(
      paths.map((path) => ({ severity: 'warning', path, line: expect.any(Number) })),
    );
  });

  test.each([
    v.object({ s: v.object({ port: v.optional(v.number(), 80), name: v.string() }) }),
    z.object({ s: z.preprocess((value) => value, schema) }),
  ])('passes over just the bad key where the keys are not known beforehand', (schema) => {
    const file = config('s: {name: a, port: x}\n', { schema, invalidValues: 'warn' });
    expect([file.io.read(), file.warnings]).toMatchObject([
      { s: { name: 'a', port: 80 } },
      [{ path: 's.port' }],
    ]);
  });

  test('a bad variable gives way to the file', () => {
    const file = config('port: 1\n', { ...options, env: { APP_PORT: 'tcp://10.0.0.1:80' } });
    expect([file.io.read().port, file.warnings]).toMatchObject([1, [{ variable: 'APP_PORT' }]]);
  });

  test('a required key with nothing under it is an error that names its value', () => {
    expect(thrown(() => config('db: {url: x}', options).io.read()).issues).toMatchObject([
      { path: 'db.url', message: expect.stringContaining('"x"') },
    ]);
  });

  test('a write leaves a bad value alone, can repair it, and adds none', () => {
    const { io, text } = config('port: x # c\n', options);
    io.update((value) => ({ ...value, name: 'a' }));
    expect(text()).toBe('port: x # c\nname: a\n');
    expect(thrown(() => io.update((value) => ({ ...value, db: { url: 'x' } }))).code).toBe(
      'VALIDATION',
    );
    io.update((value) => ({ ...value, port: 1 }));
    expect(text()).toBe('port: 1 # c\nname: a\n');
  });

  test('what a step has spoiled is not written', () => {
    const file = config('port: 30s\n', {
      ...options,
      migrations: { '1_a': [transform('port', (n) => n * 2)] },
    });
    expect([file.io.read().port, thrown(() => file.io.migrate()).code, file.text()]).toEqual([
      80,
      'VALIDATION',
      'port: 30s\n',
    ]);
  });
});

describe("invalidValues: 'warn' passes over the least:", () => {
  const text = z.string();
  const rule = z.object({ name: text, tags: z.array(text).optional() });
  const rules = z.array(rule);
  const [a, c] = [{ name: 'a' }, { name: 'c' }];
  const tolerant = (v, value, base = '') =>
    config(
      `v: ${value}\n`,
      { schema: z.object({ v }), invalidValues: 'warn', baseFiles: ['base.yml'] },
      { 'base.yml': `v: ${base}\n` },
    );
  const told = ({ warnings }) =>
    warnings.map(({ path, message }) => `${path}: ${message.split('. ').at(-1)}`);
  const item = 'The whole item is ignored';

  test.each([
    [
      'an item that lacks a key',
      rules,
      '[{name: a}, {nme: b}, {name: c}]',
      [a, c],
      [`v.1.name: ${item}`],
    ],
    ['an item that is no mapping', rules, '[{name: a}, 5]', [a], ['v.1: It is ignored']],
    [
      'items that fail one after another',
      rules,
      '[{}, {name: a}, {name: [b]}, {name: c}]',
      [a, c],
      [`v.0.name: ${item}`, `v.2.name: ${item}`],
    ],
    [
      'such items under a preprocess',
      z.preprocess((v) => v, rules),
      '[{}, {name: a}, {name: [b]}, {name: c}]',
      [a, c],
      [`v.0.name: ${item}`, `v.2.name: ${item}`],
    ],
    [
      'a list in an item',
      rules,
      '[{name: a, tags: [x, {}]}]',
      [a],
      ['v.0.tags.1: The whole list is ignored'],
    ],
    [
      'an entry',
      z.record(text, rule),
      '{x: {name: a}, y: {}, z: }',
      { x: a },
      ['v.y.name: The whole entry is ignored', 'v.z.name: The whole entry is ignored'],
    ],
    [
      'an entry that is a single value',
      z.record(text, z.int()),
      '{x: 1, y: no, z: }',
      { x: 1 },
      ['v.y: It is ignored', 'v.z: It is ignored'],
    ],
    [
      'an entry with a bad name',
      z.record(text.min(2), z.int()),
      '{xx: 1, y: 2}',
      { xx: 1 },
      ['v.y: It is ignored'],
    ],
    [
      'an unknown key of a strict object',
      rule.strict(),
      '{name: a, other: 1}',
      a,
      ['v.other: It is ignored'],
    ],
    [
      'an item of a joined list',
      z.array(z.int()).meta({ merge: 'append' }),
      '[1, x, 3]',
      [1, 3],
      ['v.1: It is ignored'],
    ],
    [
      'any other list whole',
      z.array(z.int()).default([]),
      '[1, x, 3]',
      [],
      ['v.1: The whole list is ignored'],
    ],
    [
      'a tuple whole',
      z.tuple([rule, rule]).optional(),
      '[{name: a}, {}]',
      undefined,
      ['v.1.name: The whole list is ignored'],
    ],
  ])('%s', (_, v, value, expected, warnings) => {
    const file = tolerant(v, value);
    expect([file.io.read().v, told(file)]).toEqual([expected, warnings]);
  });

  test("of an entry, only the higher file's part", () => {
    const v = z.record(
      text,
      rule.refine(({ tags }) => !tags),
    );
    expect(tolerant(v, '{x: {tags: []}}', '{x: {name: a}}').io.read().v).toEqual({ x: a });
  });

  test("but no unknown key under unknownKeys: 'error'", () => {
    const { io } = config('other: 1', {
      schema: schema.strict(),
      invalidValues: 'warn',
      unknownKeys: 'error',
    });
    expect(thrown(() => io.read()).code).toBe('VALIDATION');
  });

  const auth = z.boolean().default(false).meta({ invalid: 'error' });
  const server = z.object({ auth, port: z.int().default(80) });

  test.each([
    ['itself', server, '{auth: 1}'],
    [
      'a key in it',
      z.object({ port: z.int().default(80) }).meta({ invalid: 'error' }),
      '{port: x}',
    ],
    ['an item in it', rules.default([]).meta({ invalid: 'error' }), '[{name: a}, {}]'],
    ['with its section', server.refine(({ port }) => port > 0), '{auth: true, port: 0}'],
    ['for a section that is no mapping', server, 'true'],
    ['under a preprocess', z.preprocess((v) => v, server), '{auth: 1}'],
  ])("and never a key marked invalid: 'error': %s", (_, v, value) => {
    expect(thrown(() => tolerant(v, value).io.read()).code).toBe('VALIDATION');
  });

  test('though a key beside that one', () => {
    expect(tolerant(server, '{auth: true, port: x}').io.read().v).toEqual({ auth: true, port: 80 });
  });
});

describe('a key that is left empty', () => {
  const told = (password, options, base = '') =>
    config(
      'password:\n',
      { schema: z.object({ password }), baseFiles: ['base.yml'], ...options },
      { 'base.yml': base },
    ).io.check();
  const [plain, warn] = [z.string().default('admin'), { invalidValues: 'warn' }];
  const warning = { severity: 'warning', line: 1, path: 'password' };

  test('is told where it falls to a default, if bad values do or it is a secret', () => {
    expect(told(plain, warn)).toMatchObject([warning]);
    expect(told(field.secret().default('admin'))).toMatchObject([warning]);
  });

  test('is not where nothing unseen takes its place', () => {
    for (const password of [z.string().optional(), z.string().default(''), plain.nullable()])
      expect(told(password, warn)).toEqual([]);
    expect(told(plain, warn, 'password: mine')).toEqual([]);
  });
});
