import { symlinkSync } from 'node:fs';
import { rename, setDefault } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, project, thrown } from '../support/scratch.js';

const schema = z.object({
  name: z.string().default('app'),
  port: z.int().default(80),
  shell: z
    .string()
    .default('sh')
    .meta({ scopes: ['user'] }),
});
const migrations = { '1_name': [rename('title', 'name')] };
const scoped = (scopes, text, files, options) =>
  config(text, { schema, migrations, scopes: { user: 'user.yml', ...scopes }, ...options }, files);

test('a scope after main lies over it, and is migrated too', () => {
  const file = scoped({ main: {}, policy: 'policy.yml' }, 'version: 1\nname: mine\nport: 1\n', {
    'policy.yml': 'title: fixed\n',
  });
  expect(file.io.read()).toMatchObject({ name: 'fixed', port: 1 });
  file.io.set('name', 'other');
  expect([file.read('policy.yml'), file.text()]).toEqual([
    'version: 1\nname: fixed\n',
    'version: 1\nname: other\nport: 1\n',
  ]);
  expect(file.warnings).toMatchObject([{ path: 'name' }]);
});

test('of a list of paths the first that exists is the file, and else the first', () => {
  const file = scoped({ user: { path: ['a.yml', 'b.toml'] } });
  expect(file.io.scope('user').path).toBe(file.path('a.yml'));
  file.write('b.toml', 'port = 2\n');
  expect([file.io.scope('user').path, file.io.read().port]).toEqual([file.path('b.toml'), 2]);
});

test("a scope's root is the base of that file's paths alone", () => {
  const paths = z.object({ a: field.path(), b: field.path() });
  const file = config(
    'b: x\n',
    { schema: paths, scopes: { user: { path: 'home/u.yml', root: '.' } } },
    { 'home/u.yml': 'a: x\n' },
  );
  expect(file.io.read()).toEqual({ a: file.path('home/x'), b: file.path('x') });
});

test("a scope's writeBack goes before the config's", () => {
  const [old, current] = ['title: a\n', 'version: 1\nname: a\n'];
  for (const writeBack of [true, false]) {
    const file = scoped(
      { user: { path: 'user.yml', writeBack } },
      old,
      { 'user.yml': old },
      { writeBack: !writeBack },
    );
    expect(file.io.read().name).toBe('a');
    expect([file.read('user.yml'), file.text()]).toEqual(
      writeBack ? [current, old] : [old, current],
    );
  }
});

describe("onError: 'warn'", () => {
  const lenient = { user: { path: 'user.yml', onError: 'warn' }, main: { onError: 'warn' } };

  test.each([
    ['user.yml', 'app.yml'],
    ['app.yml', 'user.yml'],
  ])('skips a broken %s with a warning, and never writes it', (broken, whole) => {
    const file = scoped(
      lenient,
      undefined,
      { [broken]: 'port: [\n', [whole]: 'title: a\n' },
      { onMissing: 'create' },
    );
    const warning = { severity: 'warning', file: file.path(broken), line: expect.any(Number) };
    expect(file.io.read().name).toBe('a');
    expect([file.warnings, file.io.check()]).toMatchObject([[warning], [warning]]);
    const view = file.io.scope(broken === 'app.yml' ? 'main' : 'user');
    for (const write of [() => view.set('port', 1), () => view.update(() => {}), () => view.sync()])
      expect(thrown(write).code).toBe('PARSE');
    expect([file.read(broken), file.read(whole)]).toEqual(['port: [\n', 'version: 1\nname: a\n']);
  });

  test('skips a folder, but no file that is too new, and none without the option', () => {
    expect(scoped(lenient, undefined, { 'user.yml/x': '' }).io.read().port).toBe(80);
    expect(
      thrown(() => scoped(lenient, undefined, { 'user.yml': 'version: 9\n' }).io.read()).code,
    ).toBe('VERSION_AHEAD');
    expect(thrown(() => scoped({}, undefined, { 'user.yml': 'port: [' }).io.read()).code).toBe(
      'PARSE',
    );
    expect(
      thrown(() => scoped(lenient, undefined, {}, { onMissing: 'error' }).io.read()).code,
    ).toBe('NOT_FOUND');
  });

  test("writes no step's default that would hide a value of the skipped file", () => {
    const options = { migrations: { '1_port': [setDefault('port', 5)] } };
    const file = scoped(lenient, 'name: a\n', { 'user.yml': 'port: 1\nname: [' }, options);
    file.io.read();
    file.write('user.yml', 'port: 1\n');
    expect(file.io.read().port).toBe(1);
  });
});

