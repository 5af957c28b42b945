// The minimizer of webpack 5.114 turns `f(g(x))` into `f(x)` if it inlines both functions, which it does when each is
// used once. That may hit any line, and in silence. A second mention of every function keeps it from inlining them.

const isFunction = (node) => /Function/.test(node?.type);

function functionsOf({ body }) {
  return body
    .flatMap((node) => (node.type === 'VariableDeclaration' ? node.declarations : [node]))
    .filter((node) => isFunction(node) || isFunction(node.init))
    .map(({ id }) => id.name);
}

/** A plugin that ends each file with a list of its functions, which nothing reads and no minimizer may drop. */
export function noInlining() {
  return {
    name: 'no-inlining',
    renderChunk(code) {
      return `${code}\nexports.$functions = () => [${functionsOf(this.parse(code))}];\n`;
    },
  };
}
