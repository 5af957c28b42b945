import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, dedent, thrown } from '../support/scratch.js';

const refused = (key) => ({
  code: 'EDIT',
  message: expect.stringContaining(`${key} cannot be written`),
});
const errorOf = (action) => {
  const { code, message } = thrown(action);
  return { code, message };
};

test.each([
  ['pop', (c) => c.servers.pop(), 'servers:\n  - host: a\n'],
  ['shift', (c) => c.servers.shift(), 'servers:\n  - host: b\n'],
  ['splice', (c) => c.servers.splice(0, 1), 'servers:\n  - host: b\n'],
])('what %s returns is not the new config', (_, change, after) => {
  const schema = z.object({ servers: z.array(z.object({ host: z.string() })).default([]) });
  const { io, text } = config('servers:\n  - host: a\n  - host: b\n', { schema });
  io.update(change);
  expect(text()).toBe(after);
});

test('items that differ only in spelling are told apart', () => {
  const { io, text, write } = config('py: [3.1, 3.10]\n', {
    schema: z.object({ py: z.array(z.string()) }),
  });
  for (const [change, after] of [
    [() => io.update((c) => c.py.shift()), 'py: [3.10]\n'],
    [() => io.update((c) => c.py.reverse()), 'py: [3.10, 3.1]\n'],
    [() => io.unset('py.0'), 'py: [3.10]\n'],
    [() => io.set('py', ['3.10']), 'py: [3.10]\n'],
  ]) {
    write('app.yml', 'py: [3.1, 3.10]\n');
    change();
    expect(text()).toBe(after);
  }
});

describe('under a preprocess', () => {
  const web = z.preprocess(
    (given) => (typeof given === 'boolean' ? { enabled: given } : given),
    z.object({
      enabled: z.boolean().default(false),
      port: z.int().default(80),
      maxAge: z.int().default(1),
    }),
  );

  test.each([
    [
      'update',
      (io) =>
        io.update((c) => {
          c.web.port = 81;
        }),
    ],
    ['set', (io) => io.set('web.port', 81)],
  ])('%s of one key keeps what a shorthand gave the others', (_, change) => {
    const { io, text } = config('web: true # on\n', { schema: z.object({ web }) });
    change(io);
    expect(text()).toBe('web: # on\n  enabled: true\n  port: 81\n');
  });

  test('a record gains an entry, and keys are written as the preprocess is given them', () => {
    const sites = z.preprocess((given) => given ?? {}, z.record(z.string(), web));
    const { io, text } = config('sites:\n  a: true\n', {
      schema: z.object({ sites }),
      keyCase: 'snake',
    });
    io.update((c) => {
      c.sites.b = { enabled: false, port: 80, maxAge: 5 };
    });
    expect(text()).toBe('sites:\n  a: true\n  b:\n    maxAge: 5\n');
  });
});

test.each([
  ['overwrite', z.number().overwrite((x) => x * 1000), 7000],
  ['preprocess', z.preprocess((x) => x * 1000, z.number()), 7000],
  ['catch', z.number().max(10).catch(1), 11],
  [
    'a codec that rounds',
    z.codec(z.int(), z.number(), {
      decode: (s) => s * 1000,
      encode: (ms) => Math.round(ms / 1000),
    }),
    1500,
  ],
])('a value that %s would change is refused', (_, ms, value) => {
  const { io, text } = config('ms: 5\nn: 1\n', { schema: z.object({ ms, n: z.int() }) });
  expect(errorOf(() => io.write({ ...io.read(), ms: value }))).toEqual(refused('ms'));
  expect(errorOf(() => io.set('ms', value))).toEqual(refused('ms'));
  io.update((c) => void c.n++);
  expect(text()).toBe('ms: 5\nn: 2\n');
});

test('a list that the schema sorts loses the item that was removed', () => {
  const names = z.array(z.string()).overwrite((list) => list.toSorted());
  const { io } = config('names: [c, b, a]\n', { schema: z.object({ names }) });
  expect(io.update((c) => c.names.shift())).toEqual({ names: ['b', 'c'] });
  expect(
    io.update((c) => {
      c.names[0] = 'a';
    }),
  ).toEqual({ names: ['a', 'c'] });
});

test('a relative path and a short time mean what they read back as', () => {
  const { io, text } = config('', {
    schema: z.object({ dir: field.path().optional(), at: field.time().optional() }),
  });
  io.write({ dir: 'logs', at: '9:30' });
  expect(text()).toMatch(/^dir: logs\nat: "?9:30"?\n$/);
});

