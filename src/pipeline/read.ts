import type { Task } from '../task.js';
import type { Definition } from './definition.js';
import { conclude, evaluate, evaluateLayers, versionLayers } from './evaluate.js';
import lazy from './lazy.cjs';
import { openMain, versionOf } from './open.js';

/** Reads a file. `told` holds the notices that have been given, and are not given again. */
export function* read(definition: Definition, told: Set<string>): Task<unknown> {
  const document = openMain(definition);
  const needsWriting = document.stored
    ? versionOf(definition, document) < definition.latest
    : definition.options.onMissing === 'create';
  const evaluation = needsWriting
    ? yield* lazy.operations().catchUp(definition, document, told)
    : yield* evaluate(definition, document);
  return yield* conclude(definition, evaluation);
}

/** Coerces, completes and validates data that is from no file. */
export function* parse(definition: Definition, data: unknown): Task<unknown> {
  return yield* conclude(
    definition,
    yield* evaluateLayers(definition, [...versionLayers(definition), { source: 'override', data }]),
  );
}
