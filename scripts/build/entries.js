// The ES entries. Each only passes on what its CommonJS entry exports, so there is one copy of each class.

/** For bundlers that follow no `require` in an ES module, such as webpack and Rollup. */
const forBundlers = (entry, names) => `import exported from './${entry}.cjs';

export const { ${names} } = exported;
`;

/** For Node, where importing a CommonJS file starts a lexer that costs more than reading a config. */
const forNode = (entry, names) => `import { createRequire } from 'node:module';

function loadInNode() {
  const require = createRequire(import.meta.url);
  return require('./${entry}.cjs');
}

function load() {
  try {
    // A bundler that was given this file follows the call. In Node itself there is no such function.
    return require('#dcfg/${entry}');
  } catch {
    return loadInNode();
  }
}

export const { ${names} } = load();
`;

/** The declarations are CommonJS, as the code is. These say the same to an ES module. */
export const declarationsFor = (entry) => ({
  [`${entry}.d.mts`]: `export * from './types/${entry}.js';\n`,
});

/** The text of the ES entries for a CommonJS entry, by file name. */
export function entriesFor({ name, exports }) {
  const names = exports.toSorted().join(', ');
  return {
    [`${name}.mjs`]: forNode(name, names),
    [`${name}.bundler.mjs`]: forBundlers(name, names),
    ...declarationsFor(name),
  };
}
