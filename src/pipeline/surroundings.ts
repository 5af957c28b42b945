import { paths } from '../base/builtins.js';
import { getOwn } from '../base/data.js';
import type { Issue } from '../base/errors.js';
import type { Task } from '../base/task.js';
import { resolvePath } from '../file/places.js';
import { formatOfFile } from '../formats/built-in.js';
import type { Document } from '../layers/document.js';
import type { Layer } from '../layers/setting.js';
import { type Shape, someShape } from '../schema/shape.js';
import type { Definition } from './definition.js';
import lazy from './lazy.cjs';
import { openDocument, versionOf } from './open.js';

/** The layers under the file and over it, each lowest first. */
export interface Surroundings {
  below: Layer[];
  above: Layer[];
  issues: Issue[];
}

/** The absolute paths of a definition's base or override files. */
export function extraFiles(
  { options, path }: Definition,
  option: 'baseFiles' | 'overrideFiles',
): string[] {
  return options[option]?.map((file) => resolvePath(file, paths.dirname(path))) ?? [];
}

function* openExtras(
  definition: Definition,
  option: 'baseFiles' | 'overrideFiles',
): Task<Document[]> {
  const documents: Document[] = [];
  for (const file of extraFiles(definition, option)) {
    const document = openDocument(definition, file, formatOfFile(file, definition.format));
    const isBehind =
      getOwn(document.data, definition.versionKey) !== undefined &&
      versionOf(definition, document) < definition.latest;
    if (document.stored)
      documents.push(isBehind ? yield* lazy.migrating().advance(definition, document) : document);
  }
  return documents;
}

/** A layer that gives the latest version to a schema that declares the version key. */
export function versionLayers({ shape, versionKey, latest }: Definition): Layer[] {
  return latest > 0 && shape.fields.has(versionKey)
    ? [{ source: 'default', data: { [versionKey]: latest } }]
    : [];
}

/** Reads the other files and the environment. */
export function* surroundingsOf(definition: Definition): Task<Surroundings> {
  const { shape, env, options, limits } = definition;
  const below = [...versionLayers(definition), ...(yield* openExtras(definition, 'baseFiles'))];
  const lead = options.envPrefix?.replace(/_+$/, '');
  const isSet = ({ meta }: Shape): boolean =>
    meta.env !== undefined && (env[meta.env] ?? env[`${meta.env}_FILE`]) !== undefined;
  const hasVariables =
    (lead && Object.keys(env).some((name) => name.startsWith(`${lead}_`))) ||
    someShape(shape, isSet);
  const { layers, issues } = hasVariables
    ? lazy.variables().readEnv(shape, env, lead, limits.size)
    : { layers: [], issues: [] };
  const above: Layer[] = [...(yield* openExtras(definition, 'overrideFiles')), ...layers];
  if (options.overrides) above.push({ source: 'override', data: options.overrides });
  return { below, above, issues };
}
