// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseConfig } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { app, NEW, OLD } from '../support/app.js';
import { dedent, scratch } from '../support/scratch.js';

test('check lists every issue with its frame; --strict fails on warnings', () => {
  const { dcfg } = app({ 'bad.yml': 'server:\n  port: 80a\nnme: x\n', 'odd.yml': 'nme: x\n' });
  expect(dcfg('check', 'bad.yml')).toMatchObject({
    status: 1,
    stdout: dedent`
      bad.yml:2:9 server.port: expected a number of at most 65535, found "80a"
        1 | server:
        2 |   port: 80a
          |         ^^^
      bad.yml:3:1 warning: unknown key "nme". Did you mean "name"?
        2 |   port: 80a
        3 | nme: ***
          | ^^^
    `,
  });
  expect([
    dcfg('check').status,
    dcfg('check', 'odd.yml').status,
    dcfg('check', 'odd.yml', '--strict').status,
    dcfg('check', 'bad.yml', '--no-config').status,
  ]).toEqual([0, 0, 1, 0]);
  expect(JSON.parse(dcfg('check', 'bad.yml', '--json').stdout)).toMatchObject([
    { ok: false, issues: [{ line: 2 }, { line: 3 }] },
  ]);
});

test('get prints a scalar bare, and masks a secret', () => {
  const { dcfg } = app({ 'app.yml': `${NEW}key: hunter2\nwait: 1m\nhosts: [a]\n` });
  const get = (...args) => dcfg('get', ...args).stdout;
  expect(
    [
      get('name'),
      get('server.max_conns'),
      get('wait'),
      get('hosts.0'),
      get('version'),
      get('name', '--json'),
      get('key'),
      get('key', '--reveal'),
    ].join(''),
  ).toBe('shop\n5\n60000\na\n1\n"shop"\n***\nhunter2\n');
  expect(JSON.parse(get())).toMatchObject({ key: '***', server: { port: 80 } });
  expect(dcfg('get', 'server.prot')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('Did you mean "server.port"?'),
  });
});

describe('set', () => {
  test.each([
    [['server.port', '90'], '\nserver:\n  port: 90\n'],
    [['debug', 'off'], 'debug: false\n'],
    [['hosts', 'a,1'], '\nhosts:\n  - a\n  - "1"\n'],
    [['wait', '90s'], 'wait: 90s\n'],
    [['key', '007'], 'key: "007"\n'],
    [['key', '-', { input: 'a: b\n' }], 'key: "a: b"\n'],
    [['server', '{"port": 1}'], '\nserver:\n  port: 1\n'],
  ])('%j changes one value', (args, added) => {
    const { dcfg, read, path } = app();
    chmodSync(path('app.yml'), 0o600);
    expect([dcfg('set', ...args).stderr, read('app.yml')]).toEqual(['', NEW + added]);
  });

  test.each([
    [['server.port', '70000'], /at most 65535, found 70000/],
    [['nme', 'x'], /Did you mean "name"/],
    [['version', '0'], /migration/],
    [['hosts.3', 'x'], /no list/],
    [['wait', 'soon'], /a duration/],
  ])('%j is refused', (args, message) => {
    const { dcfg, read } = app();
    expect([dcfg('set', ...args), read('app.yml')]).toMatchObject([
      { status: 1, stderr: expect.stringMatching(message) },
      NEW,
    ]);
  });

  test('repairs bad keys one at a time, and warns of a variable that overrides', () => {
    const { dcfg, read } = app({ 'app.yml': 'version: 1\ndebug: maybe\nserver: {PORT: x} # c\n' });
    expect(dcfg('set', 'debug', 'no')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('warning: server.port'),
    });
    expect(dcfg('set', 'server.port', '1', { env: { APP_SERVER_PORT: '2' } })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('APP_SERVER_PORT overrides it'),
    });
    expect(read('app.yml')).toBe('version: 1\ndebug: false\nserver: {PORT: 1} # c\n');
  });

  test('works with no definition, as do get and unset', () => {
    const { dcfg, read } = scratch({ 'a.toml': 'v = "1" # c\nf = 1.10\nl = [1]\n' });
    for (const args of [
      ['set', 'v', '2'],
      ['set', 't.n', '-3'],
      ['set', 'l.1', 'true'],
      ['set', 't.s', '4', '--string'],
      ['unset', 'l.0'],
    ])
      expect(dcfg(...args, '--file', 'a.toml').stderr).toBe('');
    expect([
      read('a.toml'),
      dcfg('get', 'f', '-f', 'a.toml').stdout,
      dcfg('set', 'v.x', '1', '-f', 'a.toml').status,
    ]).toEqual(['v = "2" # c\nf = 1.10\nl = [true]\n\n[t]\nn = -3\ns = "4"\n', '1.10\n', 1]);
  });
});

