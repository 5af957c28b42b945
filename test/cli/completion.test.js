import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { delimiter } from 'node:path';
import { describe, expect, test } from 'vitest';
import { definition } from '../support/app.js';
import { BIN, project } from '../support/scratch.js';

const ODD = ['a $(touch ran) `touch ran`', "b it's", 'c*', '!d"'];
const BODY = `level: z.enum(['debug', 'info']).default('info').describe('How much\\n$(touch ran)'), quiet: z.boolean().optional(),
  odd: z.enum(${JSON.stringify(ODD)}).optional(), tags: z.array(z.enum(['red', 'green'])).optional(), log: field.path().optional(),
  sites: z.record(z.string(), z.object({ url: z.string() })).optional(), tokens: z.record(z.string(), z.string()).meta({ secret: true }).optional(),
  db: z.union([z.object({ type: z.literal('pg'), host: z.string() }), z.object({ type: z.literal('lite') })]).optional(),
  tree: (() => { const Tree = z.object({ get kid() { return Tree.optional() } }); return Tree.optional() })()`;
const SHOP = `import { Command } from 'commander'; import { configCommand, configOptions } from 'dcfg/commander'; import Config from './dcfg.config.mjs';
  const [io, shop] = [new Config('.'), new Command('shop')];
  configOptions(shop.addCommand(configCommand(io).name('settings')).command('serve'), io);
  await shop.parseAsync();`;

function shop() {
  const folder = project({
    'dcfg.config.mjs': definition(BODY),
    'm/README.md': '',
    'app.yml': 'sites: {home: {url: x}}\ntokens: {hunter2: x}\n',
    'other file.toml': '[t]\nq = 1\n',
    'shop.mjs': SHOP,
    'bin/dcfg': `#!/bin/sh\nexec '${process.execPath}' '${BIN}' "$@"\n`,
    'bin/shop': `#!/bin/sh\nexec '${process.execPath}' shop.mjs "$@"\n`,
  });
  for (const name of ['dcfg', 'shop']) chmodSync(folder.path(`bin/${name}`), 0o755);
  const env = {
    ...process.env,
    HOME: folder.dir,
    PATH: folder.path('bin') + delimiter + process.env.PATH,
  };
  const shell = (name, ...args) =>
    spawnSync(name, args, { cwd: folder.dir, env, encoding: 'utf8' });
  return { ...folder, shell };
}

const has = (shell) => process.platform !== 'win32' && !spawnSync(shell, ['--version']).error;

test.each([
  ['dcfg mi', ['migrate']],
  ['dcfg sync --no-', ['--no-add', '--no-prune', '--no-config']],
  ['dcfg --format=t', ['--format=toml']],
  ['dcfg get db', ['db', 'db.type', 'db.host']],
  ['dcfg explain sites.', ['sites.home', 'sites.home.url']],
  ['dcfg set sites.new.', ['sites.new.url']],
  ['dcfg unset t', ['tags', 'tokens', 'tree', 'tree.kid']],
  ['dcfg get --no-config -f other\\ file.toml ', ['t', 't.q']],
  ['dcfg set --dry-run LEVEL ', ['debug', 'info']],
  ['dcfg set db.type ', ['pg', 'lite']],
  ['dcfg set quiet ', ['true', 'false']],
  ['dcfg set tags red,', ['red,green']],
  ['dcfg set log ', ['files']],
  ['dcfg check a.yml ', ['files']],
  ['dcfg get level ', []],
])('after "%s" come %j', (line, words) => {
  const { stdout } = shop().dcfg('completion', 'zsh', { env: { DCFG_LINE: line } });
  expect(stdout.match(/(?<=^word\t)[^\t]*|^files$/gm) ?? []).toEqual(words);
});

describe.skipIf(!has('bash'))('bash', () => {
  /** The words that bash makes of what is offered, once it has followed `kept`. */
  const complete = ({ shell }, load, line, end, kept = '') =>
    shell(
      'bash',
      '-c',
      `eval "$(${load} completion bash)"; COMP_LINE=$1 COMP_POINT=\${#1} COMP_WORDS=(\${1%% *})
      "_\${COMP_WORDS}_complete" "$COMP_WORDS" "$2"
      for word in "\${COMPREPLY[@]}"; do eval "printf '%s\\n' $3$word"; done`,
      'bash',
      line,
      end,
      kept,
    )
      .stdout.split('\n')
      .slice(0, -1);

  test('what a schema names stays text', () => {
    const folder = shop();
    expect([complete(folder, 'dcfg', 'dcfg set odd ', ''), folder.list().includes('ran')]).toEqual([
      ODD,
      false,
    ]);
  });

  test("completes an app's mounted command, and its flags", () => {
    const folder = shop();
    expect([
      complete(folder, 'shop settings', 'shop settings set le', 'le'),
      complete(folder, 'shop settings', 'shop serve --level=d', 'd', '--level='),
    ]).toEqual([['level'], ['--level=debug']]);
  });
});

test.skipIf(!has('fish'))('fish gets values as text, and files', () => {
  const { shell, list } = shop();
  const script =
    "dcfg completion fish | source; complete -C 'dcfg set odd '; complete -C 'dcfg check oth'";
  expect([
    shell('fish', '-Nc', script).stdout.trim().split('\n').sort(),
    list().includes('ran'),
  ]).toEqual([[...ODD, 'other file.toml'].sort(), false]);
});

test.skipIf(!has('zsh'))('zsh is given each word with its description', () => {
  const script = `compdef() { }; _describe() { print -rl -- "\${(@P)2}" }; eval "$(dcfg completion zsh)"
    words=(dcfg get le) CURRENT=3 PREFIX=le; _dcfg_complete`;
  expect(shop().shell('zsh', '-fc', script).stdout).toBe('level:How much $(touch ran)\n');
});

test('another shell is wrong usage', () => {
  expect(shop().dcfg('completion', 'csh')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('bash, zsh and fish'),
  });
});
