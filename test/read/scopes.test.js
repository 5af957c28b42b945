import { chmodSync } from 'node:fs';
import { rename, setDefault } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const schema = z.object({ name: z.string().default('app'), port: z.int().default(80) });
const migrations = { '1_name': [rename('title', 'name')] };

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
