import { expect, test } from 'vitest';
import { app } from '../support/app.js';
import { scratch } from '../support/scratch.js';

test('beside an existing file it says --force, and writes no starter', () => {
  const { dcfg, list, read } = scratch({ 'app.yml': 'mine: 1\n' });
  expect([dcfg('init'), list()]).toMatchObject([
    { status: 1, stdout: '', stderr: expect.stringContaining('--force') },
    ['app.yml'],
  ]);
  expect([dcfg('init', '--force').status, read('app.yml.v0.bak')]).toEqual([0, 'mine: 1\n']);
});

test.each([
  ['the folder of the file is a file', 'taken/app.yml'],
  ['the extension names no format', 'new/app.conf'],
  ['the format cannot be written', 'new/app.junk'],
])('it leaves nothing behind when %s', (_, file) => {
  const { dcfg, list } = scratch({ taken: '' });
  expect([dcfg('init', file).status > 0, list()]).toEqual([true, ['taken']]);
});

test.each([
  [[], 'app.toml'],
  [['app.conf'], 'app.conf'],
])('--format holds for the starter of %j from then on', (args, file) => {
  const { dcfg, read } = scratch();
  expect([
    dcfg('init', ...args, '--format', 'toml').status,
    dcfg('get', 'server.port').stdout,
  ]).toEqual([0, '8080\n']);
  expect(read(file)).toContain('port = 8080');
});

test.each([['init', '--force'], ['sync']])(
  'after %s --commented, a default is still a default',
  (...args) => {
    const { dcfg, read } = app();
    expect([
      dcfg(...args, '--commented').status,
      read('app.yml'),
      dcfg('explain', 'server.port').stdout,
    ]).toEqual([0, expect.stringMatching(/# +port: 80\n/), 'server.port  80  default\n']);
  },
);
