import { append, move, remove, rename, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { app } from '../support/app.js';
import { config, dedent, thrown } from '../support/scratch.js';

const shape = {
  server: z.object({ port: z.int().default(80), waitMs: z.int().optional() }),
  label: z.string().optional(),
  hosts: z.array(z.object({ address: z.string().optional() })).optional(),
  database: z.object({ user: z.string(), poolSize: z.int() }).partial().optional(),
  loud: z.boolean().optional(),
  paths: z.array(z.string()).optional(),
  url: z
    .string()
    .optional()
    .meta({ aliases: ['link'] }),
};
const migrations = {
  '1_nest': [
    move('port', 'server.port'),
    rename('title', 'name'),
    rename('peers.*.addr', 'address'),
  ],
  '2_units': [transform('wait', (seconds) => seconds * 1000), move('wait', 'server.waitMs')],
  '3_plain': {
    reads: z.object({ other: z.string() }),
    up: () => expect.unreachable('a function was run'),
  },
  '4_names': [
    rename('name', 'label'),
    rename('peers', 'hosts'),
    rename('db.login', 'user'),
    rename('db', 'database'),
  ],
  '5_ends': [
    remove('cache', 'it is always on'),
    append('dirs', 'paths'),
    { op: 'move', from: '/site', path: '/url' },
    transform('quiet', (quiet) => !quiet),
    rename('quiet', 'loud'),
  ],
};
const current = (text, options = {}, others = {}) =>
  config(
    `version: 5\n${text}`,
    { schema: z.object(shape), migrations, envPrefix: 'APP', ...options },
    others,
  );

describe('an old key', () => {
  const cases = [
    ['port: 9000', { server: { port: 9000 } }, 'server.port (migration 1_nest)'],
    ['Port: "9000"', { server: { port: 9000 } }, 'server.port'],
    ['wait: 3', { server: { waitMs: 3000 } }, 'server.waitMs (migration 2_units)'],
    ['site: a', { url: 'a' }, 'url'],
    ['title: a', { label: 'a' }, 'label'],
    ['title: a\nname: b', { label: 'b' }, 'label'],
    [
      'hosts: [{address: a}, {addr: b}]',
      { hosts: [{ address: 'a' }, { address: 'b' }] },
      'hosts.1.address',
    ],
    ['peers: [{addr: a}]', { hosts: [{ address: 'a' }] }, 'hosts'],
    ['db: {login: a, poolSize: 2}', { database: { user: 'a', poolSize: 2 } }, 'database'],
    ['database: {login: a}', { database: { user: 'a' } }, 'database.user'],
    ['paths: [a]\ndirs: [b]', { paths: ['a', 'b'] }, 'paths'],
    [
      'port: 1\nserver: {port: 2}',
      { server: { port: 2 } },
      'server.port (migration 1_nest), which is set too',
    ],
  ];

  test.each(cases)('%j reaches its new key, and the file is left alone', (text, value, now) => {
    const file = current(text);
    expect(file.io.read()).toMatchObject(value);
    expect(file.warnings.map(({ message }) => message).join()).toContain(`now ${now}`);
    expect(file.warnings.every(({ line }) => line > 1)).toBe(true);
    expect(file.text()).toBe(`version: 5\n${text}`);
  });

  test.each(cases)('%j is moved by migrate and by sync', (text, value) => {
    for (const call of ['migrate', 'sync']) {
      const file = current(text);
      expect(file.io[call]({ add: false }).backup).toBe(file.path('app.yml.v5.bak'));
      expect([file.io.read(), file.io.check()]).toMatchObject([value, []]);
    }
  });

  test('takes its comment along', () => {
    expect(current('label: a\nport: 9000 # ours\n').io.migrate()).toMatchObject({
      applied: [],
      changes: [{ kind: 'moved', path: 'server.port', from: 'port', step: '1_nest' }],
      after: dedent`
        version: 5
        label: a
        server:
          port: 9000 # ours
      `,
    });
  });

  test('works in an unversioned override file and in overrides', () => {
    const file = current(
      '',
      { overrideFiles: ['local.yml'], overrides: { wait: 2 } },
      { 'local.yml': 'port: 9000\n' },
    );
    expect(file.io.read().server).toEqual({ port: 9000, waitMs: 2000 });
    expect(file.warnings).toMatchObject([
      { file: file.path('local.yml'), line: 1 },
      { source: 'override' },
    ]);
  });

  test.each([{ unknownKeys: 'error' }, { schema: z.strictObject(shape) }])(
    'is still refused where unknown keys are, and can be moved',
    (options) => {
      const { io } = current('port: 9000\n', options);
      expect(thrown(() => io.read()).issues).toMatchObject([
        { path: 'port', line: 2, message: expect.stringContaining('now server.port') },
      ]);
      io.migrate();
      expect(io.read().server.port).toBe(9000);
    },
  );

  test('that was removed is unknown, with the reason', () => {
    expect(current('cache: true\n').io.check()).toMatchObject([
      { path: 'cache', message: expect.stringContaining('it is always on') },
    ]);
  });

  test('is what a write changes', () => {
    const file = current('port: 9000 # ours\n');
    file.io.update((value) => {
      value.server.port = 1;
    });
    expect(file.text()).toBe('version: 5\nserver:\n  port: 1 # ours\n');
  });

  test('is found although another step cannot be loaded', () => {
    const { Config, dir, path } = current(
      'port: 9000\n',
      { migrations: { '1_nest': migrations['1_nest'] } },
      { 'm/5_broken.js': 'throw 1' },
    );
    expect(new Config(dir, { migrationsDir: path('m') }).read().server.port).toBe(9000);
  });

  test('serves for get and set', () => {
    const { dcfg, read } = app();
    expect(dcfg('set', 'title', 'depot').stderr).toContain('now name');
    expect(read('app.yml')).toContain('name: depot');
    expect(dcfg('get', 'title')).toMatchObject({
      stdout: 'depot\n',
      stderr: expect.stringContaining('now name'),
    });
  });
});

describe('an old variable', () => {
  test.each([
    [{ APP_PORT: '9000' }, { server: { port: 9000 } }, /now server\.port.*1_nest.*APP_SERVER_PORT/],
    [{ APP_WAIT: '3' }, { server: { waitMs: 3000 } }, /now server\.waitMs/],
    [{ APP_TITLE: '1.10' }, { label: '1.10' }, /now label/],
    [{ APP_DB_LOGIN: 'a' }, { database: { user: 'a' } }, /now database\.user/],
    [{ APP_DB_POOL_SIZE: '2' }, { database: { poolSize: 2 } }, /now database\.poolSize/],
    [{ APP_DIRS: 'a,b' }, { paths: ['a', 'b'] }, /now paths/],
    [{ APP_PORT: '1', APP_SERVER_PORT: '2' }, { server: { port: 2 } }, /set too/],
    [{ APP_QUIET: '0' }, { loud: true }, /now loud/],
    [{ APP_CACHE: '1' }, {}, /always on/],
  ])('%j', (env, value, message) => {
    const { io, warnings } = current('server: {port: 5}\n', { env });
    expect(io.read()).toMatchObject(value);
    expect(warnings).toMatchObject([
      { variable: Object.keys(env)[0], message: expect.stringMatching(message) },
    ]);
  });

  test('may name a file', () => {
    const { Config, dir, path } = current('', {}, { login: 'a\n' });
    expect(new Config(dir, { env: { APP_DB_LOGIN_FILE: path('login') } }).read().database).toEqual({
      user: 'a',
    });
  });

  test("an alias's variable counts, under the key's own", () => {
    const read = (env) => current('', { env }).io.read().url;
    expect([read({ APP_LINK: 'a' }), read({ APP_LINK: 'a', APP_URL: 'b' })]).toEqual(['a', 'b']);
  });
});

describe('an old key whose name is now a section', () => {
  const options = {
    schema: z.object({
      model: z.object({ name: z.string().default('small'), heat: z.int().default(0) }),
      log: z.object({ quiet: z.boolean().default(false) }),
    }),
    migrations: {
      '1_wrap': [
        move('model', 'model.name'),
        transform('log', (on) => !on),
        move('log', 'log.quiet'),
      ],
    },
    envPrefix: 'APP',
    baseFiles: ['base.yml'],
  };

  test.each([
    ['the file', 'model: big\n', {}, {}],
    [
      'a file under one that sets another key of it',
      'model: {heat: 1}\n',
      {},
      { 'base.yml': 'model: big' },
    ],
    ['a variable', '', { env: { APP_MODEL: 'big' } }, {}],
    ['the overrides', '', { overrides: { model: 'big' } }, {}],
  ])('reaches its new key from %s', (_, text, more, others) => {
    const { io, warnings } = config(`version: 1\n${text}`, { ...options, ...more }, others);
    expect(io.read().model.name).toBe('big');
    expect(warnings).toMatchObject([{ message: expect.stringContaining('is now model.name') }]);
  });

  test("takes a variable's text through a transform by its type", () => {
    const { io } = config('version: 1\n', { ...options, env: { APP_LOG: 'false' } });
    expect(io.read().log).toEqual({ quiet: true });
  });

  test('is moved by migrate and followed by set', () => {
    const { io, read } = config('version: 1\n# mine\nmodel: big\n', options);
    io.migrate();
    expect(read('app.yml')).toBe('version: 1\n# mine\nmodel:\n  name: big\n');
    io.set('model', 'huge');
    expect(io.read().model.name).toBe('huge');
  });

  test('is followed the other way too, and a value that was never valid is still an error', () => {
    const unwrapping = {
      schema: z.object({ model: z.string(), log: z.object({}) }),
      migrations: { '1_unwrap': [move('model.name', 'model')] },
    };
    expect(config('version: 1\nmodel: {name: big}\n', unwrapping).io.read().model).toBe('big');
    expect(
      thrown(() => config('version: 1\nmodel: m\nlog: 1\n', unwrapping).io.read()),
    ).toMatchObject({
      code: 'VALIDATION',
    });
  });
});
