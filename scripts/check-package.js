// Installs the package outside the checkout, from `npm pack` and from git, and uses it as an app would.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const root = process.cwd();
const scratch = mkdtempSync(join(tmpdir(), 'dcfg-package-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const tool = (name) => join(root, 'node_modules/.bin', name);
const versionOf = (name) =>
  `${name}@${JSON.parse(readFileSync(join(root, 'node_modules', name, 'package.json'), 'utf8')).version}`;

function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

const APP = `import { ConfigIO, type Migrations, rename } from 'dcfg';
import { z } from 'zod';

const AppConfig = z.object({
  name: z.string().default('my-app').describe('Shown in the title bar'),
  server: z.object({ port: z.int().default(8080) }),
});

class AppConfigIO extends ConfigIO<z.infer<typeof AppConfig>> {
  fileName = process.argv[2] ?? 'app.yml';
  schema = AppConfig;
  migrations: Migrations = {
    '1_rename_title': [rename('title', 'name')],
    '2_nest_port': (data) => {
      if ('port' in data) data.server = { ...data.server, port: data.port };
      delete data.port;
    },
  };
}

const { name, server } = new AppConfigIO('.').read();
console.log(name, server.port);
`;

const OLD = {
  'old.yml': 'title: a # kept\nport: 1\n',
  'old.toml': 'title = "a" # kept\nport = 1\n',
  'old.json5': '{\n  title: "a", // kept\n  port: 1,\n}\n',
};

/** Runs a build of the app, in a folder with no packages, on an old file of each format. */
function migrates(script) {
  const folder = mkdtempSync(join(scratch, 'run-'));
  for (const [name, text] of Object.entries(OLD)) {
    writeFileSync(join(folder, name), text);
    assert.equal(run(folder, process.execPath, script, name), 'a 1\n');
    assert.match(readFileSync(join(folder, name), 'utf8'), /name\W+a\W+kept/);
  }
}

function use(label, source) {
  const app = join(scratch, label);
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{"private": true}');
  run(
    app,
    'npm',
    'install',
    '--no-audit',
    '--no-fund',
    source,
    ...['zod', 'commander', '@types/node'].map(versionOf),
  );
  writeFileSync(join(app, 'app.mts'), APP);
  copyFileSync(join(root, 'test/types.ts'), join(app, 'types.mts'));
  run(
    app,
    tool('tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    '--types',
    'node',
    'app.mts',
    'types.mts',
  );
  migrates(join(app, 'app.mjs'));
  assert.equal(
    run(
      app,
      process.execPath,
      '-p',
      "require('dcfg').editConfig('a = 1', 'toml', [require('dcfg').rename('a', 'b')])",
    ),
    'b = 1\n',
  );
  for (const args of [['init'], ['new', 'first'], ['migrate', './app.yml'], ['check', '--strict']])
    run(app, join(app, 'node_modules/.bin/dcfg'), ...args);
  for (const [name, ...flags] of [
    ['plain.cjs'],
    ['conditions.cjs', '--conditions=node'],
    ['module.mjs', '--format=esm', '--minify'],
  ]) {
    run(
      app,
      tool('esbuild'),
      'app.mts',
      '--bundle',
      '--platform=node',
      `--outfile=${join(scratch, name)}`,
      ...flags,
    );
    migrates(join(scratch, name));
  }
  console.log(`From ${label}: types, import, require, the command line and bundles work`);
}

const tarball = join(
  scratch,
  run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch).trim().split('\n').at(-1),
);
console.log(run(root, tool('publint'), '--strict', tarball).trim());
run(root, tool('attw'), tarball, '--profile', 'esm-only');
use('npm-pack', tarball);
use('git', `git+${pathToFileURL(root)}`);