test('unset removes a key, known or not', () => {
  const { dcfg, read } = app({ 'app.yml': `${NEW}typo: 1\n` });
  expect(['name', 'typo', 'debug', 'nope'].map((key) => dcfg('unset', key).status)).toEqual([
    0, 0, 0, 1,
  ]);
  expect(read('app.yml')).toBe('version: 1\n');
});

test('explain, path, schema and docs describe the config', () => {
  const { dcfg, path } = app();
  expect(dcfg('explain', 'server', { env: { APP_SERVER_PORT: '1' } }).stdout).toBe(
    'server.maxConns  5  default\nserver.port      1  env APP_SERVER_PORT\n',
  );
  expect(JSON.parse(dcfg('explain', 'name', '--json').stdout)).toEqual([
    { path: 'name', value: 'shop', source: 'file', file: path('app.yml'), line: 2 },
  ]);
  expect([dcfg('explain', 'nope').status, dcfg('path').stdout]).toEqual([
    1,
    `${path('app.yml')}\n`,
  ]);
  expect(JSON.parse(dcfg('schema', '--target', 'draft-07').stdout).$schema).toContain('draft-07');
  expect(dcfg('docs').stdout).toContain(
    '| `name` | text | `"app"` | `APP_NAME` | The \\| name |\n',
  );
});

test('sync adds and prunes, or shows that it would', () => {
  const { dcfg, read } = app({ 'app.yml': `${NEW}typo: 1\n` });
  expect([dcfg('sync', '--dry-run').stdout, read('app.yml')]).toEqual([
    expect.stringContaining('+debug: true'),
    `${NEW}typo: 1\n`,
  ]);
  expect([dcfg('sync', '--no-add').stdout, read('app.yml')]).toEqual([
    expect.stringContaining('  - typo\n'),
    NEW,
  ]);
  expect(JSON.parse(dcfg('sync', '--no-prune', '--json').stdout).added).toContain('server.port');
});

test('restore lists backups and puts one back, keeping what it replaces', () => {
  const { dcfg, read } = app({ 'app.yml': OLD });
  expect(dcfg('restore').status).toBe(1);
  dcfg('migrate');
  expect(dcfg('restore', '--list').stdout).toMatch(/^app.yml.v0.bak +version 0 +\d{4}-/);
  expect([dcfg('restore').status, read('app.yml'), read('app.yml.v1.bak')]).toEqual([0, OLD, NEW]);
  expect([dcfg('restore', 'v7').status, dcfg('restore', 'v1').status, read('app.yml')]).toEqual([
    1,
    0,
    NEW,
  ]);
});

