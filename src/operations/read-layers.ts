import type { Task } from '../base/task.js';
import { Document } from '../layers/document.js';
import { needsSteps } from '../pipeline/advance/version.js';
import type { Definition } from '../pipeline/define/definition.js';
import { inScope, MAIN } from '../pipeline/define/scopes.js';
import { conclude, evaluate, evaluateLayers } from '../pipeline/evaluate.js';
import { type Opened, openMain, toDocument } from '../pipeline/open.js';
import { surroundingsOf, versionLayers } from '../pipeline/surroundings.js';
import lazy from './lazy.cjs';

export { PastReads } from './writing/past-reads.js';

/** Reads all of a config's layers, and writes back each scope's file that is behind. `told` holds the notices given before. */
export function* readLayers(given: Definition, told: Set<string>, opened?: Opened): Task<unknown> {
  const definition = given.scope === MAIN ? given : inScope(given, MAIN);
  const { options, files } = definition;
  const document = opened
    ? toDocument(definition, opened.stored, definition.path, definition.format, opened.reading)
    : openMain(definition);
  const isBehind = document.stored
    ? yield* needsSteps(definition, document)
    : options.onMissing === 'create';
  // For the file alone, catching up reads the surroundings.
  const surroundings =
    isBehind && files.length === 1 ? undefined : yield* surroundingsOf(definition);
  const behind = (surroundings?.below ?? []).filter(
    (layer): layer is Document =>
      layer instanceof Document && layer.scope !== undefined && layer.migration !== undefined,
  );
  if (isBehind || behind.length > 0) {
    const found = [...behind.map((layer) => layer.asStored()), ...(isBehind ? [document] : [])];
    return yield* conclude(definition, yield* lazy.operations().catchUp(definition, found, told));
  }
  return yield* conclude(definition, yield* evaluate(definition, document, surroundings));
}

/** Coerces, completes and validates data that is from no file. */
export function* parse(definition: Definition, data: unknown): Task<unknown> {
  return yield* conclude(
    definition,
    yield* evaluateLayers(definition, [...versionLayers(definition), { source: 'override', data }]),
  );
}
