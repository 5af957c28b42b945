import { chmodSync, chownSync } from 'node:fs';
import { ConfigIO, defineConfig, defineStep, rename, setDefault, transform } from 'dcfg';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, project, scratch, thrown } from '../support/scratch.js';

const schema = z.object({ name: z.string().default('app'), port: z.int().default(80) });
const migrations = { '1_name': [rename('title', 'name')] };

describe('with no stamp', () => {
  const options = {
    schema,
    versionKey: false,
    migrations: {
      ...migrations,
      '2_port': defineStep({
        reads: z.object({ tls: z.boolean().optional() }),
        up(data) {
          if (data.tls === false) data.port = 8080;
          delete data.tls;
        },
      }),
      '3_plain': ({ legacy: _, ...rest }) => rest,
    },
  };

  test.each([
    ['title: a # c\n', 'name: a # c\n', ['1_name']],
    ['TLS: no\n', 'port: 8080\n', ['2_port']],
    ['name: a\nlegacy: 1\n', 'name: a\n', ['3_plain']],
  ])('%j is migrated, once', (text, after, applied) => {
    const results = [];
    const file = config(text, { ...options, onMigrate: (result) => results.push(result) });
    expect(file.io.read()).toEqual(file.io.read());
    expect([file.text(), file.read('app.yml.v0.bak')]).toEqual([after, text]);
    expect(results).toMatchObject([{ applied }]);
  });

  test('a current file is not written, and nothing gets a version', () => {
    const file = config('name: a\n', options);
    chmodSync(file.path('app.yml'), 0o444);
    expect([file.io.read().name, file.io.migrate().applied, file.warnings, file.list()]).toEqual([
      'a',
      [],
      [],
      ['app.yml'],
    ]);
    const fresh = config(undefined, options);
    fresh.io.write({ name: 'b', port: 80 });
    expect(fresh.text() + fresh.io.template() + JSON.stringify(fresh.io.jsonSchema())).not.toMatch(
      /version/,
    );
  });

  test('an extra file is migrated in memory, and "version" is a key like any other', () => {
    const file = config(
      'version: 1.2.3\n',
      { ...options, baseFiles: ['base.yml'] },
      { 'base.yml': 'tls: off\n' },
    );
    expect([file.io.read().port, file.read('base.yml')]).toEqual([8080, 'tls: off\n']);
    expect(file.warnings).toMatchObject([{ message: 'unknown key "version"' }]);
  });
});

describe('detectVersion', () => {
  const options = {
    schema: z.looseObject({ n: z.int() }),
    migrations: { '1_a': [transform('n', (n) => n + 1)], '2_b': [transform('n', (n) => n * 10)] },
    detectVersion: (data) =>
      ({ '1.0.0': 1, '2.0.0': 2, '3.0.0': 3, bad: '2' })[data.app ?? data.version],
  };

  test.each([
    ['n: 1', 20],
    ['n: 1\napp: 1.0.0', 10],
    ['n: 1\nversion: 1.0.0', 10],
    ['n: 1\napp: 2.0.0', 1],
    ['n: 1\napp: 1.0.0\nversion: 2', 1],
  ])('%j', (text, n) => {
    const { io } = config(text, options);
    expect([io.read().n, io.read().n]).toEqual([n, n]);
  });

  test.each([
    ['3.0.0', 'VERSION_AHEAD'],
    ['bad', 'DEFINITION'],
  ])('%s is %s', (version, code) => {
    expect(thrown(() => config(`app: ${version}`, options).io.read()).code).toBe(code);
  });
});

