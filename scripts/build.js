// Builds dist/: one chunk for all that a plain read needs, one entry for each lazily loaded module,
// and the declarations.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

process.chdir(join(dirname(fileURLToPath(import.meta.url)), '..'));
rmSync('dist', { recursive: true, force: true });

const PUBLIC = ['index', 'fields', 'junk', 'commander'];
const nameOf = (specifier) =>
  specifier.replace(/^\.\/(?:formats|pipeline)\/|\.js$/g, '').replaceAll('/', '-');
const loaders = [
  ...readFileSync('src/lazy.cts', 'utf8').matchAll(/(\w+): \(\)[^=]*=>\s*require\('([^']+)'\)/g),
];
const own = loaders.map((match) => match[2]).filter((specifier) => specifier.startsWith('.'));

/** Whether `src/index.ts` imports a module, directly or through others. */
function isCore(id, graph, seen = new Set()) {
  if (seen.has(id)) return false;
  seen.add(id);
  const importers = graph.getModuleInfo(id)?.importers ?? [];
  return importers.some(
    (importer) => importer === resolve('src/index.ts') || isCore(importer, graph, seen),
  );
}

await build({
  input: Object.fromEntries([
    ...PUBLIC.map((name) => [name, `src/${name}.ts`]),
    ['cli', 'src/cli/main.ts'],
    ...own.map((specifier) => [nameOf(specifier), join('src', specifier.replace(/js$/, 'ts'))]),
  ]),
  platform: 'node',
  external: /^[a-z@](?!:[\\/])(?!rc[\\/])/i,
  plugins: [
    {
      name: 'lazy',
      resolveId: (id) =>
        id.endsWith('/lazy.cjs') ? { id: './lazy.cjs', external: 'absolute' } : null,
    },
  ],
  output: {
    dir: 'dist',
    chunkFileNames: '[name]-chunk.js',
    minifyInternalExports: false,
    comments: { jsdoc: false },
    codeSplitting: {
      groups: [{ debugName: 'core', name: (id, graph) => (isCore(id, graph) ? 'core' : null) }],
    },
  },
});

const lines = loaders.map(([, name, specifier]) => {
  const target = own.includes(specifier) ? `./${nameOf(specifier)}.js` : specifier;
  return `  ${name}: () => require('${target}'),\n`;
});
writeFileSync('dist/lazy.cjs', `module.exports = {\n${lines.join('')}};\n`);

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
execFileSync(process.execPath, [join(typescript, 'bin/tsc')], { stdio: 'inherit' });
