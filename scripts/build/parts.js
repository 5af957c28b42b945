// In src/, a .cts file of plain `require` calls names what is loaded on first use. Left alone, rolldown would put each
// such module in the file that requires it, and Node would have to parse it at every start.
import { dirname, resolve } from 'node:path';

/** Each part is one file. It has these modules and all that they import, but for what an earlier part has. */
const MODULES = {
  core: ['index', 'formats/syntax-error'],
  'formats-yaml-read': ['formats/yaml/read'],
  'formats-toml-read': ['formats/toml/read'],
  'formats-json-scan': ['formats/json/scan', 'formats/spelling'],
  'definition-platform': ['definition/platform'],
  'definition-glob': ['definition/match-glob'],
  'schema-standard': ['schema/json-schema/standard'],
  'read-presets': ['read/presets'],
  'store-join': ['store/join'],
  'read-guard-scopes': ['read/guard-scopes'],
  'read-report': ['read/report'],
  'read-glance': ['read/upgrade/glance'],
  'read-upgrading': ['read/upgrade/upgrading'],
  'read-catch-up': ['read/upgrade/catch-up'],
  operations: ['operations'],
  'formats-locating': ['formats/locating'],
  'formats-editing': ['formats/editing'],
};

/** The parts, in order. `entry` is the module that a loader names. */
export const PARTS = Object.entries(MODULES).map(([name, modules]) => {
  const ids = modules.map((module) => resolve(`src/${module}.ts`));
  return { name, entry: ids[0], test: (id) => ids.includes(id) };
});

/** A plugin that keeps each `require` call of a loader, and points it at its part's file. */
export function splitAtLoaders() {
  return {
    name: 'split-at-loaders',
    // As an ES module a loader needs no wrapper, whose helpers would be one more file to load.
    transform: (code, id) =>
      id.endsWith('.cts') ? code.replace('export = ', 'export default ') : null,
    resolveId(specifier, importer, { kind }) {
      if (kind !== 'require-call' || !importer.endsWith('.cts')) return null;
      const module = resolve(dirname(importer), specifier.replace(/\.js$/, '.ts'));
      const part = PARTS.find(({ entry }) => entry === module);
      if (!part) throw new Error(`${importer} requires ${specifier}, which is none of the parts`);
      return { id: `./${part.name}.cjs`, external: 'absolute' };
    },
  };
}