describe('edit', () => {
  const edit = (script, name = "it's $(here).yml") => {
    const folder = app({ [name]: NEW, 'editor.sh': script });
    return {
      ...folder.dcfg('edit', '--file', name, { env: { VISUAL: '', EDITOR: 'sh editor.sh' } }),
      text: folder.read(name),
    };
  };

  test('installs a valid edit', () => {
    expect(edit('echo "debug: no" >> "$1"')).toMatchObject({
      status: 0,
      text: `${NEW}debug: no\n`,
    });
  });

  test('keeps a backup of a file that is emptied', () => {
    const { dcfg, read } = app({ 'editor.sh': ': > "$1"' });
    const { stderr } = dcfg('edit', { env: { VISUAL: 'sh editor.sh' } });
    expect([stderr, read('app.yml'), read('app.yml.v1.bak')]).toEqual([
      expect.stringContaining('kept as app.yml.v1.bak'),
      '',
      NEW,
    ]);
  });

  test.each([
    ['is invalid', 'echo "debug: maybe" >> "$1"', NEW],
    ['is given up', 'echo "debug: maybe" >> "$1"; exit 1', NEW],
    [
      "meets another's save",
      'echo "debug: no # maybe" >> "$1"; echo "# theirs" >> other.yml',
      `${NEW}# theirs\n`,
    ],
  ])('keeps an edit that %s', (_, script, text) => {
    const result = edit(script, 'other.yml');
    const [, kept] = /kept in (.*)/.exec(result.stderr);
    expect([result.status, result.text, readFileSync(kept, 'utf8')]).toEqual([
      1,
      text,
      expect.stringContaining('maybe'),
    ]);
    rmSync(dirname(kept), { recursive: true });
  });
});

describe('convert', () => {
  const YAML =
    '# Header\n\n# About name\nname: a # after\nserver:\n  # About port\n  port: 80\nlist:\n  # First\n  - id: 1\n\n# Footer\n';

  test('carries data and comments between every pair of formats', () => {
    const { dcfg, read } = scratch({ 'start.yml': YAML });
    const formats = ['yaml', 'toml', 'jsonc', 'json5', 'json'];
    for (const from of formats) {
      dcfg('convert', 'start.yml', `${from}.${from}`);
      for (const to of formats.filter((each) => each !== from)) {
        expect(dcfg('convert', `${from}.${from}`, `${from}-to.${to}`).status).toBe(0);
        expect(parseConfig(read(`${from}-to.${to}`), to)).toEqual(parseConfig(YAML, 'yaml'));
      }
      if (from !== 'json' && from !== 'yaml')
        expect(read(`${from}-to.yaml`).replaceAll('\n\n', '\n')).toBe(
          YAML.replaceAll('\n\n', '\n'),
        );
    }
  });

  test('goes by the schema, and shows no secret in a syntax error', () => {
    const { dcfg, read } = app({
      'a.yml': 'version: 1\nname: 3.10\n',
      'bad.yml': 'key: "hunter2\n',
    });
    expect([dcfg('convert', 'a.yml', 'a.toml').status, read('a.toml')]).toEqual([
      0,
      'version = 1\nname = "3.10"\n',
    ]);
    const { status, stderr } = dcfg('convert', 'bad.yml', 'bad.toml');
    expect([status, stderr.includes('hunter2')]).toEqual([1, false]);
  });

  test('names what the target cannot hold, and does not overwrite', () => {
    const { dcfg, path, read } = scratch({
      'a.yml': '# c\na: null\nb: !tag x\n',
      'a.junk': '{\n  # c\n  s: (set) [1], d: (date) "2024-03-04"\n}',
    });
    expect([dcfg('convert', 'a.yml', 'a.toml'), existsSync(path('a.toml'))]).toMatchObject([
      {
        status: 1,
        stderr: expect.stringMatching(/2:1 a: toml has no null\n.*3:1 b: toml has no tags/),
      },
      false,
    ]);
    expect(dcfg('convert', 'a.yml', 'a.json', '--lossy')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('1 comment could not be carried over'),
    });
    expect([
      dcfg('convert', 'a.junk', 'a.yml').status,
      dcfg('convert', 'a.junk', 'a.yml', '--force').status,
    ]).toEqual([1, 0]);
    expect(read('a.yml')).toBe('# c\ns:\n  - 1\nd: "2024-03-04T00:00:00Z"\n');
  });
});
