import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { applyPatch } from 'diff';
import { describe, expect, test } from 'vitest';
import { app, definition, NEW, OLD } from '../support/app.js';
import { BIN, project, scratch } from '../support/scratch.js';

describe('migrate', () => {
  test('writes the file and a backup, and then has nothing to do', () => {
    const { dcfg, read } = app({ 'app.yml': OLD });
    expect(dcfg('migrate', './app.yml')).toMatchObject({
      status: 0,
      stderr: '',
      stdout:
        'app.yml: migrated from version 0 to 1\n  1_rename\n  The old file is kept as app.yml.v0.bak\n',
    });
    expect([read('app.yml'), read('app.yml.v0.bak'), dcfg('migrate').stdout]).toEqual([
      NEW,
      OLD,
      'app.yml: up to date at version 1\n',
    ]);
  });

  test('--dry-run prints a diff that applies, and --check exits with 1', () => {
    const { dcfg, read } = app({ 'app.yml': OLD });
    expect(applyPatch(OLD, dcfg('migrate', '--dry-run').stdout)).toBe(NEW);
    expect([dcfg('migrate', '--check').status, read('app.yml')]).toEqual([1, OLD]);
  });

  test('--to goes down, and --no-backup keeps none', () => {
    const { dcfg, read, list } = app();
    expect(JSON.parse(dcfg('migrate', '--to', '0', '--no-backup', '--json').stdout)).toMatchObject([
      { from: 1, to: 0, applied: ['1_rename'] },
    ]);
    expect([read('app.yml'), list()]).toEqual([OLD, ['app.yml', 'dcfg.config.mjs', 'm']]);
  });

  test('a diff has no secret, even under its old name, and no control character', () => {
    const { dcfg } = app({ 'app.json5': '{\ntitle: "\x1b[2J",\npin: 1234\n}\n' });
    expect(dcfg('migrate', 'app.json5', '--dry-run').stdout).toMatch(
      /-title: "\\u001b\[2J",\n-pin: \*\*\*\n[\s\S]*\+key: \*\*\*\n/,
    );
    expect(dcfg('migrate', 'app.json5', '--dry-run', '--reveal').stdout).toContain('+key: 1234');
  });

  test('needs no definition with --migrations, and runs no code that lies beside the file', () => {
    const { dcfg, read } = scratch({
      'x/a.toml': 'version = "1.2"\na = 1\n',
      'x/dcfg.config.mjs': 'process.exit(9)',
      'm/1_a.cjs': 'exports.migrate = (d) => { d.b = d.a; delete d.a }',
    });
    expect(dcfg('migrate', 'x/a.toml', '--migrations', 'm', '--version-key', 'v').status).toBe(0);
    expect(read('x/a.toml')).toBe('v = 1\nversion = "1.2"\nb = 1\n');
  });

  test('one bad file stops no other, and the worst result is the exit code', () => {
    const { dcfg, read } = app({
      's/a.yml': OLD,
      's/b.yml': 'a: [',
      's/deep/c.yml': OLD,
      's/d.yml': NEW,
    });
    const { status, stderr } = dcfg('migrate', 's/**/*', 'none.yml');
    expect([status, read('s/a.yml'), read('s/deep/c.yml')]).toEqual([1, NEW, NEW]);
    expect(stderr).toMatch(
      /^s\/b.yml:1:\d+ [\s\S]*none.yml: there is no such file\n5 files: 2 migrated, 2 failed, 1 up to date\n$/,
    );
  });

  test('says why a read-only file cannot be migrated', () => {
    const { dcfg, path } = app({ 'app.yml': OLD });
    chmodSync(path('app.yml'), 0o444);
    expect(dcfg('migrate')).toMatchObject({
      status: 1,
      stderr: 'app.yml: the file is read-only: it has no write permission\n',
    });
  });
});

test('status shows the versions and the pending steps', () => {
  const { dcfg, path } = app({ 'old.yml': OLD, 'new.yml': 'version: 2\n' });
  expect(dcfg('status', 'old.yml')).toMatchObject({
    status: 0,
    stdout: 'old.yml: version 0 of 1, 1 step pending\n  1_rename\n',
  });
  const { status, stdout } = dcfg('status', 'app.yml', 'new.yml', '--json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    [
      { file: path('app.yml'), version: 1, latest: 1, pending: [] },
      { error: { code: 'VERSION_AHEAD' } },
    ],
  ]);
});

