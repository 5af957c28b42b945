// dcfg uses only the parser of js-yaml, which is cut down to that part, and minified, in a build of its own.
import { build } from 'rolldown';

/** What src/ may import from it. */
const USED = ['getScalarValue', 'parseEvents', 'YAMLException'];

/** ncc keeps the names of functions, and would have no single letter left for any variable in an app's bundle. */
const LETTERS = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ$_'];

/**
 * js-yaml builds its schemas and its writer's patterns as it loads, which would take a third of a start. A bundler
 * keeps them unless it is told that making them has no effect, so each top-level variable is marked as pure.
 */
const pureVariables = {
  name: 'pure-variables',
  transform(code) {
    const values = this.parse(code)
      .body.flatMap((node) => node.declarations ?? [])
      .flatMap(({ init }) => init ?? []);
    return values.reduceRight(
      (text, { start, end }) =>
        `${text.slice(0, start)}/* @__PURE__ */ (() => (${text.slice(start, end)}))()${text.slice(end)}`,
      code,
    );
  },
};

async function trimmed(file) {
  const entry = {
    name: 'entry',
    resolveId: (id) => (id === 'used' ? id : null),
    load: (id) => (id === 'used' ? `export { ${USED} } from ${JSON.stringify(file)};` : null),
  };
  const { output } = await build({
    input: 'used',
    platform: 'neutral',
    plugins: [entry, pureVariables],
    output: { minify: { compress: true, mangle: { toplevel: true, reserved: LETTERS } } },
    write: false,
  });
  return output[0].code;
}

/** A plugin that gives js-yaml as the part that is used. */
export function trimJsYaml() {
  let file;
  return {
    name: 'trim-js-yaml',
    async buildStart() {
      file = (await this.resolve('js-yaml')).id;
    },
    load: (id) => (id === file ? trimmed(id) : null),
  };
}