describe('trusted: false', () => {
  const untrusted = { main: { trusted: false } };

  test('a read neither migrates nor creates the file, but a write that is asked for does', () => {
    const file = scoped(untrusted, undefined, {}, { onMissing: 'create' });
    expect([file.io.read().name, file.list()]).toEqual(['app', []]);
    file.write('app.yml', 'title: a\n');
    expect([file.io.read().name, file.text(), file.list()]).toEqual([
      'a',
      'title: a\n',
      ['app.yml'],
    ]);
    file.io.set('port', 1);
    expect(file.text()).toBe('version: 1\nname: a\nport: 1\n');
  });

  test.each(['other.yml', 'user.yml'])(
    'it cannot be a link to %s, outside its folder',
    (target) => {
      const scopes = { ...untrusted, user: '../user.yml' };
      const file = scoped(
        scopes,
        undefined,
        { [target]: 'name: private\n', 'clone/x': '' },
        { fileName: 'clone/app.yml' },
      );
      symlinkSync(`../${target}`, file.path('clone/app.yml'));
      expect(thrown(() => file.io.read()).message).toMatch(
        /not trusted, and a symbolic link leads it out/,
      );
    },
  );

  test('a repository in the home folder is no project', () => {
    const { node, path } = project({
      'home/.git/HEAD': '',
      'home/private.yml': 'a: 1\n',
      'home/download/app.yml': 'extends: ../private.yml\n',
      'x.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
        const options = { fileName: 'app.yml', schema: z.any(), extendsKey: 'extends', scopes: { main: { trusted: false } } };
        new (defineConfig(options))('home/download').readOrExit();`,
    });
    expect(
      node('x.mjs', { env: { HOME: path('home'), USERPROFILE: path('home') } }).stderr,
    ).toMatch(/leads out of .*download,/);
  });

  test("a file that is also the user's is read once, as the user's", () => {
    for (const scopes of [
      { user: 'app.yml', ...untrusted },
      { near: { path: 'app.yml', trusted: false }, user: 'app.yml' },
    ]) {
      const file = config('title: a\nshell: zsh\n', { schema, migrations, scopes });
      expect([file.io.read().shell, file.text(), file.warnings]).toEqual([
        'zsh',
        'version: 1\nname: a\nshell: zsh\n',
        [],
      ]);
      expect(file.io.readLayers()).toMatchObject([{ scope: 'user' }]);
    }
  });
});

describe('readLayers', () => {
  test('gives each file by itself, migrated in memory and not validated', () => {
    const files = {
      'base.yml': 'port: 1\n',
      'user.yml': 'title: a\nport: x\n',
      'p.yml': 'name: p\n',
    };
    const options = { baseFiles: ['base.yml', 'none.yml'], extendsKey: 'extends' };
    const file = scoped({}, 'version: 1\nextends: p.yml\n', files, options);
    const layer = (scope, name, version, data) => ({
      scope,
      file: file.path(name),
      text: file.read(name),
      version,
      data,
      issues: [],
    });
    expect(file.io.readLayers()).toEqual([
      layer(undefined, 'base.yml', 1, { port: 1 }),
      layer('user', 'user.yml', 0, { version: 1, name: 'a', port: 'x' }),
      layer('main', 'p.yml', 1, { name: 'p' }),
      layer('main', 'app.yml', 1, { version: 1, extends: 'p.yml' }),
    ]);
    expect(file.read('user.yml')).toBe(files['user.yml']);
  });

  test("leaves out an untrusted file's references and tags, as a read does", () => {
    const text = `version: 1\nname: \${A}\nport: !x 1\nshell: a\n`;
    const { io } = scoped({ main: { trusted: false } }, text, {}, { expandEnv: true });
    const [{ data, issues }] = io.readLayers();
    expect([data, issues.map(({ line }) => line)]).toEqual([{ version: 1, shell: 'a' }, [2, 3]]);
  });

  test.each(['port: [', '- a', 'version: 9', 'version: x', 'fails: true'])(
    'tells of %j, and goes on',
    async (text) => {
      const step = (data) => {
        if (data.fails) throw new Error('no');
      };
      const file = scoped(
        {},
        'name: a\n',
        { 'user.yml': text },
        { migrations: { '1_a': step, '2_b': [setDefault('port', 5)] } },
      );
      expect(await file.io.readLayersAsync()).toMatchObject([
        { text, data: undefined, issues: [{ severity: 'error', file: file.path('user.yml') }] },
        { data: { name: 'a', port: 5 }, issues: [] },
      ]);
    },
  );
});
