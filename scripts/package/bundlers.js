// Each bundler as a function that bundles an app's entry for Node, fails on any warning, and gives the script to run.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as rolldown from 'rolldown';
import { folderWith, ROOT, run } from './packed.js';

const TOOLS = join(ROOT, '.ci/toolchains');
if (!existsSync(join(TOOLS, 'node_modules'))) run(TOOLS, 'npm', 'ci', '--no-audit', '--no-fund');
const load = createRequire(join(TOOLS, 'package.json'));

/** A command of the tools' own install. */
export const extraTool = (name) => join(TOOLS, 'node_modules/.bin', name);

/** Rollup remarks on zod's comments, and on cycles, such as a part that needs the core that loads it. */
function refuseWarnings({ code, message }) {
  if (code !== 'CIRCULAR_DEPENDENCY' && !/[\\/]zod[\\/]/.test(message)) throw new Error(message);
}

/** An ES bundle has no `require`, which commander and the scenario need for Node's own modules. */
const REQUIRE_BANNER =
  "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);";

const withEsbuild = (name, options) => async (app, entry) => {
  const outfile = join(folderWith(), name);
  const common = { absWorkingDir: app, bundle: true, platform: 'node', minify: true };
  const { warnings } = await esbuild.build({
    ...common,
    entryPoints: [entry],
    outfile,
    ...options,
  });
  assert.deepEqual(warnings, []);
  return outfile;
};

async function webpack(app, entry) {
  const path = folderWith();
  const stats = await promisify(load('webpack'))({
    context: app,
    entry: `./${entry}`,
    mode: 'production',
    target: 'node',
    output: { path, filename: 'main.cjs' },
  });
  if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString('errors-warnings'));
  return join(path, 'main.cjs');
}

/** Puts each file of the build in `from` through webpack's minimizer by itself, and writes it to `to`. */
export async function minimizeEach(from, to) {
  const files = readdirSync(from).filter((name) => name.endsWith('.cjs'));
  const stats = await promisify(load('webpack'))({
    entry: Object.fromEntries(files.map((name) => [name, join(from, name)])),
    mode: 'production',
    target: 'node',
    node: false,
    externals: ({ request, contextInfo }, done) =>
      done(null, contextInfo.issuer ? `commonjs ${request}` : undefined),
    output: { path: to, filename: '[name]', library: { type: 'commonjs2' } },
  });
  if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
}

async function rollup(app, entry) {
  const file = join(folderWith(), 'main.mjs');
  const bundle = await load('rollup').rollup({
    input: join(app, entry),
    plugins: [load('@rollup/plugin-node-resolve').nodeResolve(), load('@rollup/plugin-commonjs')()],
    onwarn: refuseWarnings,
  });
  await bundle.write({ file, inlineDynamicImports: true });
  return file;
}

async function withRolldown(app, entry) {
  const file = join(folderWith(), 'main.mjs');
  const output = { file, minify: true, codeSplitting: false };
  await rolldown.build({
    cwd: app,
    input: entry,
    platform: 'node',
    onwarn: refuseWarnings,
    output,
  });
  return file;
}

async function vite(app, entry) {
  const outDir = folderWith();
  const rolldownOptions = { onwarn: refuseWarnings, output: { entryFileNames: 'main.mjs' } };
  await load('vite').build({
    root: app,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { ssr: entry, outDir, minify: true, rolldownOptions },
  });
  return join(outDir, 'main.mjs');
}

function ncc(app, entry) {
  const out = folderWith();
  run(app, extraTool('ncc'), 'build', entry, '--minify', '--no-cache', '--out', out);
  return join(out, entry.replace(/^\w+/, 'index'));
}

function bun(app, entry) {
  const file = join(folderWith(), 'main.mjs');
  run(app, extraTool('bun'), 'build', entry, '--target=node', '--minify', '--outfile', file);
  return file;
}

/** nft bundles nothing: it lists the files that a deployment needs. */
async function nft(app, entry) {
  const out = folderWith();
  const { fileList } = await load('@vercel/nft').nodeFileTrace([join(app, entry)], { base: app });
  for (const file of fileList) cpSync(join(app, file), join(out, file));
  return join(out, entry);
}

export const BUNDLERS = {
  esbuild: withEsbuild('main.cjs'),
  'esbuild-esm': withEsbuild('main.mjs', { format: 'esm', banner: { js: REQUIRE_BANNER } }),
  // Any condition of the app's own turns off esbuild's `module` condition.
  'esbuild-conditions': withEsbuild('main.cjs', { conditions: ['node'] }),
  webpack,
  rollup,
  rolldown: withRolldown,
  vite,
  ncc,
  'bun-build': bun,
  nft,
};
