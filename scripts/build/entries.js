// The package's entries. Each only passes on names from the CommonJS file that has the code, so there is one copy of
// each class however dcfg is loaded.

/** For `require`. Node and Jest find the names of a CommonJS file by assignments of this form. */
const forRequire = (file, names) => `'use strict';
const code = require('./${file}');

Object.defineProperty(exports, '__esModule', { value: true });
${names.map((name) => `exports.${name} = code.${name};\n`).join('')}`;

/**
 * For bundlers that follow no `require` in an ES module, such as webpack and Rollup. They are known by the `module`
 * condition, and ncc by `production` or `development`.
 */
const forBundlers = (file, names) => `import code from './${file}';

export const { ${names.join(', ')} } = code;
`;

/** For Node, where importing a CommonJS file starts a lexer that costs more than reading a config. */
const forNode = (file, names) => `import { createRequire } from 'node:module';

function loadInNode() {
  const require = createRequire(import.meta.url);
  return require('./${file}');
}

function load() {
  try {
    // Only a bundler that was given this file has a require here, and it follows the call.
    if (typeof require === 'function') return require('#dcfg/${file}');
  } catch {
    // It was the global one of "node -e", which looks in the working folder.
  }
  return loadInNode();
}

export const { ${names.join(', ')} } = load();
`;

/** A plugin that writes the entries for each module of `modules`, which has their paths by the entries' names. */
export function thinEntries(modules) {
  return {
    name: 'thin-entries',
    generateBundle(_, bundle) {
      for (const [entry, id] of Object.entries(modules)) {
        const { fileName } = Object.values(bundle).find((chunk) => chunk.facadeModuleId === id);
        const names = this.getModuleInfo(id).exports.toSorted();
        const files = {
          cjs: forRequire(fileName, names),
          // The declarations are CommonJS, as the code is.
          'd.mts': `export * from './types/${entry}.js';\n`,
          ...(entry !== 'fields' && {
            mjs: forNode(fileName, names),
            'bundler.mjs': forBundlers(fileName, names),
          }),
        };
        for (const [extension, source] of Object.entries(files))
          this.emitFile({ type: 'asset', fileName: `${entry}.${extension}`, source });
      }
    },
  };
}
