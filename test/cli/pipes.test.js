import { applyPatch } from 'diff';
import { describe, expect, test } from 'vitest';
import { app, NEW, OLD } from '../support/app.js';
import { scratch } from '../support/scratch.js';

test('check - names the place in stdin, whose format is that of the definition', () => {
  const { dcfg } = app();
  expect([
    dcfg('check', '-', { input: 'debug: maybe\n' }),
    dcfg('check', '-', { input: NEW }),
  ]).toMatchObject([
    { status: 1, stdout: expect.stringMatching(/^<stdin>:1:8 debug: /) },
    { status: 0, stdout: '<stdin>: valid\n' },
  ]);
});

test('with no definition, stdin needs --format', () => {
  const { dcfg } = scratch();
  const input = 'a = 1\n';
  expect([
    dcfg('check', '-', { input }),
    dcfg('get', 'a', '-f', '-', '--format', 'toml', { input }),
  ]).toMatchObject([
    { status: 2, stderr: expect.stringContaining('Add --format') },
    { status: 0, stdout: '1\n' },
  ]);
});

describe('migrate -', () => {
  test.each([
    [[], OLD, NEW],
    [[], NEW, NEW],
    [
      [],
      `\ufeff${OLD}pin: "1234"\n`,
      '\ufeff# The title\nname: shop # ours\nkey: "1234"\n\nversion: 1\n',
    ],
    [['--format', 'json'], '{"title": "x"}', '{"version": 1, "name": "x"}'],
  ])('%j prints %j as %j, and touches no file', (args, input, stdout) => {
    const { dcfg, list } = app();
    const files = list();
    expect([dcfg('migrate', '-', ...args, { input }), list()]).toMatchObject([
      { status: 0, stdout },
      files,
    ]);
  });

  test('prints a diff with --dry-run, and nothing for a bad text', () => {
    const { dcfg } = app();
    expect(applyPatch(OLD, dcfg('migrate', '-', '--dry-run', { input: OLD }).stdout)).toBe(NEW);
    expect(dcfg('migrate', '-', { input: 'title: [1]\n' })).toMatchObject({
      status: 1,
      stdout: '',
    });
  });
});

test.each([[['set', 'name', 'x', '-f', '-']], [['sync', '-']], [['migrate', '-', 'app.yml']]])(
  '%j is wrong usage',
  (args) => {
    const { dcfg, list } = app();
    expect([dcfg(...args, { input: OLD }).status, list().includes('-')]).toEqual([2, false]);
  },
);

describe('convert', () => {
  const [YAML, TOML] = ['# About\na: 1\n', '# About\na = 1\n'];

  test.each([
    [['a.yml', '-', '--format', 'toml']],
    [['-', '-', '--format', 'yaml', '--to', 'toml']],
    [['yaml.json', '-', '--format', 'yaml', '--to', 'toml']],
  ])('%j prints the result', (args) => {
    const { dcfg } = scratch({ 'a.yml': YAML, 'yaml.json': YAML });
    expect(dcfg('convert', ...args, { input: YAML })).toMatchObject({ status: 0, stdout: TOML });
  });

  test('writes stdin to a file, and does not guess the format of stdout', () => {
    const { dcfg, read } = scratch();
    dcfg('convert', '-', 'a.toml', '--format', 'yaml', { input: YAML });
    expect([read('a.toml'), dcfg('convert', 'a.toml', '-')]).toMatchObject([
      TOML,
      { status: 2, stderr: expect.stringContaining('Add --to') },
    ]);
  });
});
