import { symlinkSync } from 'node:fs';
import { relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { app, NEW, OLD } from '../support/app.js';
import { BIN, scratch } from '../support/scratch.js';

describe('a glob', () => {
  const NAMES = [
    'data/a.yml',
    'data/a.yml.v0.bak',
    'data/.a.yml.dcfg-x1.tmp',
    'data/.a.yml.dcfg-lock/holder',
    'data/node_modules/p/b.yml',
    'data/[eu-west]/c.yml',
    'data/e/not.yml',
    'data/old (2)/d (copy).yml',
    'elsewhere/x.txt',
  ];

  test.each([
    ['~/data/*', ['a.yml']],
    ['../data/{.,}*', ['a.yml']],
    ['../*/a.yml.v0.bak', []],
    ['DIR/data/**', ['[eu-west]/c.yml', 'a.yml', 'e/not.yml', 'old (2)/d (copy).yml']],
    ['../data/*/*/*', []],
    ['{../data,none}/*/*/*', []],
    ['../data/node_modules/*/*', ['node_modules/p/b.yml']],
    ['../data/[eu-west]/*.yml', ['[eu-west]/c.yml']],
    ['../**/[eu-west]/*.yml', ['[eu-west]/c.yml']],
    ['../data/[a-f]/*.yml', ['e/not.yml']],
    ['../d*/old (2)/d (c*).yml', ['old (2)/d (copy).yml']],
    ['../data/{a.yml,e/*}', ['a.yml', 'e/not.yml']],
    ['../data/!(e)/*.y?(a)ml', ['[eu-west]/c.yml', 'old (2)/d (copy).yml']],
    ['../data/old ({1..3})/*', ['old (2)/d (copy).yml']],
    ['../data/\\[e*/*', ['[eu-west]/c.yml']],
    ['../data/\\{a,b\\}*', []],
  ])('%s matches %j', (pattern, names) => {
    const { node, dir, path } = scratch(Object.fromEntries(NAMES.map((name) => [name, 'a: 1\n'])));
    const { stdout } = node(BIN, 'check', pattern.replace('DIR', dir), '--json', {
      cwd: path('elsewhere'),
      env: { HOME: dir, USERPROFILE: dir },
    });
    const results = JSON.parse(stdout);
    expect(
      results
        .filter(({ ok }) => ok)
        .map(({ file }) => relative(path('data'), file).replaceAll('\\', '/')),
    ).toEqual(names);
    if (names.length === 0) expect(results).toMatchObject([{ error: { code: 'NOT_FOUND' } }]);
  });

  test('follows links to files and folders', () => {
    const { dcfg, path } = scratch({ 'real/a.yml': '', 'in/x.txt': '' });
    symlinkSync(path('real'), path('in/folder'));
    symlinkSync(path('real/a.yml'), path('in/b.yml'));
    const files = (pattern) =>
      JSON.parse(dcfg('check', pattern, '--json').stdout).map(({ file }) => file);
    expect([files('in/*/*.yml'), files('in/**/*.yml')]).toEqual([
      [path('in/folder/a.yml')],
      [path('in/b.yml'), path('in/folder/a.yml')],
    ]);
  });

  test('does not go round links that lead to each other', () => {
    const { dcfg, path } = scratch({ 'in/a/a.yml': '', 'in/b/b.yml': '' });
    symlinkSync(path('in/b'), path('in/a/to-b'));
    symlinkSync(path('in/a'), path('in/b/to-a'));
    symlinkSync(path('in'), path('in/a/up'));
    expect(JSON.parse(dcfg('check', 'in/**', '--json').stdout).map(({ file }) => file)).toEqual(
      ['a/a.yml', 'a/to-b/b.yml', 'b/b.yml', 'b/to-a/a.yml'].map((name) => path(`in/${name}`)),
    );
  });

  test('is refused if its braces ask for too many searches', () => {
    const { status, stderr } = scratch().dcfg('check', '{1..99}/{1..99}/*.yml');
    expect([status, stderr]).toEqual([1, expect.stringContaining('more than 1000 alternatives')]);
  });
});

test("--format wins over a known extension that is not the definition's", () => {
  const { dcfg, read } = app({ 'a.json': 'title = "x"\n' });
  expect([dcfg('migrate', 'a.json', '--format', 'toml').status, read('a.json')]).toEqual([
    0,
    expect.stringContaining('name = "x"\n'),
  ]);
});

test.each([
  [['get', 'name', 'app.yml'], 2],
  [['get', 'app.yml'], 1],
  [['set', 'app.yml', 'name', 'x'], 2],
  [['edit', 'app.yml'], 2],
])('%j points to --file', (args, status) => {
  const { dcfg, read } = app();
  expect([dcfg(...args), read('app.yml')]).toMatchObject([
    { status, stderr: expect.stringContaining('--file app.yml') },
    NEW,
  ]);
});

test('a usage error does not repeat a value', () => {
  const { dcfg } = app();
  for (const args of [['-Xunter2'], ['--hunter2'], ['my', 'hunter2']])
    expect(dcfg('set', 'key', ...args).stderr).not.toContain('unter2');
});

test('migrate leaves alone the backups that a shell has expanded a wildcard to', () => {
  const { dcfg, read } = app({ 'app.yml.v0.bak': OLD });
  expect([dcfg('migrate', 'app.yml', 'app.yml.v0.bak').status, read('app.yml.v0.bak')]).toEqual([
    0,
    OLD,
  ]);
});
