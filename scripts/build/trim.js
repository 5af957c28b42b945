// dcfg uses a part of each of these packages. Each is cut down to that part, and minified, in a build of its own.
import { build } from 'rolldown';

/** What src/ may import from each. */
const USED = {
  'js-yaml': ['getScalarValue', 'parseEvents', 'YAMLException'],
  'smol-toml': ['parse', 'TomlDate', 'TomlError'],
};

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

async function trimmed(name, file) {
  const entry = {
    name: 'entry',
    resolveId: (id) => (id === name ? name : null),
    load: (id) => (id === name ? `export { ${USED[name]} } from ${JSON.stringify(file)};` : null),
  };
  const { output } = await build({
    input: name,
    platform: 'neutral',
    plugins: [entry, name === 'js-yaml' && pureVariables],
    output: { minify: true },
    write: false,
  });
  return output[0].code;
}

/** A plugin that gives each of those packages as the part that is used. */
export function trimPackages() {
  const names = new Map();
  return {
    name: 'trim-packages',
    async buildStart() {
      for (const name of Object.keys(USED)) names.set((await this.resolve(name)).id, name);
    },
    load: (id) => (names.has(id) ? trimmed(names.get(id), id) : null),
  };
}
