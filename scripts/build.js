// Builds dist/: one chunk for all that a plain read needs, one entry for each lazily loaded module,
// and the declarations.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

process.chdir(join(dirname(fileURLToPath(import.meta.url)), '..'));
rmSync('dist', { recursive: true, force: true });

const input = {
  index: 'src/index.ts',
  fields: 'src/fields.ts',
  junk: 'src/junk.ts',
  commander: 'src/commander.ts',
  cli: 'src/cli/main.ts',
};

// Each loader in a .cts file becomes a line of dist/lazy.cjs, and each of our own modules there an entry.
const loaders = [];
for (const file of readdirSync('src', { recursive: true })
  .filter((name) => name.endsWith('.cts'))
  .sort()) {
  for (const [, name, specifier] of readFileSync(join('src', file), 'utf8').matchAll(
    /(\w+): \(\)[^=]*=>\s*require\('([^']+)'\)/g,
  )) {
    const entry = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (specifier.startsWith('.'))
      input[entry] = resolve('src', dirname(file), specifier.replace(/js$/, 'ts'));
    loaders.push(`  ${name}: () => require('${entry in input ? `./${entry}.js` : specifier}'),\n`);
  }
}

/** Whether `src/index.ts` imports a module, directly or through others. */
function isCore(id, graph) {
  const importers = graph.getModuleInfo(id)?.importers ?? [];
  return (
    importers.includes(resolve(input.index)) ||
    importers.some((importer) => isCore(importer, graph))
  );
}

await build({
  input,
  platform: 'node',
  external: (id, importer) => Boolean(importer) && !id.startsWith('.') && !isAbsolute(id),
  plugins: [
    {
      name: 'lazy',
      resolveId: (id) => (id.endsWith('.cjs') ? { id: './lazy.cjs', external: 'absolute' } : null),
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
writeFileSync('dist/lazy.cjs', `module.exports = {\n${loaders.join('')}};\n`);

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
execFileSync(process.execPath, [join(typescript, 'bin/tsc')], { stdio: 'inherit' });