describe('init and new', () => {
  test.each(['{"type": "module"}', '{"type": "commonjs"}', '{}'])(
    'a starter works as it is in the package %s, with nothing installed',
    (manifest) => {
      const { dcfg, list, read } = scratch({ 'package.json': manifest });
      expect([dcfg('init', '--stdout').stdout.includes('port: 8080'), list()]).toEqual([
        true,
        ['package.json'],
      ]);
      expect([dcfg('init').status, list()]).toEqual([
        0,
        ['app.yml', 'dcfg.config.mjs', 'migrations', 'package.json'],
      ]);
      expect(dcfg('migrate', './app.yml')).toMatchObject({ status: 0, stderr: '' });
      expect(dcfg('new', '../Split the URL\nthrow 1').stdout).toBe(
        'migrations/1_split_the_url_throw_1.mjs\n',
      );
      expect([dcfg('migrate', './app.yml').status, read('app.yml')]).toEqual([
        0,
        expect.stringContaining('version: 1'),
      ]);
    },
  );

  test('init does not overwrite without --force', () => {
    const { dcfg, read } = app();
    expect([dcfg('init').status, read('app.yml')]).toEqual([1, NEW]);
    expect([dcfg('init', '--force').status, read('app.yml'), read('app.yml.v1.bak')]).toEqual([
      0,
      dcfg('init', '--stdout').stdout,
      NEW,
    ]);
  });

  test('a TypeScript definition is found from a folder below, and gets TypeScript steps', () => {
    const { node, path } = project({
      'dcfg.config.ts': `const n: number = 1; ${definition('a: z.int().default(n)')}`,
      'm/007_a.json': '[]',
      'sub/app.yml': 'a: 2\n',
    });
    const dcfg = (...args) => node(BIN, ...args, { cwd: path('sub') });
    expect([dcfg('new', 'x').stdout, dcfg('migrate').status, dcfg('get', 'a').stdout]).toEqual([
      `${path('m/008_x.mts')}\n`,
      0,
      '2\n',
    ]);
  });
});

describe('usage', () => {
  test.each([
    [['migrat'], /Did you mean migrate/],
    [['migrate', '--dryrun'], /Did you mean --dry-run/],
    [['set', 'a'], /missing required argument/],
    [['migrate', '--to', 'x'], /--to takes a version/],
    [['migrate', '--to', '9'], /no version 9/],
    [['migrate', 'app.yml', '--no-config'], /no definition was found/],
    [['check', '--config', 'none.js'], /none.js: the definition could not be loaded/],
    [['check', '--config', 'm/1_rename.mjs'], /default export must be a ConfigIO/],
    [['status', 'app.yml', '--migrations', 'none'], /migrations folder does not exist/],
  ])('%j exits with 2', (args, message) => {
    const { status, stdout, stderr } = app().dcfg(...args);
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
    expect(stderr).not.toContain('    at ');
  });

  test('--verbose adds the stack, and --version prints the version', () => {
    const { dcfg } = app({ 'app.yml': '[' });
    expect([dcfg('migrate', '--verbose').stderr, dcfg('--version').stdout]).toEqual([
      expect.stringContaining('    at '),
      expect.stringMatching(/^\d+\.\d+\.\d+\n$/),
    ]);
  });

  test('each command has help with an example', () => {
    const { dcfg } = scratch();
    const names = [...dcfg('--help').stdout.matchAll(/^ {2}([a-z]+) .* {2}[A-Z]/gm)].map(
      ([, name]) => name,
    );
    expect(names).toHaveLength(18);
    for (const name of names)
      expect(dcfg(name, '--help').stdout).toContain(`Examples:\n  dcfg ${name}`);
  });

  test('a closed pipe ends it quietly', () => {
    const { dir } = scratch({ 'big.json': JSON.stringify({ l: Array(200_000).fill('x') }) });
    expect(
      spawnSync('sh', ['-c', '"$0" "$1" get --file big.json | head -1', process.execPath, BIN], {
        cwd: dir,
        encoding: 'utf8',
      }),
    ).toMatchObject({ stdout: '{\n', stderr: '' });
  });
});
