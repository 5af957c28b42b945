// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { rename } from 'dcfg';
import { field } from 'dcfg/fields';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { config, dedent, thrown } from '../support/scratch.js';
import { CASES } from '../support/trial.js';

const Server = z.object({
  host: z.string(),
  port: z.int().default(80),
  key: field.secret().optional(),
});
const schema = z.object({
  n: z.int().default(0),
  name: z.string().default('app'),
  level: z.string().default('info'),
  dir: field.path().default('data'),
  wait: field.duration().default(1000),
  tls: z.object({ on: z.boolean().default(false) }),
  servers: z.array(Server).default([]),
  pools: z.record(z.string(), Server).optional(),
});
const options = {
  schema,
  expandEnv: true,
  envPrefix: 'APP',
  env: { KEY: 'hunter2', APP_LEVEL: 'debug' },
};
const TEXT = dedent`
  n: 1 # count
  wait: 90 s
  dir: ./x/../y
  mystery: kept
  servers:
    # First
    - host: a
      key: \${KEY}
    # Second
    - {host: b, port: "81"}
  pools:
    # Main
    main: {host: c, key: "\${KEY}"}
`;

test('only the changed key is written: no default, variable, secret or absolute path', () => {
  const { io, text } = config(TEXT, options);
  io.write({ ...io.read(), n: 2 });
  expect(text()).toBe(TEXT.replace('n: 1', 'n: 2'));
});

test('items that are reordered, copied or renamed gain no default and no expanded secret', () => {
  const { io, text } = config(TEXT, options);
  io.update((value) => {
    value.servers = [
      value.servers[1],
      { ...value.servers[0], host: 'z' },
      { ...value.servers[0], host: 'copy' },
    ].map((each) => structuredClone(each));
    value.pools = { primary: value.pools.main };
  });
  expect(text()).not.toMatch(/hunter2|port: 80/);
  expect(text()).toContain('  # Second\n  - {host: b, port: "81"}\n');
  expect(text()).toContain('  # Main\n  primary: {host: c, key: "${KEY}"}\n');
  expect(io.read().servers.map(({ host, key }) => [host, key])).toEqual([
    ['b', undefined],
    ['z', 'hunter2'],
    ['copy', 'hunter2'],
  ]);
});

test('write(read()) changes no byte', () => {
  const spelled = (key, ...values) =>
    fc
      .tuple(
        fc.constantFrom(key, key.toUpperCase()),
        fc.constantFrom(...values),
        fc.constantFrom('', ' # note'),
      )
      .map(([name, value, note]) => `${name}: ${value}${note}\n`);
  const lines = [
    spelled('n', '0x10', '"7"', '', '${NONE:-3}'),
    spelled('name', '1.10', 'no', "''", '$$5', '${KEY}'),
    spelled('level', 'warn'),
    spelled('dir', '.', './a/', 'a/../b'),
    spelled('wait', '60s', '{minutes: 1}', '5'),
    spelled('tls', '', '{}', '{On: yes}'),
    spelled('servers', '[]', '[&s {host: a}, *s, {<<: *s, port: 1}]'),
    spelled('pools', '{a: {host: 1}}'),
    spelled('extra', '!tag x'),
  ];
  const { io, write, text } = config('', options);
  const texts = fc
    .tuple(...lines)
    .chain((all) => fc.shuffledSubarray(all))
    .map((some) => some.join(''));
  const property = fc.property(texts, fc.constantFrom('\n', '\r\n'), (before, end) => {
    write('app.yml', before.replaceAll('\n', end));
    io.write(io.read());
    expect(text()).toBe(before.replaceAll('\n', end));
  });
  fc.assert(property, { seed: 1, numRuns: CASES / 2 });
});

test('a value that is refused changes nothing, and the argument is never mutated', () => {
  const { io, text } = config(TEXT, options);
  for (const [change, path] of [
    [{ n: '5' }, 'n'],
    [{ n: 1.5 }, 'n'],
    [{ wait: 'soon' }, 'wait'],
    [{ servers: [{ port: 1 }] }, 'servers.0.host'],
    [{ level: 5 }, 'level'],
  ]) {
    expect(thrown(() => io.write(Object.freeze({ ...io.read(), ...change })))).toMatchObject({
      code: 'VALIDATION',
      issues: [{ path }],
    });
  }
  expect(text()).toBe(TEXT);
});

test('a value that a variable hides is written, with a warning', () => {
  const { io, text, warnings } = config('n: 1\n', options);
  expect(
    io.update((value) => {
      value.level = 'warn';
    }).level,
  ).toBe('debug');
  expect([text(), warnings]).toMatchObject([
    'n: 1\nlevel: warn\n',
    [{ path: 'level', message: expect.stringContaining('APP_LEVEL') }],
  ]);
});

