import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { app, NEW, OLD } from '../support/app.js';
import { scratch } from '../support/scratch.js';

/** Runs a command dry, applies its diff with no leeway, and then runs it on the old file. Gives both results. */
function patchedAndWritten({ dcfg, dir, read, write }, name, ...args) {
  const old = read(name);
  const { stdout: diff } = dcfg(...args, '--dry-run');
  expect(read(name)).toBe(old);
  const patch = spawnSync('patch', ['-p0', '--binary', '--fuzz=0', '--batch'], {
    cwd: dir,
    input: diff,
  });
  const patched = read(name);
  write(name, old);
  expect([patch.status, dcfg(...args).status, patched === old]).toEqual([0, 0, false]);
  expect(patched).toBe(read(name));
  return diff;
}

describe.skipIf(spawnSync('patch', ['--version']).error)('patch applies the diff', () => {
  test.each([
    ['a byte-order mark', 'a.yml', '\ufefftitle: shop\n'],
    ['a space in the name', 'my sites/a b.yml', OLD],
    ['a quote and a tab in the name', '"é\t.yml', OLD],
    ['CRLF and no last line end', 'a.yml', '# c\r\ntitle: shop'],
  ])('of a file with %s', (_, name, text) => {
    patchedAndWritten(app({ [name]: text }), name, 'migrate', name);
  });

  test.each([
    ['set', 'name', 'x'],
    ['set', 'server.port', '1'],
    ['unset', 'debug'],
  ])('of %s %s, which leaves out a secret nearby', (...args) => {
    const folder = app({ 'app.yml': `${NEW}key: hunter2\ndebug: false\nhosts: []\n` });
    expect(patchedAndWritten(folder, 'app.yml', ...args)).not.toContain('hunter2');
  });

  test('of many changes among repeated lines, and shows only those', () => {
    const item = (i) =>
      `  - on: true\n${i % 2 ? '    old: 1\n' : '    now: 1\n'}    id: ${i % 7}\n`;
    const folder = scratch({
      'a.yml': `version: 0\nlist:\n${Array.from({ length: 600 }, (_, i) => item(i)).join('')}`,
      'm/1_a.mjs':
        "import { rename } from 'dcfg'; export const migrate = [rename('list.*.old', 'now')];",
    });
    const diff = patchedAndWritten(folder, 'a.yml', 'migrate', 'a.yml', '--migrations', 'm');
    expect(diff.match(/^[-+] /gm)).toHaveLength(600);
  });
});

test('a changed secret shows as a change, and as no more', () => {
  const { dcfg } = app({ 'app.yml': 'version: 1\nkey: hunter2\n' });
  expect(dcfg('set', 'key', 'hunter3', '--dry-run').stdout).toBe(
    '--- app.yml\n+++ app.yml\n@@ -1,2 +1,2 @@\n version: 1\n-key: ***\n+key: ***\n',
  );
});

test('a dry run makes no file and no folder', () => {
  const { dcfg, list } = scratch();
  expect([dcfg('set', 'a', '1', '-f', 'new/a.yml', '--dry-run').stdout, list()]).toEqual([
    '--- new/a.yml\n+++ new/a.yml\n@@ -0,0 +1,1 @@\n+a: 1\n',
    [],
  ]);
});

test('sync --check exits with 1 until the file is in sync, and writes nothing', () => {
  const { dcfg, read } = app();
  expect([dcfg('sync', '--check').status, read('app.yml')]).toEqual([1, NEW]);
  expect([dcfg('sync').status, dcfg('sync', '--check').status]).toEqual([0, 0]);
});
