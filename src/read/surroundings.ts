import { paths } from '../base/builtins.js';
import { distinctBy } from '../base/data.js';
import type { Issue } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { inScope, MAIN, mainFile } from '../definition/scopes.js';
import { resolvePath } from '../file/places.js';
import { formatOfFile } from '../formats/built-in.js';
import type { Document } from '../layers/document.js';
import type { Layer } from '../layers/setting.js';
import { readEnv } from '../layers/sources/env.js';
import { hasOwnVariables } from '../schema/shape.js';
import { openDocument } from '../store/open.js';
import lazy from './lazy.cjs';
import { needsSteps } from './needs-steps.js';

/** The layers under the file and over it, each lowest first. */
export interface Surroundings {
  below: Layer[];
  above: Layer[];
  issues: Issue[];
}

/** The absolute paths of a definition's base or override files. */
export function extraFiles(
  definition: Definition,
  option: 'baseFiles' | 'overrideFiles',
): string[] {
  const folder = paths.dirname(mainFile(definition).path);
  return definition.options[option]?.map((file) => resolvePath(file, folder)) ?? [];
}

/** The files on one side of the definition's own, at the latest version. A file that two scopes name counts once. */
function* openSide(definition: Definition, side: 'baseFiles' | 'overrideFiles'): Task<Document[]> {
  const { files } = definition;
  const fallback = mainFile(definition).format;
  const extras = extraFiles(definition, side).map((path) => ({
    path,
    format: formatOfFile(path, fallback),
  }));
  const scoped = distinctBy(files, ({ path }) => path);
  const own = scoped.findIndex(({ path }) => path === definition.file.path);
  const documents: Document[] = [];
  for (const { path, format } of side === 'baseFiles'
    ? [...extras, ...scoped.slice(0, own < 0 ? -1 : own)]
    : [...(own < 0 ? [] : scoped.slice(own + 1)), ...extras]) {
    const document = openDocument(definition, path, format);
    if (!document.stored) continue;
    const isBehind = yield* needsSteps(definition, document);
    const below = (): Task<Layer[]> => layersBelow(inScope(definition, document.scope ?? MAIN));
    documents.push(
      isBehind
        ? yield* lazy.upgrading().runStepsOn(definition, document, definition.latest, below)
        : document,
    );
  }
  return documents;
}

/** A layer that gives the latest version to a schema that declares the version key. */
export function versionLayers({ shape, versionKey, latest }: Definition): Layer[] {
  return latest > 0 && versionKey !== undefined && shape.fields.has(versionKey)
    ? [{ source: 'default', data: { [versionKey]: latest } }]
    : [];
}

/** Reads the files under the definition's own. */
export function* layersBelow(definition: Definition): Task<Layer[]> {
  return [...versionLayers(definition), ...(yield* openSide(definition, 'baseFiles'))];
}

function* variablesOf(definition: Definition): Task<{ layers: Layer[]; issues: Issue[] }> {
  const { shape, env, options, limits, steps } = definition;
  if (!options.envPrefix && !hasOwnVariables(shape)) return { layers: [], issues: [] };
  const found = readEnv(shape, env, options.envPrefix, limits.size);
  return found.unknown.length > 0 && steps.length > 0
    ? yield* lazy.upgrading().adoptOldVariables(definition, found)
    : found;
}

/** Reads the other files and the environment. */
export function* surroundingsOf(definition: Definition): Task<Surroundings> {
  const { options, found } = definition;
  const below = yield* layersBelow(definition);
  const { layers, issues } = yield* variablesOf(definition);
  const above: Layer[] = [...(yield* openSide(definition, 'overrideFiles')), ...layers];
  if (options.overrides) above.push({ source: 'override', data: options.overrides });
  return { below, above, issues: [...(found.notices ?? []), ...issues] };
}
