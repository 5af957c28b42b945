// Builds dist/: a CommonJS core with all that a clean read needs, a file for each part that is loaded later,
// thin ES entries over them, and the declarations. docs/architecture.md says why.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { build } from 'rolldown';
import { thinEntries } from './entries.js';
import { licencesOf } from './licences.js';
import { noInlining } from './no-inlining.js';
import { PARTS, splitAtLoaders } from './parts.js';
import { trimJsYaml } from './trim.js';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const ENTRIES = Object.fromEntries(
  ['index', 'fields', 'junk', 'commander'].map((name) => [name, resolve(`src/${name}.ts`)]),
);

const SHARED = {
  platform: 'neutral',
  checks: { bundlerTimings: false },
  // Any other package is bundled.
  external: [...Object.keys(dependencies), 'zod']
    .map((name) => new RegExp(`^${name}(?:/|$)`))
    .concat(/^node:/),
  resolve: { mainFields: ['main'] },
};

const OUTPUT = {
  dir: 'dist',
  generatedCode: { symbols: false },
  charset: 'ascii',
  // An app's bundler reads annotations such as `webpackIgnore`.
  comments: { annotation: true, jsdoc: false, legal: false },
};

async function buildCommonJs() {
  const { output } = await build({
    ...SHARED,
    input: {
      ...Object.fromEntries(PARTS.map(({ name, entry }) => [name, entry])),
      'core-fields': ENTRIES.fields,
      'core-junk': ENTRIES.junk,
      'core-commander': ENTRIES.commander,
      cli: 'src/cli/main.ts',
    },
    plugins: [splitAtLoaders(), trimJsYaml(), noInlining(), thinEntries(ENTRIES)],
    // A file may export more than its module does, which saves a file in front of it. The thin entries hide that.
    preserveEntrySignatures: 'allow-extension',
    output: {
      ...OUTPUT,
      format: 'cjs',
      strict: true,
      exports: 'named',
      entryFileNames: '[name].cjs',
      chunkFileNames: 'shared-[name].cjs',
      minifyInternalExports: false,
      externalLiveBindings: false,
      codeSplitting: { groups: PARTS.map(({ name, test }) => ({ name, test })) },
    },
  });
  return output.filter(({ type }) => type === 'chunk');
}

/** `dcfg/fields` is built twice, since `import` and `require` give an app two copies of zod, and it must use the app's. */
async function buildFields() {
  const { output } = await build({
    ...SHARED,
    input: 'src/fields.ts',
    treeshake: { moduleSideEffects: false },
    output: { ...OUTPUT, entryFileNames: 'fields.mjs' },
  });
  if (output[0].modules[resolve('src/base/errors.ts')]?.renderedExports.includes('ConfigError'))
    throw new Error('dcfg/fields may not use ConfigError: it would get a copy of its own');
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist/types', { recursive: true });

const chunks = await buildCommonJs();
await buildFields();
writeFileSync('dist/LICENSES.md', licencesOf(chunks));
writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
if (!process.argv.includes('--no-types'))
  execFileSync(process.execPath, [join(typescript, 'bin/tsc')], { stdio: 'inherit' });
