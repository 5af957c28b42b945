// In src/, a .cts file of plain `require` calls names what is loaded on first use. Importing such a file from an
// ES module would start Node's CommonJS lexer, which costs as much as parsing a config. So the build turns the
// loaders into calls of `createRequire`, and keeps the plain calls in dist/lazy.cjs, for bundlers to follow.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** Each loader as `{ name, target }`, with the `source` of its entry if it is one of our own modules. */
export function findLoaders(substitutes) {
  const files = readdirSync('src', { recursive: true })
    .filter((name) => name.endsWith('.cts'))
    .sort();
  return files.flatMap((file) => {
    const calls = readFileSync(join('src', file), 'utf8').matchAll(
      /(\w+): \(\)[^=]*=>\s*require\('([^']+)'\)/g,
    );
    return [...calls].map(([, name, specifier]) => {
      if (!specifier.startsWith('.')) return { name, target: substitutes[specifier] ?? specifier };
      const entry = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
      return {
        name,
        entry,
        target: `./${entry}.mjs`,
        source: resolve('src', dirname(file), specifier.replace(/js$/, 'ts')),
      };
    });
  });
}

/** The module that stands for every .cts file. It ends up in core.mjs. */
export function loadersModule(loaders) {
  return `const loaded = {};
let bundled;
let own;
export function useBundledLoaders(loaders) {
  bundled = loaders;
}
function load(name, target) {
  if (!bundled && !import.meta.url?.includes('/core.mjs')) bundled = PLAIN_REQUIRE('./lazy.cjs');
  if (bundled) return bundled[name]();
  own ??= process.getBuiltinModule('node:module').createRequire(import.meta.url);
  return own(target);
}
export default {
${loaders.map(({ name, target }) => `  ${name}: () => (loaded.${name} ??= load('${name}', '${target}')),`).join('\n')}
};
`;
}

/** The text of dist/lazy.cjs. */
export function plainLoaders(loaders) {
  return `module.exports = {\n${loaders.map(({ name, target }) => `  ${name}: () => require('${target}'),\n`).join('')}};\n`;
}

/** The entry for the `module` condition. webpack and Rollup follow no `require` in an ES module, but they follow this. */
export const BUNDLER_ENTRY = `import { useBundledLoaders } from 'dcfg:loaders';
import loaders from './lazy.cjs';
useBundledLoaders(loaders);
export * from '${resolve('src/index.ts').replaceAll('\\', '/')}';
`;
