import { getOwn, isMapping, type Mapping } from '../base/data.js';
import type { Task } from '../base/task.js';
import { loadFile } from '../file/load.js';
import { readText } from '../formats/read-text.js';
import { NOT_PLAIN, PlainInput } from '../layers/plain-input.js';
import { leadOf, namesWithPrefix } from '../layers/variable-names.js';
import migrating from '../migrate/lazy.cjs';
import type { Definition } from '../pipeline/define/definition.js';
import { textOptions } from '../pipeline/define/text-options.js';
import { applyHook } from '../pipeline/hooks.js';
import type { Opened } from '../pipeline/open.js';
import { type Shape, someShape } from '../schema/shape.js';
import { validate } from '../schema/validate.js';
import fullRead from './full-read.cjs';

// Compiling the walk takes longer than all the rest of a read. So a current file that has nothing special in it,
// and nothing over or under it, goes straight to the schema, by the stride that the walk takes over such a value.

/** Whether the file is the only layer, and its keys can have no names but their own. */
function standsAlone(definition: Definition): boolean {
  const { options, files, found, shape, env, content, contents } = definition;
  const { baseFiles, overrideFiles, overrides, envPrefix } = options;
  if (files.length > 1 || baseFiles?.length || overrideFiles?.length || overrides) return false;
  if (found.notices?.length || content || contents || shape.fields.size === 0) return false;
  if (envPrefix && namesWithPrefix(env, leadOf(envPrefix)).length > 0) return false;
  const hasOtherSource = ({ meta }: Shape): boolean =>
    meta.aliases !== undefined ||
    (meta.env !== undefined && (env[meta.env] ?? env[`${meta.env}_FILE`]) !== undefined);
  return !someShape(shape, hasOtherSource);
}

/** Whether the version key, or the lack of one, leaves a file current. With `versionKey: false` the steps decide. */
function isCurrent({ versionKey, steps, latest, options }: Definition, data: Mapping): boolean {
  const stamp = versionKey === undefined ? undefined : getOwn(data, versionKey);
  if (stamp !== undefined) return stamp === latest;
  return !options.detectVersion && (steps.length === 0 || versionKey === undefined);
}

/** The schema's input for a file, or `NOT_PLAIN`. */
function plainInputOf(
  definition: Definition,
  { data, empty, tags, warnings }: Opened['reading'],
): unknown {
  if (empty || tags?.length || warnings?.length || !isMapping(data)) return NOT_PLAIN;
  if (!isCurrent(definition, data)) return NOT_PLAIN;
  const { shape, reserved, expandEnv } = definition;
  const own = { ...data };
  for (const key of reserved) if (!shape.fields.has(key)) delete own[key];
  return new PlainInput(expandEnv, { liberties: 0 }).of(shape, own);
}

/** Reads a config. `told` holds the notices given before. */
export function* read(definition: Definition, told: Set<string>): Task<unknown> {
  const { path, format, limits, shape, options, versionKey, steps } = definition;
  const stored = standsAlone(definition) ? loadFile(path, limits.size) : undefined;
  if (!stored) return yield* fullRead().readLayers(definition, told);
  const reading = readText(stored.text, format, textOptions(definition));
  const input = plainInputOf(definition, reading);
  const isReady =
    input !== NOT_PLAIN &&
    (versionKey !== undefined ||
      steps.length === 0 ||
      !(yield* migrating.glancing().mayChange(steps, reading.data, { file: path, isMain: true })));
  const parsed = isReady ? yield* validate(shape, input) : undefined;
  if (!parsed?.success) return yield* fullRead().readLayers(definition, told, { stored, reading });
  return options.afterRead ? yield* applyHook(options.afterRead, parsed.data) : parsed.data;
}
