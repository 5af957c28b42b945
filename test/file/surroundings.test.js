import fs from 'node:fs';
import { rename } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { filesIn } from '../support/files-in.js';
import { config, project, thrown } from '../support/scratch.js';

const options = {
  schema: z.object({ name: z.string().default('x') }),
  migrations: { '1_a': [rename('title', 'name')] },
};
const [OLD, NEW] = ['title: a\n', 'version: 1\nname: a\n'];

describe('links at the names that dcfg uses', () => {
  const DEAD_HOLDER = 'outside/1-2-3-other-machine-notes.txt';

  test('a link at the name of the lock is not followed', () => {
    const { io, path, read, text } = config(OLD, options, { [DEAD_HOLDER]: 'mine' });
    fs.utimesSync(path(DEAD_HOLDER), 1, 1);
    fs.symlinkSync('outside', path('.app.yml.dcfg-lock'));
    expect(io.read()).toEqual({ name: 'a' });
    expect([text(), read(DEAD_HOLDER)]).toEqual([NEW, 'mine']);
    expect(fs.readdirSync(path('outside'))).toHaveLength(1);
  });

  test('a file at the name of the lock stays, and the config is migrated in memory', () => {
    const { io, read, text, warnings } = config(OLD, options, { '.app.yml.dcfg-lock': 'mine' });
    expect(io.read()).toEqual({ name: 'a' });
    expect([text(), read('.app.yml.dcfg-lock')]).toEqual([OLD, 'mine']);
    expect(warnings[0].message).toMatch(/\.app\.yml\.dcfg-lock.*in memory/);
  });

  test('a link at the name of a backup is neither written through nor restored', () => {
    const folder = project({ 'app.yml': NEW, 'outside.yml': OLD });
    fs.symlinkSync('outside.yml', folder.path('app.yml.v0.bak'));
    expect(folder.dcfg('restore', '--file', 'app.yml').stderr).toMatch(/no backup/);
    const { io, path, read } = config(OLD, options);
    fs.symlinkSync('made.yml', path('app.yml.v0.bak'));
    io.read();
    expect([read('app.yml.v0.1.bak'), fs.existsSync(path('made.yml'))]).toEqual([OLD, false]);
  });
});

test('a dangling link through a linked folder is written where the system would read it', () => {
  const { io, path, read, list } = config(undefined, options, { 'deep/er/keep': '' });
  fs.symlinkSync('deep/er', path('l'));
  fs.symlinkSync('l/../t.yml', path('app.yml'));
  io.write({ name: 'a' });
  expect([read('deep/t.yml'), read('app.yml')]).toEqual([NEW, NEW]);
  expect(list()).toEqual(['app.yml', 'deep', 'l']);
});

test('a link that leads through itself is a quick error', () => {
  const { io, path } = config(undefined, options);
  fs.symlinkSync('app.yml/../app.yml/../app.yml', path('app.yml'));
  expect(thrown(() => io.write({ name: 'a' })).message).toMatch(/links form a loop/);
});

test('a file under a path that is no folder counts as absent', () => {
  const layers = { scopes: { user: 'plain/user.yml' }, overrideFiles: ['plain/a/b.yml'] };
  const { io, Config, path, warnings } = config(NEW, { ...options, ...layers }, { plain: '' });
  expect([io.read(), warnings]).toEqual([{ name: 'a' }, []]);
  expect(thrown(() => io.scope('user').set('name', 'b')).message).toMatch(/not a folder/);
  expect(new Config(path('plain/app'), { onMissing: 'create' }).read()).toEqual({ name: 'x' });
  expect(warnings[0].message).toMatch(/not created/);
});

describe("under Node's permission model", () => {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const APP = `import { defineConfig, rename } from 'dcfg'; import { z } from 'zod';
    const Config = defineConfig({ fileName: 'app.yml', schema: z.object({ name: z.string() }), migrations: { '1_a': [rename('title', 'name')] } });
    const io = new Config('conf');
    console.log(io.read().name);
    try { io.set('name', 'b'); new Config('conf/new').write({ name: 'c' }); } catch (error) { console.log(error.code); }`;

  function run(...flags) {
    const { node, path } = project({ 'conf/app.yml': OLD, 'app.mjs': APP });
    fs.chmodSync(path('conf/app.yml'), 0o640);
    const allowed = flags.map((each) => `${each}=${path('conf')}`);
    const result = node(flag, '--no-warnings', '--allow-fs-read=*', ...allowed, 'app.mjs');
    return {
      ...result,
      files: filesIn(path('conf')),
      mode: fs.statSync(path('conf/app.yml')).mode,
    };
  }

  test('a write needs only --allow-fs-write for its folder', () => {
    const { stdout, files, mode } = run('--allow-fs-write');
    expect([stdout, mode & 0o777]).toEqual(['a\n', 0o640]);
    expect(files).toEqual({
      'app.yml': 'version: 1\nname: b\n',
      'app.yml.v0.bak': OLD,
      'new/app.yml': 'version: 1\nname: c\n',
    });
  });

  test('without it, a read migrates in memory', () => {
    const { stdout, stderr, files } = run();
    expect([stdout, files]).toEqual(['a\nREAD_ONLY\n', { 'app.yml': OLD }]);
    expect(stderr).toMatch(/permission model.*in memory/);
  });
});
