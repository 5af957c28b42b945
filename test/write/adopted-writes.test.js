import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { rename, setDefault, transform } from 'dcfg';
import { field } from 'dcfg/fields';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod-3';
import { config, thrown } from '../support/scratch.js';

describe("with invalidValues: 'warn'", () => {
  const schema = z.object({
    maxAge: z.int().max(9).default(1),
    name: z.string().min(2).optional(),
    list: z.array(z.int()).default([]),
  });
  const setUp = (content) => config(content, { schema, invalidValues: 'warn' });

  test.each([
    ['leaves a bad value alone', { list: [1] }, 'max_age: old # why\nlist:\n  - 1\n'],
    ['repairs it', { maxAge: 2 }, 'max_age: 2 # why\n'],
    ['repairs it with the value that stood in', { maxAge: 1 }, 'max_age: 1 # why\n'],
  ])('update %s', (_, change, after) => {
    const { io, text } = setUp('max_age: old # why\n');
    io.update((c) => Object.assign(c, change));
    expect(text()).toBe(after);
  });

  test('update deletes a bad value that the draft does not show', () => {
    const { io, text } = setUp('name: x\nmaxAge: 2\n');
    io.update((c) => delete c.name);
    expect(text()).toBe('maxAge: 2\n');
  });

  test('a new bad value is refused', () => {
    const { io, text } = setUp('maxAge: 11\n');
    for (const change of [
      () => io.write({ maxAge: 10, list: [] }),
      () => io.set('maxAge', 11),
      () => io.set('name', 'x'),
    ])
      expect(thrown(change).code).toBe('VALIDATION');
    expect(text()).toBe('maxAge: 11\n');
  });

  test('a list that was passed over is kept in a backup when it is replaced', () => {
    const { io, text, read } = setUp('list: [1, x]\n');
    io.update((c) => c.list.push(2));
    expect([text(), read('app.yml.v0.bak')]).toEqual(['list: [2]\n', 'list: [1, x]\n']);
  });
});

describe('with steps', () => {
  const schema = z.object({ waitMs: z.int().default(1), name: z.string().optional() });
  const migrations = {
    '1_ms': [transform('wait', (seconds) => seconds * 1000), rename('wait', 'waitMs')],
  };

  test('an old key reaches the new one, through its transform', () => {
    const { io, text, warnings } = config('version: 1\n', { schema, migrations });
    io.set('wait', 2);
    expect([text(), warnings]).toMatchObject([
      'version: 1\nwaitMs: 2000\n',
      [{ path: 'wait', message: expect.stringContaining('waitMs') }],
    ]);
    io.unset('wait');
    expect(text()).toBe('version: 1\n');
  });

  test('set does not write what a pending step has made invalid', () => {
    const { io, text } = config('wait: 0.0001\n', { schema, migrations });
    expect([thrown(() => io.set('name', 'a')).code, text()]).toEqual([
      'VALIDATION',
      'wait: 0.0001\n',
    ]);
  });

  test('with no version key, a change that a step would undo at the next read is refused', () => {
    const { io } = config('name: a\n', {
      schema,
      versionKey: false,
      migrations: { '1_a': [setDefault('name', 'b')] },
    });
    for (const change of [() => io.update((c) => delete c.name), () => io.unset('name')])
      expect(thrown(change)).toMatchObject({ code: 'EDIT' });
  });
});

describe('with scopes', () => {
  const schema = z.object({ n: z.int().default(0), tokens: z.array(field.secret()).default([]) });
  const setUp = (main, user) =>
    config(main, { schema, scopes: { user: 'user.yml' } }, { 'user.yml': user });

  test("a write goes to its scope's file, and warns of a higher one", () => {
    const { io, read, text, warnings } = setUp('n: 1\n', '# Mine\nn: 5\n');
    io.scope('user').set('n', 2);
    expect([read('user.yml'), text(), warnings]).toMatchObject([
      '# Mine\nn: 2\n',
      'n: 1\n',
      [{ path: 'n', message: expect.stringContaining('app.yml overrides') }],
    ]);
  });

  test("one scope's secret is not written to another, even after it has changed", () => {
    const { io, text, write } = setUp('n: 1\n', 'tokens: [first]\n');
    expect(thrown(() => io.update((c) => c.tokens.push('x'))).code).toBe('EDIT');
    const earlier = io.scope('user').read();
    write('user.yml', 'tokens: [second]\n');
    io.write({ ...earlier, n: 2 });
    expect(text()).toBe('n: 2\n');
  });
});

describe('with a key that is kept to some scopes', () => {
  const hooks = z.object({
    command: z
      .string()
      .optional()
      .meta({ scopes: ['user'] }),
    n: z.int().default(0),
  });
  const setUp = (content) =>
    config(content, { schema: z.object({ hooks }), scopes: { user: 'user.yml' } });

  test('another file is refused it, however it is written', () => {
    const { io, text, read } = setUp('hooks: {n: 1}\n');
    for (const change of [
      () => io.set('hooks.command', 'x'),
      () => io.set('hooks', { command: 'x', n: 1 }),
      () => io.write({ hooks: { command: 'x', n: 1 } }),
    ])
      expect(thrown(change).message).toMatch(
        /hooks\.command cannot be written: only the user scope's file/,
      );
    io.scope('user').set('hooks.command', 'x');
    expect([text(), read('user.yml')]).toEqual(['hooks: {n: 1}\n', 'hooks:\n  command: x\n']);
  });

  test('a file that has it is written all the same, and can lose it', () => {
    const { io, text } = setUp('hooks: {command: x}\n');
    io.update((c) => c.hooks.n++);
    io.unset('hooks.command');
    expect(text()).toBe('hooks: {n: 1}\n');
  });
});

