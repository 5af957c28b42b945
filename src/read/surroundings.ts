import type { Issue } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { readAs } from '../definition/scopes.js';
import type { Document } from '../layers/document.js';
import type { Layer } from '../layers/setting.js';
import { readEnv } from '../layers/sources/env.js';
import { hasOwnVariables } from '../schema/shape.js';
import { documentsOf, FileOpener, filesAround, versionLayers } from './files.js';
import lazy from './lazy.cjs';
import type { Opened } from './opened.js';
import { variableKeysOf } from './shipped-variables.js';

/** The layers under the file at hand and over it, each lowest first. */
export interface Surroundings {
  below: Layer[];
  above: Layer[];
  issues: Issue[];
  /** Those of the issues that say why a file is passed over. */
  skipped?: Issue[];
}

function* variablesOf(definition: Definition): Task<{ layers: Layer[]; issues: Issue[] }> {
  const { env, options, disk, steps } = definition;
  if (!options.envPrefix && !hasOwnVariables(definition.shape)) return { layers: [], issues: [] };
  const { shape, typed } = variableKeysOf(definition);
  const found = readEnv(shape, env, options.envPrefix, disk.load);
  const { layers, issues } =
    found.unknown.length > 0 && steps.length > 0
      ? yield* lazy.upgrading().adoptOldVariables(definition, found)
      : found;
  return { layers: layers.map(typed), issues };
}

/** The presets of the file at hand, which `own` is once its steps have run. Without that, it is opened for this. */
function* ownPresets(definition: Definition, own: Document | undefined): Task<Opened[]> {
  if (definition.options.extendsKey === undefined) return [];
  const file = readAs(definition, definition.file);
  const document = own ?? (yield* new FileOpener(definition, true).openOne(file))?.document;
  const top: Opened = { file, document, faults: [] };
  return [...(yield* new FileOpener(definition).presetsOf(top)), { file, faults: top.faults }];
}

/** Reads the other files and the environment. */
export function* surroundingsOf(definition: Definition, own?: Document): Task<Surroundings> {
  const { options, found } = definition;
  const [opener, files] = [new FileOpener(definition), filesAround(definition)];
  const under = [...(yield* opener.open(files.below)), ...(yield* ownPresets(definition, own))];
  const variables = yield* variablesOf(definition);
  const over = yield* opener.open(files.above);
  const above: Layer[] = [...documentsOf(over), ...variables.layers];
  if (options.overrides) above.push({ source: 'override', data: options.overrides });
  const skipped = [...under, ...over].flatMap(({ faults }) => faults);
  return {
    below: [...versionLayers(definition), ...documentsOf(under)],
    above,
    issues: [...(found.notices ?? []), ...skipped, ...variables.issues],
    skipped,
  };
}
