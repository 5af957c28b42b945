// Each file that Node loads costs about as much as 5 kB of code, and left alone rolldown makes one for every set of
// modules that two parts share. So what a read may need is put in a few files by hand.
import { resolve } from 'node:path';

/** A file of dist/ holds these modules of src/ and all that they import, but for what a file above it holds. */
export const PARTS = {
  core: ['index', 'formats/read-errors', 'formats/typography'],
  'formats-yaml-read': ['formats/yaml/read'],
  'formats-toml-read-closely': ['formats/toml/read-closely'],
  'operations-read-layers': ['operations/read-layers'],
  'schema-declared-keys': ['schema/declared-keys'],
  'pipeline-report': [
    'pipeline/report',
    'base/key-words',
    'base/lines',
    'formats/splice/spans',
    'formats/splice/syntax',
  ],
  'formats-json-locate': ['formats/json/locate'],
  'formats-yaml-locate': ['formats/yaml/locate'],
  'formats-toml-locate': ['formats/toml/locate'],
};

/** The name of the file that a module belongs in, or `null` to leave that to rolldown. */
export function partOf(id, graph) {
  const importers = new Set([id]);
  for (const each of importers)
    for (const importer of graph.getModuleInfo(each)?.importers ?? []) importers.add(importer);
  const isImporter = (root) => importers.has(resolve(`src/${root}.ts`));
  return Object.keys(PARTS).find((name) => PARTS[name].some(isImporter)) ?? null;
}
