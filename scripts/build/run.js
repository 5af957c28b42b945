// Builds dist/: a CommonJS core with all that a clean read needs, a file for each part that is loaded later,
// thin ES entries over them, and the declarations. docs/architecture.md says why.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { build } from 'rolldown';
import { declarationsFor, entriesFor } from './entries.js';
import { licencesOf } from './licences.js';
import { splitAtLoaders } from './loaders.js';
import { yamlParser } from './yaml-parser.js';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** The entries that an ES module gets through a thin entry. */
const WRAPPED = ['index', 'junk', 'commander'];

const SHARED = {
  platform: 'node',
  // Any other package is bundled, and so is `zod/v4/core`: an app need not have zod at all.
  external: [...Object.keys(dependencies), 'zod', 'zod/v4'],
  // Without the `node` condition `yaml` gives its ES build, from which unused code can be dropped.
  resolve: { conditionNames: ['import', 'default'] },
};

const OUTPUT = {
  dir: 'dist',
  // One character beyond ASCII makes V8 hold and scan all of a file at two bytes each.
  charset: 'ascii',
  // An app's bundler reads annotations such as `webpackIgnore`.
  comments: { annotation: true, jsdoc: false, legal: false },
  // Lines and function names stay, for stack traces.
  minify: {
    compress: true,
    mangle: { toplevel: false, keepNames: true },
    codegen: { removeWhitespace: false },
  },
};

/** Whether `src/index.ts` imports a module, directly or through others. */
function isCore(id, graph) {
  const reached = new Set([id]);
  for (const each of reached)
    for (const importer of graph.getModuleInfo(each)?.importers ?? []) reached.add(importer);
  return reached.has(resolve('src/index.ts'));
}

async function buildCommonJs() {
  const { output } = await build({
    ...SHARED,
    input: {
      ...Object.fromEntries([...WRAPPED, 'fields'].map((name) => [name, `src/${name}.ts`])),
      cli: 'src/cli/main.ts',
    },
    plugins: [splitAtLoaders(), yamlParser()],
    output: {
      ...OUTPUT,
      format: 'cjs',
      strict: true,
      exports: 'named',
      entryFileNames: '[name].cjs',
      chunkFileNames: ({ name }) => (name === 'core' ? 'core.cjs' : 'shared-[name].cjs'),
      minifyInternalExports: false,
      externalLiveBindings: false,
      codeSplitting: {
        groups: [{ debugName: 'core', name: (id, graph) => (isCore(id, graph) ? 'core' : null) }],
      },
    },
  });
  return output;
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
const files = Object.assign(
  { 'LICENSES.md': licencesOf(chunks), 'types/package.json': '{ "type": "commonjs" }\n' },
  declarationsFor('fields'),
  ...WRAPPED.map((name) => entriesFor(chunks.find(({ fileName }) => fileName === `${name}.cjs`))),
);
for (const [name, text] of Object.entries(files)) writeFileSync(join('dist', name), text);

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
execFileSync(process.execPath, [join(typescript, 'bin/tsc')], { stdio: 'inherit' });
