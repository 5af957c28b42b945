// Builds dist/: core.mjs with all that a plain read needs, an entry for each module that is loaded later,
// and the declarations.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { build } from 'rolldown';
import { BUNDLER_ENTRY, findLoaders, loadersModule, plainLoaders } from './loaders.js';
import { buildYamlParser } from './yaml-parser.js';

rmSync('dist', { recursive: true, force: true });

const loaders = findLoaders({ 'js-yaml': './js-yaml-parser.cjs' });
const virtual = { 'dcfg:loaders': loadersModule(loaders), 'dcfg:bundler': BUNDLER_ENTRY };
const input = {
  ...Object.fromEntries(
    ['index', 'fields', 'junk', 'commander'].map((name) => [name, `src/${name}.ts`]),
  ),
  ...Object.fromEntries(
    loaders.filter(({ entry }) => entry).map(({ entry, source }) => [entry, source]),
  ),
  bundler: 'dcfg:bundler',
  cli: 'src/cli/main.ts',
};

function resolveId(id, importer) {
  if (id in virtual) return id;
  if (id.endsWith('.cjs'))
    return importer in virtual ? { id, external: 'absolute' } : 'dcfg:loaders';
  return importer && !id.startsWith('.') && !isAbsolute(id) ? { id, external: true } : null;
}

/** Whether `src/index.ts` imports a module, directly or through others. */
function isCore(id, graph) {
  const importers = graph.getModuleInfo(id)?.importers ?? [];
  return (
    importers.includes(resolve(input.index)) ||
    importers.some((importer) => isCore(importer, graph))
  );
}

function finishCore(_, bundle) {
  const core = bundle['core.mjs'];
  // rolldown would rename a `require` that it saw, and then an app's bundler could not follow it.
  const code = core.code.replace('PLAIN_REQUIRE', 'require');
  // One character beyond ASCII makes V8 hold and scan all of a file at two bytes each.
  core.code = code.replace(
    /[\x80-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

await build({
  input,
  platform: 'neutral',
  plugins: [{ name: 'dcfg', resolveId, load: (id) => virtual[id], generateBundle: finishCore }],
  output: {
    dir: 'dist',
    // Test runners leave an .mjs file to Node, and so do not make a second copy of the classes in it.
    entryFileNames: '[name].mjs',
    chunkFileNames: ({ name }) => (name === 'core' ? 'core.mjs' : 'shared-[name].mjs'),
    minifyInternalExports: false,
    comments: false,
    // Lines and function names stay, for stack traces.
    minify: {
      compress: true,
      mangle: { toplevel: false, keepNames: true },
      codegen: { removeWhitespace: false },
    },
    codeSplitting: {
      groups: [{ debugName: 'core', name: (id, graph) => (isCore(id, graph) ? 'core' : null) }],
    },
  },
});
writeFileSync('dist/lazy.cjs', plainLoaders(loaders));
await buildYamlParser('dist/js-yaml-parser.cjs');

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
execFileSync(process.execPath, [join(typescript, 'bin/tsc')], { stdio: 'inherit' });
