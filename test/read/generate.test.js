import { chmodSync } from 'node:fs';
import { rename } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, project, thrown } from '../support/scratch.js';

function generating(text, options, files, meta) {
  const made = [];
  const generate = () => `key-${made.push(0)}`;
  const schema = z.object({
    name: z.string().default('app'),
    auth: z.object({
      key: z
        .string()
        .min(5)
        .meta({ generate, ...meta }),
    }),
  });
  return { ...config(text, { schema, ...options }, files), made };
}

test('a key that no layer sets is made once, and written', async () => {
  const { io, text, made } = generating('# Mine\nname: shop\n');
  expect([io.check(), made]).toEqual([[], []]);
  expect([io.read().auth.key, (await io.readAsync()).auth.key]).toEqual(['key-1', 'key-1']);
  expect(text()).toBe('# Mine\nname: shop\nauth:\n  key: key-1\n');
});

test('a new install and an old file both get it', () => {
  const options = { onMissing: 'create', migrations: { '1_name': [rename('title', 'name')] } };
  for (const before of [undefined, 'title: app\n']) {
    const { io, text } = generating(before, options);
    expect(io.read()).toEqual({ name: 'app', auth: { key: 'key-1' } });
    expect(text()).toMatch(/version: 1\n.*name: app\n.*key: key-1\n/s);
  }
});

test('no other call makes it or misses it', () => {
  const { io, made, text } = generating('title: a\n', {
    migrations: { '1_name': [rename('title', 'name')] },
  });
  io.migrate();
  io.sync();
  io.set('name', 'b');
  io.init({ force: true });
  io.readLayers();
  io.jsonSchema();
  expect([made, io.check()]).toEqual([[], []]);
  expect(text()).not.toMatch(/^ *key:/m);
});

test('it is not made where any layer sets it, or while the config is invalid', () => {
  const given = generating(undefined, { envPrefix: 'APP', env: { APP_AUTH_KEY: 'given' } });
  const invalid = generating('name: []\n');
  expect([given.io.read().auth.key, given.list()]).toEqual(['given', []]);
  expect([thrown(() => invalid.io.read()).issues, invalid.made]).toMatchObject([
    [{ path: 'name' }],
    [],
  ]);
});

test('it is made only in the sections and branches that are in use', () => {
  const key = z.string().meta({ generate: () => 'new' });
  const schema = z.object({
    off: z.object({ key }).optional(),
    on: z.object({ key }).optional(),
    db: z.discriminatedUnion('type', [
      z.object({ type: z.literal('a'), key }),
      z.object({ type: z.literal('b') }),
    ]),
  });
  const read = (type) => config(`on: {}\ndb: { type: ${type} }\n`, { schema }).io.read();
  expect([read('a'), read('b').db]).toEqual([
    { on: { key: 'new' }, db: { type: 'a', key: 'new' } },
    { type: 'b' },
  ]);
});

test.each([
  [{ user: 'user.yml' }, undefined, 'app.yml'],
  [{ user: 'user.yml' }, { scopes: ['user'] }, 'user.yml'],
  [{ user: 'user.yml', main: { trusted: false } }, undefined, 'user.yml'],
])('it goes to the highest trusted file that may set it: %j %j', (scopes, meta, name) => {
  const { io, list } = generating(undefined, { scopes }, {}, meta);
  expect([io.read().auth.key, list()]).toEqual(['key-1', [name]]);
});

describe('it is an error, and nothing is written,', () => {
  const user = { path: 'user.yml', onError: 'warn' };

  test.each([
    [
      'if a bad value was passed over',
      'auth: { key: x }\n',
      { invalidValues: 'warn' },
      'VALIDATION',
    ],
    ['if its section was passed over', 'auth: 1\n', { invalidValues: 'warn' }, 'VALIDATION'],
    ['if a file was skipped', 'name: a\n', { scopes: { user } }, 'VALIDATION'],
    ['if no file is trusted', 'name: a\n', { scopes: { main: { trusted: false } } }, 'READ_ONLY'],
    ['if writeBack is off', 'name: a\n', { writeBack: false }, 'READ_ONLY'],
  ])('%s', (_, before, options, code) => {
    const { io, made, text } = generating(before, options, { 'user.yml': 'auth: [' });
    expect(thrown(() => io.read())).toMatchObject({
      code,
      message: expect.stringContaining('auth'),
    });
    expect([made, text()]).toEqual([[], before]);
  });

  test('if a bad value was passed over for a key that may be absent', () => {
    const schema = z.object({
      id: z
        .int()
        .optional()
        .meta({ generate: () => 1 }),
    });
    const { io, text } = config('id: x\n', { schema, invalidValues: 'warn' });
    expect(thrown(() => io.read()).message).toMatch(/app\.yml:1:5 .*"id" may be set already/);
    expect(text()).toBe('id: x\n');
  });

  test('if the file is read-only', () => {
    const { io, text, path } = generating('name: a\n');
    chmodSync(path('app.yml'), 0o444);
    expect(thrown(() => io.read())).toMatchObject({
      code: 'READ_ONLY',
      message: expect.stringContaining('auth.key'),
    });
    expect(text()).toBe('name: a\n');
  });

  test('inside a list or a record', () => {
    const id = z.string().meta({ generate: () => 'x' });
    const holders = [
      z.array(id),
      z.array(z.object({ id })),
      z.record(z.string(), id),
      z.tuple([id]),
      z.union([z.int(), z.array(id)]),
    ];
    for (const schema of [...holders.map((a) => z.object({ a })), z.record(z.string(), id)])
      expect(thrown(() => config('', { schema }).io.read()).code).toBe('DEFINITION');
  });
});

test('processes that start at once get the same value', async () => {
  const { start } = project({
    'x.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
      const schema = z.object({ id: z.string().meta({ generate: () => crypto.randomUUID() }) });
      console.log(new (defineConfig({ fileName: 'app.yml', schema }))().read().id);`,
  });
  const runs = await Promise.all([1, 2, 3].map(() => start('x.mjs').ended));
  expect([...new Set(runs.map(({ stdout }) => stdout))]).toEqual([
    expect.stringMatching(/^[\da-f-]{36}\n$/),
  ]);
});