describe('finding the file', () => {
  const otherNames = ['app.yaml', '.config/app.toml'];

  test('the first name that exists is the file, in its own format', () => {
    const file = config(
      undefined,
      { schema, migrations, otherNames },
      { '.config/app.toml': 'title = "a"\n' },
    );
    expect([file.io.read().name, file.io.path, file.read('.config/app.toml')]).toEqual([
      'a',
      file.path('.config/app.toml'),
      'version = 1\nname = "a"\n',
    ]);
    file.write('app.yaml', 'name: b\n');
    expect(file.io.read().name).toBe('b');
    expect(file.warnings).toMatchObject([
      { file: file.path('.config/app.toml'), message: expect.stringContaining('app.yaml') },
    ]);
  });

  test.each(['defaults', 'create'])(
    'app.yaml beside a missing app.yml gets a warning, with onMissing %s',
    (onMissing) => {
      const file = config(undefined, { schema, onMissing }, { 'app.yaml': 'name: a\n' });
      expect(file.io.read().name).toBe('app');
      expect(file.warnings).toMatchObject([{ file: file.path('app.yaml') }]);
    },
  );

  test("searchUp goes as far as a repository's root", () => {
    const { Config, path, write } = config(
      'name: outside\n',
      { schema, searchUp: true, otherNames },
      { 'repo/.git/HEAD': '', 'repo/a/b/x': '' },
    );
    const io = new Config(path('repo/a/b'));
    expect([io.read().name, io.path]).toEqual(['app', path('repo/a/b/app.yml')]);
    write('repo/app.yaml', 'name: root\n');
    expect(io.read().name).toBe('root');
  });

  test('searchUp stops at the home folder', () => {
    const { node, path } = project({
      'app.yml': '',
      'home/a/x.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
        console.log(new (defineConfig({ fileName: 'app.yml', schema: z.any(), searchUp: true }))().path);`,
    });
    expect(
      node('x.mjs', {
        cwd: path('home/a'),
        env: { HOME: path('home'), USERPROFILE: path('home') },
      }).stdout.trim(),
    ).toBe(path('home/a/app.yml'));
  });

  test.runIf(process.getuid?.() === 0).each(['a', 'a/b'])(
    "searchUp from %s skips another user's file",
    (start) => {
      const file = config(
        undefined,
        { schema, searchUp: true },
        { '.git': '', 'a/app.yml': 'name: theirs\n', 'a/b/x': '' },
      );
      chownSync(file.path('a/app.yml'), 1234, 1234);
      expect(new file.Config(file.path(start)).read().name).toBe('app');
      expect(file.warnings).toMatchObject([
        { file: file.path('a/app.yml'), message: expect.stringContaining('another user') },
      ]);
    },
  );
});

describe('scopes', () => {
  const scopes = { system: 'etc/app.toml', user: 'home/app.json' };
  const scoped = (text, others, options) =>
    config(text, { schema, migrations, scopes, ...options }, others);

  test('each is migrated as the file is, and the highest wins', () => {
    const file = scoped('port: 3\n', {
      'etc/app.toml': 'title = "system"\nport = 1\n',
      'home/app.json': '{"title": "user"}',
    });
    expect(file.io.scope('system').read()).toEqual({ name: 'user', port: 3 });
    expect([file.read('etc/app.toml'), file.list('home'), file.text()]).toEqual([
      'version = 1\nname = "system"\nport = 1\n',
      ['app.json', 'app.json.v0.bak'],
      'version: 1\nport: 3\n',
    ]);
    expect(file.io.explain().map(({ scope }) => scope)).toEqual(['user', 'main']);
  });

  test('one that cannot be written is migrated in memory, with one warning', () => {
    const file = scoped(undefined, { 'etc/app.toml': 'title = "a"\n' });
    chmodSync(file.path('etc/app.toml'), 0o444);
    expect([file.io.read().name, file.io.read().name, file.list()]).toEqual(['a', 'a', ['etc']]);
    expect(file.warnings).toMatchObject([{ file: file.path('etc/app.toml') }]);
  });

  test("a write creates just that scope's file, and warns of what hides it", () => {
    const file = scoped('version: 1\nport: 3\n');
    const user = file.io.scope('user');
    user.update((value) => ({ ...value, name: 'mine', port: 4 }));
    expect([user.path, JSON.parse(file.read('home/app.json')), file.text()]).toEqual([
      file.path('home/app.json'),
      { version: 1, name: 'mine', port: 4 },
      'version: 1\nport: 3\n',
    ]);
    expect(file.warnings).toMatchObject([
      { path: 'port', message: expect.stringContaining('app.yml') },
    ]);
  });

  test('migrate covers all, unless one is named', () => {
    const file = scoped('title: a\n', {
      'etc/app.toml': 'title = "a"\n',
      'home/app.json': '{"title": "a"}',
    });
    expect([file.io.scope('user').migrate().applied, file.text()]).toEqual([
      ['1_name'],
      'title: a\n',
    ]);
    expect(file.io.migrate()).toMatchObject({
      applied: ['1_name'],
      scopes: { system: { applied: ['1_name'] }, user: { applied: [] } },
    });
  });

  test("setDefault does not hide a lower scope's value", () => {
    const file = scoped(
      'name: a\n',
      { 'home/app.json': '{"port": 2}' },
      { migrations: { '1_a': [setDefault('port', 1)] } },
    );
    expect([file.io.read().port, file.io.read().port]).toEqual([2, 2]);
  });

  test('a file that is two scopes counts once', () => {
    const list = z.array(z.int()).meta({ merge: 'append', scopes: ['user'] });
    const file = scoped(
      'list: [1]\n',
      {},
      { schema: z.object({ list }), scopes: { user: 'app.yml' } },
    );
    expect([file.io.read(), file.warnings]).toEqual([{ list: [1] }, []]);
  });

  test('an unknown one is an error that lists the names', () => {
    expect(thrown(() => scoped().io.scope('usr'))).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringContaining('system, user and main'),
    });
  });
});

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
    ['list: [{id: 1}, {id: x}]', '', { list: [] }, ['list.1.id']],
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

describe('a wrong definition', () => {
  test("a member that is near an option's name gets one warning", () => {
    const warnings = [];
    class Config extends ConfigIO {
      fileName = 'app.yml';
      schema = schema;
      migration = migrations;
      envPrefx = 'APP';
      logger = console;
      afterread() {}
      onWarning = ({ message }) => warnings.push(message);
    }
    const io = new Config(scratch().dir);
    io.read();
    io.read();
    expect(warnings.map((message) => /Did you mean "(\w+)"/.exec(message)[1])).toEqual([
      'migrations',
      'envPrefix',
      'afterRead',
    ]);
  });

  test.each([
    { versionKey: true },
    { versionKey: 1 },
    { versionKey: '' },
    { scopes: ['a'] },
    { scopes: { main: 'a.yml' } },
    { otherNames: 'a.yml' },
    { invalidValues: 'ignore' },
    { detectVersion: 1 },
    { appName: '@acme/shop' },
  ])('%j is refused by name', (options) => {
    const Config = defineConfig({ fileName: 'app.yml', schema, ...options });
    expect(thrown(() => new Config().read())).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringContaining(Object.keys(options)[0]),
    });
  });

  test.runIf(process.platform === 'linux')('a relative XDG_CONFIG_HOME is ignored', () => {
    const { node, path } = project({
      'x.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
        console.log(new (defineConfig({ fileName: 'app.yml', schema: z.any(), appName: 'shop' }))().path);`,
    });
    expect(
      node('x.mjs', { env: { HOME: path('home'), XDG_CONFIG_HOME: 'here' } }).stdout.trim(),
    ).toBe(path('home/.config/shop/app.yml'));
  });
});