describe('with a joined list', () => {
  const setUp = (merge, content, env = {}) =>
    config(
      content,
      {
        schema: z.object({ list: z.array(z.string()).default([]).meta({ merge }) }),
        baseFiles: ['base.yml'],
        envPrefix: 'APP',
        env,
      },
      { 'base.yml': 'list: [a]\n' },
    );

  test.each([
    ['append', '', (io) => io.update((c) => c.list.push('x')), 'list:\n  - x\n'],
    [
      'append',
      'list: [b, 1.10]\n',
      (io) => io.update((c) => c.list.splice(1, 1)),
      'list: [1.10]\n',
    ],
    ['append', 'list: [a]\n', (io) => io.update((c) => c.list.pop()), 'list: []\n'],
    [
      'union',
      'list: [b, a, c]\n',
      (io) => io.update((c) => c.list.push('x')),
      'list: [b, a, c, x]\n',
    ],
    ['append', 'list: [b]\n', (io) => io.set('list', ['x']), 'list: [x]\n'],
    ['append', 'list: [b]\n', (io) => io.set('list', ['a', 'b', 'x']), 'list: [b, x]\n'],
    ['append', 'list: [b]\n', (io) => io.set('list.1', 'x'), 'list: [x]\n'],
    ['append', 'list: [b]\n', (io) => io.set('list.2', 'x'), 'list: [b, x]\n'],
    ['append', 'list: [b, c]\n', (io) => io.unset('list.1'), 'list: [c]\n'],
  ])("%s over %j writes only the file's own items (%#)", (merge, before, change, after) => {
    const { io, text } = setUp(merge, before);
    change(io);
    expect(text()).toBe(after);
  });

  test("another layer's item cannot be changed or removed", () => {
    const { io, text } = setUp('append', 'list: [b]\n');
    for (const change of [() => io.update((c) => c.list.shift()), () => io.set('list.0', 'x')])
      expect(thrown(change).message).toMatch(/list\.0.*base\.yml lists/);
    expect(text()).toBe('list: [b]\n');
  });

  test("a new item goes before a variable's, with a warning", () => {
    const { io, text, warnings } = setUp('append', 'list: [b]\n', { APP_LIST: 'e' });
    expect(io.update((c) => c.list.push('x')).list).toEqual(['a', 'b', 'x', 'e']);
    expect([text(), warnings]).toMatchObject(['list: [b, x]\n', [{ path: 'list' }]]);
  });
});

const valibot = v.object({
  server: v.object({ port: v.optional(v.number(), 80), host: v.string() }),
  words: v.pipe(
    v.string(),
    v.transform((text) => text.split(' ')),
  ),
  twice: v.pipe(
    v.number(),
    v.transform((n) => n * 2),
  ),
});

describe.each([
  ['valibot', toStandardJsonSchema(valibot)],
  ['valibot with no JSON Schema', valibot],
  [
    'ArkType',
    type({
      server: { port: 'number = 80', host: 'string' },
      words: type('string').pipe((text) => text.split(' ')),
      twice: type('number').pipe((n) => n * 2),
    }),
  ],
  [
    'zod 3',
    z3.object({
      server: z3.object({ port: z3.number().default(80), host: z3.string() }),
      words: z3.string().transform((text) => text.split(' ')),
      twice: z3.number().transform((n) => n * 2),
    }),
  ],
])('with %s', (_, schema) => {
  const TEXT = 'server:\n  host: a # mine\nwords: x y\ntwice: 1\n';

  test('update, set and unset change one key, and write no default', () => {
    const { io, text } = config(TEXT, { schema });
    io.update((c) => Object.assign(c.server, { host: 'b' }));
    expect(text()).toBe(TEXT.replace(' a ', ' b '));
    io.set('server.port', 80);
    expect(text()).toContain('  port: 80\n');
    io.unset('server.port');
    expect(text()).toBe(TEXT.replace(' a ', ' b '));
  });

  test('a bad value and a transformed field are refused by their key', () => {
    const { io, text } = config(TEXT, { schema });
    expect(thrown(() => io.set('server.port', 'x'))).toMatchObject({
      code: 'VALIDATION',
      issues: [{ path: 'server.port' }],
    });
    for (const change of [{ words: ['z'] }, { twice: 6 }])
      expect(thrown(() => io.write({ ...io.read(), ...change })).message).toMatch(
        new RegExp(`${Object.keys(change)}(?: cannot be written.*codec|: .*[Ee]xpected string)`),
      );
    expect(text()).toBe(TEXT);
  });
});