test.each([field.time(), z.iso.time()])("TOML's local time stays one", (at) => {
  const { io, text } = config('at = 09:30:00\n', {
    fileName: 'app.toml',
    schema: z.object({ at }),
  });
  io.write({ at: '10:15:00' });
  expect(text()).toBe('at = 10:15:00\n');
});

describe('over a base file', () => {
  const baseFiles = ['base.yml'];

  test('a union is set to its default branch', () => {
    const db = z.discriminatedUnion('type', [
      z.object({ type: z.literal('pg').default('pg'), port: z.int().default(5432) }),
      z.object({ type: z.literal('mysql'), port: z.int().default(3306) }),
    ]);
    const { io } = config(
      '',
      { schema: z.object({ db }), baseFiles },
      { 'base.yml': 'db: {type: mysql, port: 1}\n' },
    );
    io.write({ db: { type: 'pg', port: 5432 } });
    expect(io.read()).toEqual({ db: { type: 'pg', port: 5432 } });
  });

  test.each([z.record(z.string(), z.int()), z.any()])('its entry cannot be deleted', (pools) => {
    const { io, text, warnings } = config(
      'pools: {b: 2}\n',
      { schema: z.object({ pools }), baseFiles },
      { 'base.yml': 'pools: {a: 1}\n' },
    );
    expect(thrown(() => io.update((c) => delete c.pools.a)).message).toMatch(
      /pools\.a cannot be written: .*base\.yml sets it/,
    );
    io.unset('pools.a');
    expect([text(), warnings]).toMatchObject([
      'pools: {b: 2}\n',
      [{ path: 'pools.a', message: expect.stringContaining('base.yml') }],
    ]);
  });
});

test("one entry of a record's default is set or deleted, and the others stay", () => {
  const schema = z.object({ limits: z.record(z.string(), z.int()).default({ a: 1, b: 2 }) });
  const { io, write } = config('', { schema });
  io.set('limits.c', 3);
  expect(io.read().limits).toEqual({ a: 1, b: 2, c: 3 });
  write('app.yml', '');
  expect(io.update((c) => delete c.limits.a).limits).toEqual({ b: 2 });
});

describe('with hooks', () => {
  const schema = z.object({
    on: z.boolean().default(false),
    host: z.string().default('a'),
    url: z.string().optional(),
  });
  const negate = (c) => {
    c.on = !c.on;
  };

  test('a flag that both negate is toggled', () => {
    const { io, text } = config('"on": true\n', { schema, afterRead: negate, beforeWrite: negate });
    expect([io.update(negate).on, text()]).toEqual([true, '"on": false\n']);
    io.set('on', false);
    expect(text()).toBe('"on": true\n');
  });

  test('a flag that only afterRead negates is refused', () => {
    const { io } = config('"on": true\n', { schema, afterRead: negate });
    expect(errorOf(() => io.update(negate))).toEqual(refused('on'));
  });

  test('a key that afterRead computes follows the change, and is not written', () => {
    const { io, text } = config('host: a\n', {
      schema,
      afterRead: (c) => {
        c.url ??= `//${c.host}`;
      },
    });
    expect([
      io.update((c) => {
        c.host = 'b';
      }).url,
      text(),
    ]).toEqual(['//b', 'host: b\n']);
  });

  test("what beforeWrite makes of a variable's value is not written", () => {
    const beforeWrite = (c) => {
      c.host = c.host.toLowerCase();
    };
    const { io, text } = config('', {
      schema,
      beforeWrite,
      envPrefix: 'APP',
      env: { APP_HOST: 'DB' },
    });
    io.update((c) => {
      c.url = 'x';
    });
    expect(text()).toBe('url: x\n');
  });
});

test('a default that differs on each read does not stop a write, and is not written', () => {
  const schema = z.object({ id: z.string().default(() => crypto.randomUUID()), n: z.int() });
  const { io, text } = config('n: 1\n', { schema });
  io.update((c) => void c.n++);
  expect(text()).toBe('n: 2\n');
});

test('a key that the schema lacks is left out with a warning', () => {
  const { io, text, warnings } = config('n: 1\n', { schema: z.object({ n: z.int() }) });
  io.write({ n: 2, extra: 1 });
  expect([text(), warnings]).toMatchObject(['n: 2\n', [{ path: 'extra' }]]);
});

