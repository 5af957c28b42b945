// In src/, a .cts file of plain `require` calls names what is loaded on first use. Left alone, rolldown would put each
// such module in the file that requires it, and Node would have to parse it at every start.
import { dirname, resolve } from 'node:path';

/** Each part is one file. It has its module and all that it imports, but for what an earlier part has. */
export const PARTS = Object.fromEntries(
  Object.entries({
    core: 'index',
    'formats-yaml-read': 'formats/yaml/read',
    'formats-toml-read': 'formats/toml/read',
    'formats-json-scan': 'formats/json/scan',
    'definition-platform': 'definition/platform',
    'definition-glob': 'definition/match-glob',
    'schema-standard': 'schema/json-schema/standard',
    'store-join': 'store/join',
    'read-guard-scopes': 'read/guard-scopes',
    'read-report': 'read/report',
    'formats-locating': 'formats/locating',
    'read-glance': 'read/upgrade/glance',
    'read-upgrading': 'read/upgrade/upgrading',
    'formats-editing': 'formats/editing',
    'read-catch-up': 'read/upgrade/catch-up',
    operations: 'operations',
  }).map(([name, module]) => [name, resolve(`src/${module}.ts`)]),
);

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
      const name = Object.keys(PARTS).find((name) => PARTS[name] === module);
      if (!name) throw new Error(`${importer} requires ${specifier}, which is none of the parts`);
      return { id: `./${name}.cjs`, external: 'absolute' };
    },
  };
}
