// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { BIN, config, project, thrown } from '../support/scratch.js';

const options = {
  schema: z.object({ name: z.string().default('x') }),
  migrations: { '1_a': [rename('title', 'name')] },
};
const [OLD, NEW] = ['title: a\n', 'version: 1\nname: a\n'];
const isRoot = process.getuid?.() === 0;
const modeOf = (path) => fs.statSync(path).mode & 0o7777;
const failure = (code) => Object.assign(new Error(code), { code });
const READER = `import { defineConfig, rename } from 'dcfg'; import { z } from 'zod';
  const io = new (defineConfig({ fileName: 'app.yml', schema: z.looseObject({}), migrations: { '1_a': [rename('title', 'name')] } }))(process.argv[2]);
  if (process.argv[3]) { io.check(); io.template(); process.setgid(65534); process.setuid(65534); }
  console.log(io.read().name);
  try { io.update((config) => ({ ...config, n: 1 })); } catch (error) { console.log(error.code, error.reason); }`;

afterEach(() => vi.restoreAllMocks());

test('mode and owner are kept, and the backup is no more readable', () => {
  const { io, read } = config(OLD, options);
  fs.chmodSync(io.path, 0o640);
  if (isRoot) fs.chownSync(io.path, 1234, 4321);
  const { uid, gid } = fs.statSync(io.path);
  const { backup } = io.migrate();
  for (const path of [io.path, backup])
    expect(fs.statSync(path)).toMatchObject({ uid, gid, mode: 0o100640 });
  expect([read('app.yml'), read('app.yml.v0.bak')]).toEqual([NEW, OLD]);
});

test('a backup with other content is never overwritten', () => {
  const { io, write, list, read } = config(OLD, options, { 'app.yml.v0.bak': 'other' });
  for (let round = 0; round < 2; round++) {
    write('app.yml', OLD);
    io.read();
  }
  expect(list().map(read)).toEqual([NEW, OLD, 'other']);
});

test('symbolic links are written through, dangling ones too, and hard links stay one file', () => {
  const { Config, dir, path, read } = config(undefined, options, {
    'dotfiles/real.yml': OLD,
    'hard.yml': OLD,
  });
  fs.symlinkSync('dotfiles/real.yml', path('link.yml'));
  fs.symlinkSync('new/deep/real.yml', path('dangling.yml'));
  fs.linkSync(path('hard.yml'), path('twin.yml'));
  for (const fileName of ['link.yml', 'dangling.yml', 'hard.yml'])
    new Config(dir, { fileName }).write({ name: 'a' });
  expect(['dotfiles/real.yml', 'new/deep/real.yml', 'twin.yml'].map(read)).toEqual([NEW, NEW, NEW]);
  expect(
    ['link.yml', 'dangling.yml'].map((name) => fs.lstatSync(path(name)).isSymbolicLink()),
  ).toEqual([true, true]);
});

test('a new file whose schema has a secret is private', () => {
  const { io } = config(undefined, {
    fileName: 'a/b/app.yml',
    schema: z.object({ db: z.object({ key: field.secret().optional() }) }),
  });
  io.init();
  expect(modeOf(io.path)).toBe(0o600);
});

test('no change means no write, and a clean read takes no lock', () => {
  const { io } = config(NEW, options);
  const { ino, mtimeMs } = fs.statSync(io.path);
  const made = vi.spyOn(fs, 'mkdirSync');
  const value = io.read();
  expect(made).not.toHaveBeenCalled();
  io.write(value);
  expect(fs.statSync(io.path)).toMatchObject({ ino, mtimeMs });
});

test('the file is synced before its rename, and the folder after', () => {
  const { io } = config(NEW, options);
  const [synced, renamed] = [vi.spyOn(fs, 'fsyncSync'), vi.spyOn(fs, 'renameSync')];
  io.write({ name: 'b' });
  expect(
    synced.mock.invocationCallOrder.map((order) => order < renamed.mock.invocationCallOrder[0]),
  ).toEqual([true, false]);
});

test('short writes are finished', () => {
  const { io, text } = config(OLD, options);
  const { writeSync } = fs;
  vi.spyOn(fs, 'writeSync').mockImplementation((fd, bytes, offset, _, position) =>
    writeSync(fd, bytes, offset, 1, position),
  );
  io.read();
  expect(text()).toBe(NEW);
});

test("Windows' passing EPERM is waited out", () => {
  const { io, text } = config(NEW, options);
  const { ino } = fs.statSync(io.path);
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  vi.spyOn(fs, 'renameSync')
    .mockImplementationOnce(() => {
      throw failure('EPERM');
    })
    .mockImplementationOnce(() => {
      throw failure('EBUSY');
    });
  io.write({ name: 'b' });
  expect([text(), fs.statSync(io.path).ino === ino]).toEqual([NEW.replace(': a', ': b'), false]);
});

test.each(['by rename', 'in place'])(
  'a fault at any file-system call of a write %s leaves the old or the new file',
  (how) => {
    const names = Object.keys(fs).filter(
      (name) => name.endsWith('Sync') && fs[name] && name !== 'realpathSync',
    );
    const old = `${OLD}# ${'long '.repeat(10)}\ngone: 1\n`;
    const migrations = { '1_a': ({ title }) => ({ name: title }) };
    config(old, { ...options, migrations }).io.migrate();
    for (let failing = 1, calls = 1; failing <= calls; failing++) {
      const { io, text, path, list } = config(old, { ...options, migrations, lockTimeout: 0 });
      if (how === 'in place') fs.linkSync(io.path, path('twin'));
      calls = 0;
      for (const name of names) {
        const real = fs[name];
        vi.spyOn(fs, name).mockImplementation((...args) => {
          if (++calls === failing) throw failure('EIO');
          return real(...args);
        });
      }
      let error;
      try {
        io.migrate();
      } catch (thrown) {
        error = thrown;
      }
      vi.restoreAllMocks();
      expect([text(), error?.code], `call ${failing}`).toEqual(
        error ? [old, 'IO'] : [NEW, undefined],
      );
      expect(io.read()).toEqual({ name: 'a' });
      expect(list()).toContain('app.yml.v0.bak');
    }
  },
);

