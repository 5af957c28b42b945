import type { Task } from '../base/task.js';
import type { Document } from '../layers/document.js';
import { advance } from './advance.js';
import type { Definition } from './definition.js';
import { type Evaluation, evaluate } from './evaluate.js';
import { type Surroundings, surroundingsOf } from './surroundings.js';

/** A file at the latest version, in memory, among its surroundings. */
export interface Current {
  stored: Document;
  migrated: Document;
  surroundings: Surroundings;
  evaluation: Evaluation;
}

/** Brings a document to the latest version in memory, and evaluates it. */
export function* currentOf(definition: Definition, stored: Document): Task<Current> {
  const migrated = yield* advance(definition, stored);
  const surroundings = yield* surroundingsOf(definition);
  return {
    stored,
    migrated,
    surroundings,
    evaluation: yield* evaluate(definition, migrated, surroundings),
  };
}
