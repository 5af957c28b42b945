// npm run check:toolchains [-- NAME ...]
// Runs app/scenario.cjs against the packed package under each runtime, test runner, package manager and bundler.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BUNDLERS, extraTool, minimizeEach } from './bundlers.js';
import {
  APP_FILES,
  appWith,
  dcfgIn,
  folderWith,
  pack,
  pinned,
  ROOT,
  run,
  runChecks,
  tool,
} from './packed.js';

const MOST_BUNDLE_GROWTH = 650_000;
const ENTRIES = ['app.mjs', 'app.cjs'];

const FILES = {
  ...APP_FILES,
  'required.test.cjs': "test('works', () => expect(require('./app.cjs').verdict).toBe('works'));",
  'imported.test.mjs': `import { createRequire } from 'node:module';
    import { ConfigError } from 'dcfg';
    import { verdict } from './app.mjs';
    test('works', () => expect(verdict).toBe('works'));
    test('has one copy', () => expect(createRequire(import.meta.url)('dcfg').ConfigError).toBe(ConfigError));`,
  'bare.mjs': "import { z } from 'zod'; console.log(z);",
  'small.mjs': "import * as dcfg from 'dcfg'; import { z } from 'zod'; console.log(z, dcfg);",
};

const tarball = pack();
const packages = [`dcfg@file:${tarball}`, pinned('zod'), pinned('commander')];
const app = appWith([...packages, pinned('@types/node')], FILES);

const works = (...command) => assert.equal(run(...command), 'works\n');

function runsBoth(folder, ...command) {
  const env = typeof command.at(-1) === 'object' ? command.pop() : {};
  for (const entry of ENTRIES) works(folder, ...command, entry, env);
}

function tsx() {
  runsBoth(app, extraTool('tsx'));
  writeFileSync(join(app, 'typed.mts'), FILES['app.mjs']);
  works(app, extraTool('tsx'), 'typed.mts');
}

function typescript() {
  writeFileSync(join(app, 'compiled.ts'), FILES['app.mjs']);
  writeFileSync(
    join(app, 'scenario.d.cts'),
    'declare function run(given: object): string; export = run;',
  );
  run(
    app,
    tool('tsc'),
    '--strict',
    '--module',
    'node16',
    '--target',
    'es2022',
    '--types',
    'node',
    'compiled.ts',
  );
  assert.match(readFileSync(join(app, 'compiled.js'), 'utf8'), /require\("dcfg"\)/);
  works(app, process.execPath, 'compiled.js');
}

function jest() {
  const command = [app, extraTool('jest'), '--cacheDirectory', folderWith()];
  run(...command, 'required');
  run(...command, 'imported', { NODE_OPTIONS: '--experimental-vm-modules' });
}

function vitest() {
  for (const pool of ['forks', 'vmThreads'])
    run(app, tool('vitest'), 'run', 'imported', '--globals', `--pool=${pool}`);
}

function yarn() {
  const folder = folderWith({ ...FILES, 'package.json': '{}', 'yarn.lock': '' });
  const env = {
    YARN_NODE_LINKER: 'pnp',
    YARN_GLOBAL_FOLDER: folderWith(),
    YARN_ENABLE_TELEMETRY: '0',
    YARN_NPM_REGISTRY_SERVER: run(ROOT, 'npm', 'config', 'get', 'registry').trim(),
  };
  run(folder, extraTool('yarn'), 'add', ...packages, env);
  runsBoth(folder, extraTool('yarn'), 'node', env);
  for (const command of ['init', 'check']) run(folder, extraTool('yarn'), 'dcfg', command, env);
}

function pnpm() {
  const folder = folderWith({ ...FILES, 'package.json': '{}' });
  run(folder, extraTool('pnpm'), 'add', '--store-dir', folderWith(), ...packages);
  runsBoth(folder, process.execPath);
  for (const command of ['init', 'check']) dcfgIn(folder)(command);
}

let starter;

/** An app that began with `dcfg init`, and has since had a step written to its folder. */
function starterApp() {
  if (starter) return starter;
  starter = appWith(packages, {
    'start.mjs':
      "import Config from './dcfg.config.mjs'; console.log(new Config('.').read().name);",
  });
  const dcfg = dcfgIn(starter);
  dcfg('init');
  dcfg('new', 'rename title');
  const step = readdirSync(join(starter, 'migrations')).find((name) => name.startsWith('1_'));
  writeFileSync(
    join(starter, 'migrations', step),
    "import { rename } from 'dcfg'; export const migrate = [rename('title', 'name')];",
  );
  return starter;
}

function sizeOf(script) {
  const files = readdirSync(dirname(script), { recursive: true }).map((name) =>
    join(dirname(script), name),
  );
  return files.reduce((sum, file) => sum + (statSync(file).isFile() ? statSync(file).size : 0), 0);
}

/** These two write files as they found them. */
const UNMINIFIED = ['rollup', 'nft'];

async function bundles(name, bundle) {
  for (const entry of ENTRIES) works(folderWith(), process.execPath, await bundle(app, entry));
  const home = folderWith({ 'app.yml': 'title: works # kept\n' });
  works(home, process.execPath, await bundle(starterApp(), 'start.mjs'));
  assert.match(readFileSync(join(home, 'app.yml'), 'utf8'), /^name: works # kept\n/m);

  const small = await bundle(app, 'small.mjs');
  // The names of the variables that jiti reads outlast minifying.
  const holdsJiti = readdirSync(dirname(small), { recursive: true }).some((file) =>
    /jiti/.test(file),
  );
  assert.ok(!holdsJiti && !readFileSync(small, 'utf8').includes('JITI_'), 'jiti is in the bundle');
  if (UNMINIFIED.includes(name)) return undefined;
  const growth = sizeOf(small) - sizeOf(await bundle(app, 'bare.mjs'));
  assert.ok(growth <= MOST_BUNDLE_GROWTH, `dcfg adds ${growth} bytes`);
  return `dcfg adds ${Math.round(growth / 1000)} kB`;
}

/** The tests of what an app's bundle has. */
const LIBRARY_TESTS = 'definition edit formats layers migrate read schema store templates write';

/** webpack's minimizer changes the meaning of some code, in silence and on any line. So the tests run on its output. */
async function webpackTests() {
  const copy = folderWith();
  for (const name of ['bin', 'dist', 'test', 'package.json', 'vitest.config.js'])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  await minimizeEach(join(ROOT, 'dist'), join(copy, 'dist'));
  run(copy, tool('vitest'), 'run', ...LIBRARY_TESTS.split(' ').map((name) => `test/${name}/`));
}

await runChecks({
  node: () => runsBoth(app, process.execPath),
  bun: () => runsBoth(app, extraTool('bun')),
  deno: () => runsBoth(app, extraTool('deno'), 'run', '--allow-all', { DENO_NO_UPDATE_CHECK: '1' }),
  tsx,
  typescript,
  jest,
  vitest,
  yarn,
  pnpm,
  ...Object.fromEntries(
    Object.entries(BUNDLERS).map(([name, bundle]) => [name, () => bundles(name, bundle)]),
  ),
  'webpack-tests': webpackTests,
});
