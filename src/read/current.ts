import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import { type EvaluateOptions, evaluate } from './evaluate.js';
import type { Evaluation } from './evaluation.js';
import { type Surroundings, surroundingsOf } from './surroundings.js';
import { advance } from './upgrade/advance.js';

/** A file at the latest version, in memory, among its surroundings. */
export interface Current {
  stored: Document;
  migrated: Document;
  surroundings: Surroundings;
  evaluation: Evaluation;
}

/** Brings a document to the latest version in memory, and evaluates it. */
export function* currentOf(
  definition: Definition,
  stored: Document,
  options?: EvaluateOptions,
): Task<Current> {
  const advanced = yield* advance(definition, stored);
  const given = yield* surroundingsOf(definition, advanced);
  const evaluation = yield* evaluate(definition, advanced, given, options);
  // Old keys have gone to their new places, in every layer.
  const { layers } = evaluation;
  const at = given.below.length;
  const surroundings = { ...given, below: layers.slice(0, at), above: layers.slice(at + 1) };
  return { stored, migrated: layers[at] as Document, surroundings, evaluation };
}
