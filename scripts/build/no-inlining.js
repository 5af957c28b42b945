// The minimizer of webpack 5.114 turns `f(g(x))` into `f(x)` if it inlines both functions, which it does when each is
// used once. That may hit any line, and in silence. A second mention of such a function keeps it from inlining them.

const isFunction = (node) => /Function/.test(node?.type);

function functionsOf({ body }) {
  return body
    .flatMap((node) => (node.type === 'VariableDeclaration' ? node.declarations : [node]))
    .filter((node) => isFunction(node) || isFunction(node.init))
    .map(({ id }) => id.name);
}

/** How often each name is called. */
function callsIn(node, calls = new Map()) {
  const name = node?.type === 'CallExpression' && node.callee.name;
  if (name) calls.set(name, (calls.get(name) ?? 0) + 1);
  for (const part of typeof node === 'object' && node ? Object.values(node) : [])
    callsIn(part, calls);
  return calls;
}

/** The functions that are called once, or twice, since a minimizer may find one of two calls dead. */
function rarelyCalled(program) {
  const calls = callsIn(program);
  return functionsOf(program).filter((name) => calls.get(name) <= 2);
}

/** A plugin that ends each file with a list of those functions, which nothing reads and no minimizer may drop. */
export function noInlining() {
  return {
    name: 'no-inlining',
    renderChunk(code) {
      // One that is exported has its second mention.
      const names = rarelyCalled(this.parse(code)).filter(
        (name) => !code.includes(`\nexports.${name} = ${name};`),
      );
      return names.length > 0 ? `${code}\nexports.$functions = () => [${names}];\n` : code;
    },
  };
}