test('write creates a missing file, repairs an invalid one, and never replaces a broken one', () => {
  const { io, text, write } = config(undefined, { ...options, migrations: { '4_a': [] } });
  const value = { ...io.read(), tls: { on: true } };
  io.write(value);
  expect(text()).toBe('version: 4\ntls:\n  "on": true\n');
  write('app.yml', 'version: 4\nn: x # bad\n');
  io.write({ ...value, n: 3, tls: { on: false } });
  expect(text()).toBe('version: 4\nn: 3 # bad\n');
  write('app.yml', 'n: [\n');
  expect([thrown(() => io.write(value)).code, text()]).toEqual(['PARSE', 'n: [\n']);
});

test('a file that is behind is migrated, with a backup, on its way', () => {
  const { io, text, read } = config('count: 1\n', {
    schema,
    migrations: { '1_a': [rename('count', 'n')] },
    writeBack: false,
  });
  io.write(io.read());
  expect(text()).toBe('count: 1\n');
  io.update((value) => void value.n++);
  expect([text(), read('app.yml.v0.bak')]).toEqual(['version: 1\nn: 2\n', 'count: 1\n']);
});

test('a union can change its branch', () => {
  const store = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('disk'), dir: z.string(), size: z.int().default(1) }),
    z.object({ kind: z.literal('s3'), bucket: z.string(), size: z.int().default(9) }),
  ]);
  const { io, text } = config('store:\n  kind: disk # how\n  dir: x\n', {
    schema: z.object({ store }),
  });
  io.write({ store: { kind: 's3', bucket: 'b', size: 1 } });
  expect(text()).toBe('store:\n  kind: s3 # how\n  bucket: b\n  size: 1\n');
});

test('a one-way transform reads, and writes unless that very field has changed', () => {
  const derived = z
    .object({ a: z.int(), words: z.string().transform((text) => text.split(' ')) })
    .transform((value) => ({ ...value, twice: value.a * 2 }));
  const { io, text } = config('a: 1\nwords: x y\n', { schema: derived });
  expect(
    io.update((value) => {
      value.a = 2;
    }),
  ).toEqual({ a: 2, words: ['x', 'y'], twice: 4 });
  for (const change of [{ words: ['z'] }, { twice: 5 }]) {
    expect(thrown(() => io.write({ ...io.read(), ...change })).message).toMatch(
      new RegExp(`${Object.keys(change)} cannot be written.*one-way`),
    );
  }
  expect(text()).toBe('a: 2\nwords: x y\n');
});

test('hooks see the whole value, and what afterRead adds is not written', () => {
  const hooks = {
    afterRead: (value) => ({ ...value, name: value.name.toUpperCase(), extra: 1 }),
    beforeWrite: (value) => {
      value.n = Math.min(value.n, 9);
    },
  };
  const { io, text } = config('name: abc\n', { schema, ...hooks });
  const value = { ...io.read(), n: 50 };
  io.write(value);
  expect([value.name, value.n, text()]).toEqual(['ABC', 50, 'name: abc\nn: 9\n']);
});

test('an arrow function of one statement mutates', () => {
  const { io } = config('n: 1\n', { schema });
  expect(io.update((value) => (value.tls = { on: true }))).toMatchObject({
    n: 1,
    tls: { on: true },
  });
  expect(io.update((value) => value.n++).n).toBe(2);
});

test('a change inside an instance is found through its codec', () => {
  class Level {
    #n;
    constructor(n) {
      this.#n = n;
    }
    raise = () => this.#n++;
    read = () => this.#n;
  }
  const level = z.codec(z.int(), z.instanceof(Level), {
    decode: (n) => new Level(n),
    encode: (value) => value.read(),
  });
  const url = z.codec(z.url(), z.instanceof(URL), {
    decode: (text) => new URL(text),
    encode: ({ href }) => href,
  });
  const { io, text } = config('level: 0x1\nurls: [https://a.example]\n', {
    schema: z.object({ level, urls: z.array(url) }),
  });
  io.write(io.read());
  expect(text()).toBe('level: 0x1\nurls: [https://a.example]\n');
  io.update((value) => {
    value.level.raise();
    value.urls[0].port = '9';
  });
  expect(text()).toBe('level: 0x2\nurls: [https://a.example:9/]\n');
});

test('in TOML, null is written by removing a key whose default is null, and is otherwise refused', () => {
  const nullable = z.object({ a: z.int().nullable().default(null), b: z.int().nullable() });
  const { io, text } = config('a = 1\nb = 2\n', { fileName: 'app.toml', schema: nullable });
  io.write({ a: null, b: 2 });
  expect([thrown(() => io.write({ a: null, b: null })).code, text()]).toEqual(['EDIT', 'b = 2\n']);
});