test('what no file can hold is refused by its key', () => {
  const { io } = config('n: 1\n', { schema: z.looseObject({ n: z.int() }) });
  expect(
    errorOf(() =>
      io.update((c) => {
        c.f = [() => {}];
      }),
    ),
  ).toEqual(refused('f.0'));
  expect(
    thrown(() =>
      io.update((c) => {
        c.self = c;
      }),
    ).message,
  ).toMatch(/self: it contains itself/);
});

test('an item takes its comments and its spelling to another list', () => {
  const list = z.array(z.object({ name: z.string(), mask: z.int() }));
  const { io, text } = config(
    dedent`
      open:
        # Urgent
        - {name: 1.10, mask: 0xFF}
        # Later
        - {name: b, mask: 1}
      done:
        - {name: c, mask: 2}
    `,
    { schema: z.object({ open: list, done: list }) },
  );
  io.update((c) => c.done.push(c.open.shift()));
  expect(text()).toBe(dedent`
    open:
      # Later
      - {name: b, mask: 1}
    done:
      - {name: c, mask: 2}
      # Urgent
      - {name: 1.10, mask: 0xFF}
  `);
});

test('a section that the file has under an alias is deleted', () => {
  const db = z.object({ host: z.string().meta({ aliases: ['db_host'] }) }).optional();
  const { io, text } = config('db_host: x\nn: 1\n', { schema: z.object({ db, n: z.int() }) });
  io.update((c) => delete c.db);
  expect(text()).toBe('n: 1\n');
});

test('a config that afterRead makes an instance of a class is updated', () => {
  class Settings {}
  const afterRead = (c) => Object.assign(new Settings(), c);
  const { io, text } = config('n: 1\n', { schema: z.object({ n: z.int() }), afterRead });
  expect(io.update((c) => c.n++)).toBeInstanceOf(Settings);
  expect(text()).toBe('n: 2\n');
});

test('an item that would mean another value in another list is written anew', () => {
  const list = (port) => z.array(z.object({ host: z.string(), port: z.int().default(port) }));
  const { io, text } = config('a: [{host: x}]\nb: []\n', {
    schema: z.object({ a: list(1), b: list(2) }),
  });
  expect(io.update((c) => c.b.push(c.a.pop())).b).toEqual([{ host: 'x', port: 1 }]);
  expect(text()).toContain('port: 1');
});

test('a value 40 deep in z.json() is updated', () => {
  const nested = (leaf) => `{"v": ${'{"a": '.repeat(40)}${leaf}${'}'.repeat(41)}\n`;
  const { io, text } = config(nested(1), {
    fileName: 'app.json',
    schema: z.object({ v: z.json() }),
  });
  io.write(JSON.parse(nested(2)));
  expect(text()).toBe(nested(2));
});

test.each([
  ['app.toml', 'at = 1979-05-27', '2020-01-02T00:00:00Z', 'at = 2020-01-02'],
  ['app.toml', 'at = 1979-05-27', '2020-01-02T03:04:05Z', 'at = 2020-01-02T03:04:05Z'],
  ['app.toml', 'at = 1979-05-27T07:32:00', '2020-01-02T03:04:05Z', 'at = 2020-01-02T03:04:05'],
  ['app.yml', 'at: 1979-05-27', '2020-01-02T00:00:00Z', 'at: 2020-01-02'],
])(
  'a date with no offset gets none if it can do without: %s, %s, %s',
  (fileName, text, moment, after) => {
    const { io, read } = config(`${text}\n`, { fileName, schema: z.object({ at: z.date() }) });
    io.set('at', new Date(moment));
    expect(read(fileName)).toBe(`${after}\n`);
  },
);

test('a number that replaces text is not spelled after that text', () => {
  const { io, read } = config('at: 3.11.0\n', { schema: z.object({ at: z.unknown() }) });
  io.set('at', 2);
  expect(read('app.yml')).toBe('at: 2\n');
});

test('a key that was left alone is written if another default would take its place', () => {
  const pool = z.object({ name: z.string(), size: z.int() }).default({ name: 'a', size: 1 });
  const db = z
    .discriminatedUnion('type', [
      z.object({ type: z.literal('pg') }),
      z.object({ type: z.literal('mysql'), pool }),
    ])
    .default({ type: 'mysql', pool: { name: 'b', size: 5 } });
  const { io } = config('{}\n', { schema: z.object({ db }) });
  io.update((draft) => {
    draft.db.pool.name = 'c';
  });
  expect(io.read().db.pool).toEqual({ name: 'c', size: 5 });
});
