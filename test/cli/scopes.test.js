import { describe, expect, test } from 'vitest';
import { definition } from '../support/app.js';
import { BIN, dedent, project } from '../support/scratch.js';

const BODY = "name: z.string().default('app'), port: z.int().default(80)";
const STEP = "import { rename } from 'dcfg'; export const migrate = [rename('title', 'name')];";
const SHOP = `import { Command } from 'commander'; import { configCommand } from 'dcfg/commander'; import Config from './dcfg.config.mjs';
  await new Command('shop').addCommand(configCommand(new Config('.'))).parseAsync();`;

function shop(options, files) {
  return project({
    'dcfg.config.mjs': definition(BODY, options),
    'm/1_rename.mjs': STEP,
    'shop.mjs': SHOP,
    ...files,
  });
}

describe.each([
  ['dcfg', [BIN]],
  ["an app's own command", ['shop.mjs', 'config']],
])('%s with scopes', (_, program) => {
  const scoped = (files) => {
    const folder = shop(
      "envPrefix: 'APP', scopes: { system: 'etc/app.toml', user: 'home/app.yml' }",
      files,
    );
    return { ...folder, run: (...args) => folder.node(...program, ...args) };
  };

  test('status and migrate cover each file that is there, unless a scope is named', () => {
    const { run, read } = scoped({ 'etc/app.toml': 'title = "a"\n', 'home/app.yml': 'title: b\n' });
    expect(run('migrate', '--scope', 'user').status).toBe(0);
    expect(run('status')).toMatchObject({
      status: 0,
      stdout: dedent`
        etc/app.toml: version 0 of 1, 1 step pending
          1_rename
        home/app.yml: version 1 of 1, up to date
      `,
    });
    expect(JSON.parse(run('migrate', '--json').stdout)).toMatchObject([
      {
        scope: 'system',
        changes: [{ kind: 'moved', from: 'title', path: 'name', step: '1_rename' }],
      },
      { scope: 'user', changes: [] },
    ]);
    expect(read('etc/app.toml')).toContain('name = "a"');
  });

  test('check lists each issue once, under its file', () => {
    const { run } = scoped({
      'home/app.yml': 'version: 1\nport: x\n',
      'app.yml': 'version: 1\nport: 1\n',
    });
    const { status, stdout } = run('check', '--json', { env: { APP_PROT: '1' } });
    expect([status, JSON.parse(stdout)]).toMatchObject([
      1,
      [
        { scope: 'user', ok: false, issues: [{ path: 'port', line: 2 }] },
        { scope: 'main', ok: true, issues: [{ variable: 'APP_PROT' }] },
      ],
    ]);
    expect([run('check', '--scope', 'main').status, run('check', 'home/app.yml').status]).toEqual([
      0, 1,
    ]);
  });

  test('set creates the file of a scope, which explain and path then name', () => {
    const { run, read, path } = scoped();
    expect([
      run('set', 'port', '1', '--scope', 'user').stderr,
      read('home/app.yml'),
      run('explain', 'port').stdout,
      run('path', '--scope', 'user').stdout,
    ]).toEqual([
      '',
      expect.stringContaining('port: 1\n'),
      expect.stringMatching(/^port {2}1 {2}home\/app.yml:\d \(user\)\n$/),
      `${path('home/app.yml')}\n`,
    ]);
    expect(run('check', 'typo.yml', '--scope', 'user').status).toBe(1);
    expect(run('get', '--scope', 'usr')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('system, user and main'),
    });
  });
});

describe('the file that a command picks', () => {
  test('has one of the other names in the working folder, in its own format', () => {
    const { dcfg } = shop("appName: 'dcfg-test-none', otherNames: ['app.toml', 'app.json']", {
      'app.toml': 'port = 1\n',
      'app.json': '{}',
    });
    expect(dcfg('get', 'port').stdout).toBe('1\n');
    expect(dcfg('check').stdout).toMatch(/^app.json: warning: it is ignored/);
  });

  test('is found in a folder above with searchUp', () => {
    const { node, path } = shop('searchUp: true', { 'app.yml': '', 'a/b/.keep': '' });
    expect(node(BIN, 'path', { cwd: path('a/b') }).stdout).toBe(`${path('app.yml')}\n`);
  });
});

describe('migrate', () => {
  test('counts a current file that has an old key, and moves that', () => {
    const { dcfg, read } = shop('', { 'app.yml': 'version: 1\ntitle: a\n' });
    expect([
      dcfg('migrate', '--check').status,
      dcfg('status').stdout,
      dcfg('migrate').stdout,
    ]).toEqual([
      1,
      'app.yml: version 1 of 1, old keys to move\n',
      'app.yml: migrated\n  old keys of 1_rename\n    moved title to name\n  The old file is kept as app.yml.v1.bak\n',
    ]);
    expect(read('app.yml')).toBe('version: 1\nname: a\n');
  });

  test('with no stamp, counts a file whose data would change', () => {
    const { dcfg } = shop('versionKey: false', { 'old.yml': 'title: a\n', 'new.yml': 'name: a\n' });
    expect(dcfg('migrate', '*.yml', '--check')).toMatchObject({
      status: 1,
      stdout: 'new.yml: up to date\nold.yml: behind, with 1 step pending\n',
    });
  });

  test("lists what a step changes, calls the app's onMigrate, and says the rest once", () => {
    const { dcfg } = shop("backup: false, onMigrate: ({ to }) => console.error('hook', to)", {
      'app.yml': 'title: a\nport: 1\n',
      'm/2_port.mjs': 'export const migrate = (data) => { data.port += 1 };',
    });
    expect(dcfg('migrate')).toMatchObject({
      stdout: 'app.yml: migrated from version 0 to 2\n  1_rename\n  2_port\n    changed port\n',
      stderr: 'hook 2\n',
    });
  });

  test('--force writes in spite of an error in a key that no step touches', () => {
    const { dcfg, read } = shop('', { 'app.yml': 'title: a\nport: x\n' });
    expect([dcfg('migrate').status, dcfg('migrate', '--force').status, read('app.yml')]).toEqual([
      1,
      0,
      expect.stringContaining('name: a\nport: x\n'),
    ]);
  });
});