describe('where it cannot be written', () => {
  test('a read-only file is migrated in memory, with one warning', () => {
    const { io, text, list, warnings } = config(OLD, options);
    fs.chmodSync(io.path, 0o444);
    expect([io.read(), io.read(), text(), list()]).toEqual([
      { name: 'a' },
      { name: 'a' },
      OLD,
      ['app.yml'],
    ]);
    expect(warnings).toMatchObject([{ message: expect.stringContaining('read-only') }]);
    for (const action of [() => io.write({ name: 'b' }), () => io.migrate()])
      expect(thrown(action).code).toBe('READ_ONLY');
  });

  test('a full disk does not stop a read', () => {
    const { io, text, list, warnings } = config(OLD, options);
    vi.spyOn(fs, 'writeSync').mockImplementation(() => {
      throw failure('ENOSPC');
    });
    expect([io.read(), text(), list()]).toEqual([{ name: 'a' }, OLD, ['app.yml']]);
    expect(warnings[0].message).toContain('the disk is full');
    expect(thrown(() => io.migrate())).toMatchObject({
      code: 'IO',
      message: expect.stringContaining('the disk is full'),
    });
  });

  test.each(['by rename', 'in place'])(
    'a limit on file size leaves the original whole, %s',
    (how) => {
      const { dir, read, list, path } = project({
        'app.yml': OLD,
        'm/1_grow.cjs': "exports.migrate = (data) => { data.big = 'x'.repeat(9000) }",
      });
      if (how === 'in place') fs.linkSync(path('app.yml'), path('m/twin'));
      const { status, stderr } = spawnSync(
        'sh',
        [
          '-c',
          'ulimit -f 4; exec "$@"',
          'sh',
          process.execPath,
          BIN,
          'migrate',
          'app.yml',
          '--migrations',
          'm',
        ],
        { cwd: dir, encoding: 'utf8' },
      );
      expect([status, read('app.yml'), list()]).toEqual([1, OLD, ['app.yml', 'm']]);
      expect(stderr).toContain('limit on file size');
    },
  );

  test('a writable file in a folder that is not is written in place, after a backup elsewhere', (context) => {
    if (!isRoot) context.skip('it takes root to become another user');
    const { node, path, read, list, dir } = project({
      'etc/app.yml': OLD,
      'read.mjs': READER,
      'tmp/.keep': '',
    });
    for (const [name, mode] of [
      ['', 0o755],
      ['etc/app.yml', 0o666],
      ['tmp', 0o777],
    ])
      fs.chmodSync(path(name), mode);
    expect(node('read.mjs', 'etc', 'as-nobody', { env: { TMPDIR: `${dir}/tmp` } })).toMatchObject({
      stdout: 'a\n',
      stderr: expect.stringMatching(/^etc\/app.yml: migrated .* kept as tmp\/dcfg-65534\/\S+\n$/),
    });
    expect([read('etc/app.yml'), list('etc')]).toEqual([`${NEW}n: 1\n`, ['app.yml']]);
    expect(list('tmp/dcfg-65534').map((name) => read(`tmp/dcfg-65534/${name}`))).toEqual([OLD]);
  });
});

describe('real mounts', () => {
  const mounted = (context, mounts) => {
    if (spawnSync('unshare', ['-m', 'mount', '-t', 'tmpfs', 'none', '/mnt']).status !== 0)
      context.skip('unshare -m is not allowed here');
    const folder = project({ 'host.yml': OLD, 'etc/app.yml': OLD, 'read.mjs': READER });
    const result = spawnSync(
      'unshare',
      ['-m', 'sh', '-ec', `${mounts}; "$0" read.mjs etc; ls -A etc`, process.execPath],
      { cwd: folder.dir, encoding: 'utf8' },
    );
    return { ...folder, ...result };
  };

  test('a bind-mounted file is written in place', (context) => {
    const { stdout, read } = mounted(context, 'mount --bind host.yml etc/app.yml');
    expect([stdout, read('host.yml')]).toEqual(['a\napp.yml\napp.yml.v0.bak\n', `${NEW}n: 1\n`]);
  });

  test('a read-only mount is migrated in memory', (context) => {
    const { stdout, stderr, read } = mounted(
      context,
      'mount --bind etc etc; mount -o remount,ro,bind etc',
    );
    expect(stdout).toMatch(/^a\nREAD_ONLY .*file system is read-only.*\napp.yml\n$/);
    expect([stderr.match(/read-only.*memory/g).length, read('etc/app.yml')]).toEqual([1, OLD]);
  });

  test('a full file system is migrated in memory', (context) => {
    const { stdout, stderr } = mounted(
      context,
      'mount -t tmpfs -o size=4k none etc; cp host.yml etc/app.yml',
    );
    expect(stdout).toMatch(/^a\nIO .*disk is full.*\napp.yml\n$/);
    expect(stderr).toContain('disk is full');
  });
});
