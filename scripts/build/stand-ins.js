// An app's bundle may grow by 500 kB, and these modules of bundled packages would take a tenth of that for nothing.
import { resolve } from 'node:path';

const unused = (...names) =>
  names
    .map(
      (name) => `export function ${name}() { throw new Error('dcfg is built without ${name}'); }`,
    )
    .join('\n');

const YAML = 'yaml/browser/dist';

/** The source that is bundled in place of a module, by its path in node_modules. */
const STAND_INS = {
  // `yaml` only reads here, but each of its nodes has a method that writes it.
  [`${YAML}/stringify/stringify.js`]: unused('createStringifyContext', 'stringify'),
  [`${YAML}/stringify/stringifyCollection.js`]: unused('stringifyCollection'),
  [`${YAML}/stringify/stringifyDocument.js`]: unused('stringifyDocument'),
  [`${YAML}/stringify/stringifyPair.js`]: unused('stringifyPair'),
  [`${YAML}/stringify/stringifyString.js`]: unused('stringifyString'),
  // It is given the core schema, and resolves no tag of YAML 1.1.
  [`${YAML}/schema/tags.js`]: `
    import { schema } from './core/schema.js';
    import { merge } from './yaml-1.1/merge.js';
    export const coreKnownTags = {};
    export const getTags = () => [...schema, merge];`,
  // json5 spells out these classes for engines that lack them.
  'json5/lib/unicode.js': String.raw`
    exports.Space_Separator = /\p{Zs}/u;
    exports.ID_Start = /[\p{L}\p{Nl}]/u;
    exports.ID_Continue = /[\p{L}\p{Nl}\p{Mn}\p{Mc}\p{Nd}\p{Pc}]/u;`,
};

/** A plugin that bundles the stand-ins. */
export function standIns() {
  const sources = new Map(
    Object.entries(STAND_INS).map(([path, source]) => [resolve('node_modules', path), source]),
  );
  return { name: 'stand-ins', load: (id) => sources.get(id) };
}
