// Builds dist/: a CommonJS core with all that a clean read needs, a file for each part that is loaded later,
// thin ES entries over them, and the declarations. docs/architecture.md says why.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { build } from 'rolldown';
import { compactParts } from './compact.js';
import { thinEntries } from './entries.js';
import { nativeUnicode } from './json5-unicode.js';
import { licencesOf } from './licences.js';
import { splitAtLoaders } from './loaders.js';
import { noInlining } from './no-inlining.js';
import { PARTS, partOf } from './parts.js';
import { trimPackages } from './trim.js';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const ENTRIES = Object.fromEntries(
  ['index', 'fields', 'junk', 'commander'].map((name) => [name, resolve(`src/${name}.ts`)]),
);

const SHARED = {
  platform: 'neutral',
  checks: { bundlerTimings: false },
  // Any other package is bundled.
  external: [...Object.keys(dependencies), 'zod', 'zod/v4', /^node:/],
  resolve: { mainFields: ['main'] },
};

const OUTPUT = {
  dir: 'dist',
  charset: 'ascii',
  // An app's bundler reads annotations such as `webpackIgnore`.
  comments: { annotation: true, jsdoc: false, legal: false },
  // Lines and the names of classes and methods stay, for stack traces. Other names would cost a twentieth of a start.
  minify: {
    compress: { keepNames: { function: false, class: true } },
    mangle: {
      toplevel: true,
      keepNames: { function: false, class: true },
      // ncc keeps the names of functions, and would have no single letter left for any variable in the bundle.
      reserved: [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ$_'],
    },
    codegen: { removeWhitespace: false },
  },
};

async function buildCommonJs() {
  const { output } = await build({
    ...SHARED,
    input: {
      core: ENTRIES.index,
      'core-fields': ENTRIES.fields,
      'core-junk': ENTRIES.junk,
      'core-commander': ENTRIES.commander,
      cli: 'src/cli/main.ts',
    },
    plugins: [
      splitAtLoaders(),
      trimPackages(),
      nativeUnicode(),
      noInlining(),
      compactParts(),
      thinEntries(ENTRIES),
    ],
    // A file may export more than its module does, which saves a file in front of it. The thin entries hide that.
    preserveEntrySignatures: 'allow-extension',
    output: {
      ...OUTPUT,
      format: 'cjs',
      strict: true,
      exports: 'named',
      entryFileNames: '[name].cjs',
      chunkFileNames: ({ name, isEntry, isDynamicEntry }) =>
        isEntry || isDynamicEntry || name in PARTS ? '[name].cjs' : 'shared-[name].cjs',
      minifyInternalExports: true,
      externalLiveBindings: false,
      codeSplitting: {
        groups: [{ debugName: 'parts', name: partOf, includeDependenciesRecursively: false }],
      },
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
execFileSync(process.execPath, [join(typescript, 'bin/tsc')], { stdio: 'inherit' });
