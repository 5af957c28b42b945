import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { ConfigError, rename } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, project } from '../support/scratch.js';

const schema = z.object({ name: z.string().default('app') });
const migrations = { '1_name': [rename('title', 'name')] };
const [OLD, NEW] = ['title: a\n', 'version: 1\nname: a\n'];

function cloned(target, options) {
  const files = { 'repo/.git/HEAD': '', 'repo/real.yml': OLD, 'other.yml': OLD };
  const file = config(
    undefined,
    { schema, migrations, fileName: 'repo/app.yml', ...options },
    files,
  );
  symlinkSync(target, file.path('repo/app.yml'));
  return file;
}

describe('a link that leads out of a work tree', () => {
  test('is migrated in memory, with one warning, until a write is asked for', () => {
    const { io, read, list, warnings } = cloned('../other.yml');
    expect([io.read().name, io.read().name, read('other.yml')]).toEqual(['a', 'a', OLD]);
    expect([list('repo'), warnings.length]).toEqual([['.git', 'app.yml', 'real.yml'], 1]);
    io.migrate();
    expect(read('other.yml')).toBe(NEW);
  });

  test.each(['../new.yml', '.git/hook'])('has nothing created through it at %s', (target) => {
    const { io, list } = cloned(target, { onMissing: 'create' });
    expect([io.read().name, list(), list('repo/.git')]).toEqual([
      'app',
      ['other.yml', 'repo'],
      ['HEAD'],
    ]);
  });

  test("is written as before if it is a named scope's, and so is one that stays inside", () => {
    const named = cloned('../other.yml', {
      fileName: 'main.yml',
      scopes: { user: 'repo/app.yml' },
    });
    const inside = cloned('real.yml');
    for (const { io } of [named, inside]) io.read();
    expect([named.read('other.yml'), inside.read('repo/real.yml')]).toEqual([NEW, NEW]);
  });

  test.runIf(process.platform === 'linux')("is written as before in the app's own folder", () => {
    const { node, path, read } = project({
      'config/.git/HEAD': '',
      'config/shop/x': '',
      'dotfiles/app.yml': OLD,
      'x.mjs': `import { defineConfig, rename } from 'dcfg'; import { z } from 'zod';
        new (defineConfig({ fileName: 'app.yml', appName: 'shop', schema: z.any(), migrations: { '1_a': [rename('title', 'name')] } }))().read();`,
    });
    symlinkSync(path('dotfiles/app.yml'), path('config/shop/app.yml'));
    node('x.mjs', { env: { XDG_CONFIG_HOME: path('config') } });
    expect(read('dotfiles/app.yml')).toBe(NEW);
  });
});

/** Everything under a folder but the repository, with its content and the time of its last change. */
function outside(folder) {
  return readdirSync(folder)
    .filter((name) => name !== 'repo')
    .map((name) => {
      const path = join(folder, name);
      const stats = lstatSync(path);
      const content = stats.isDirectory()
        ? outside(path)
        : stats.isFile()
          ? readFileSync(path, 'utf8')
          : readlinkSync(path);
      return [name, stats.mtimeMs, content];
    });
}

const PLACES = ['conf', 'app.yml', 'hop', 'part.yml', 'conf/app.yml', 'conf/part.yml'].flatMap(
  (place) =>
    place.endsWith('app.yml')
      ? [
          place,
          place,
          `${place}.v0.bak`,
          place.replace('app.yml', '.app.yml.dcfg-lock'),
          place.replace('app.yml', '.app.yml.dcfg-tmp'),
        ]
      : [place],
);
const TARGETS = [
  'out',
  'out/app.yml',
  'out/part.yml',
  'out/new.yml',
  'out/new/app.yml',
  'out/back',
  'second',
  'second/app.yml',
  'repo/real.yml',
  'repo/hop',
  'repo/hop/app.yml',
  'repo/hop/../t.yml',
  'repo/conf',
];

test('a read in a tree with random links changes nothing outside the repository', () => {
  let migrated = 0;
  for (let seed = 1; seed <= Number(process.env.CASES ?? 80); seed++) {
    let state = Math.imul(seed, 0x9e3779b1) >>> 0;
    const pick = (items) => {
      state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
      return items[(state >>> 12) % items.length];
    };
    const fileName = pick(['app.yml', 'conf/app.yml']);
    const options = {
      schema: schema.extend({
        id: pick([z.string().optional(), z.string().meta({ generate: () => 'x' })]),
      }),
      migrations,
      fileName,
      onMissing: pick(['create', 'defaults']),
      includeKey: '$include',
      extendsKey: 'extends',
      searchUp: pick([false, true]),
      lockTimeout: 0,
    };
    const tree = config(undefined, options, {
      'repo/.git/HEAD': '',
      'repo/real.yml': OLD,
      'second/.git/HEAD': '',
      ...Object.fromEntries(
        ['second/app.yml', 'out/app.yml', 'out/part.yml', 'out/2021-1-notes.txt'].map((name) => [
          name,
          OLD,
        ]),
      ),
    });
    symlinkSync('../repo/real.yml', tree.path('out/back'));
    const isFree = (path) => !lstatSync(path, { throwIfNoEntry: false });
    const put = (place, make) => {
      const path = tree.path(`repo/${place}`);
      if (isFree(dirname(path))) mkdirSync(dirname(path));
      if (lstatSync(dirname(path)).isDirectory() && isFree(path)) make(path);
    };
    for (let count = pick([1, 2, 3, 5]); count > 0; count--)
      put(pick(PLACES), (path) =>
        symlinkSync(`${relative(dirname(path), tree.dir)}/${pick(TARGETS)}`, path),
      );
    const text = pick([OLD, OLD, '$include: part.yml\n', 'extends: part.yml\n', undefined]);
    if (text) put(fileName, () => tree.write(`repo/${fileName}`, text));
    put(fileName.replace('app', 'part'), (path) => tree.write(relative(tree.dir, path), OLD));
    const before = outside(tree.dir);
    try {
      new tree.Config(tree.path('repo'), { onMigrate: () => migrated++ }).read();
    } catch (error) {
      expect(error, `seed ${seed}`).toBeInstanceOf(ConfigError);
    }
    expect(outside(tree.dir), `seed ${seed}`).toEqual(before);
  }
  expect(migrated).toBeGreaterThan(10);
});

test("under Node's permission model a read migrates in memory", () => {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const { node, read } = project({
    'app.yml': OLD,
    'x.mjs': `import { defineConfig, rename } from 'dcfg'; import { z } from 'zod';
      const options = { fileName: 'app.yml', schema: z.any(), searchUp: true, migrations: { '1_a': [rename('title', 'name')] } };
      console.log(new (defineConfig(options))().read().name);`,
  });
  const { stdout, stderr } = node(flag, '--allow-fs-read=*', 'x.mjs');
  expect([stdout, read('app.yml')]).toEqual(['a\n', OLD]);
  expect(stderr).toContain('migrated in memory only');
});
