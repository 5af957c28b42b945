import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { inScope, MAIN } from '../definition/scopes.js';
import { Document } from '../layers/document.js';
import { openMain } from '../store/open.js';
import { conclude, evaluate, evaluateLayers } from './evaluate.js';
import { needsSteps } from './needs-steps.js';
import { surroundingsOf, versionLayers } from './surroundings.js';
import type { Caller } from './upgrade/catch-up.js';
import lazy from './upgrade/lazy.cjs';

/** Reads all of a config's layers, and writes back each scope's file that is behind. */
export function* read(given: Definition, caller: Caller): Task<unknown> {
  const definition = given.file.scope === MAIN ? given : inScope(given, MAIN);
  const { options, files } = definition;
  const document = openMain(definition);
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
    return yield* conclude(definition, yield* lazy.writing().catchUp(definition, found, caller));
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
