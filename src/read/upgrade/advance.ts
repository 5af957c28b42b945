import { MigrationError } from '../../base/errors.js';
import type { Task } from '../../base/task.js';
import { withSentence } from '../../base/text.js';
import type { Definition } from '../../definition/definition.js';
import type { Document } from '../../layers/document.js';
import { evaluateLayers } from '../evaluate.js';
import { layersBelow } from '../files.js';
import { surroundingsOf } from '../surroundings.js';
import { heldAcrossFiles } from './across-files.js';
import { runStepsOn } from './migrate-document.js';
import { adviceIfCurrent } from './step-faults.js';

/** A definition's file migrated in memory, by default to the latest version. `isForced` is the `force` of `migrate`. */
export function* advance(
  definition: Definition,
  document: Document,
  to = definition.latest,
  isForced = false,
): Task<Document> {
  const run = (each: Document): Task<Document> =>
    runStepsOn(definition, each, to, () => layersBelow(definition, document), isForced);
  try {
    return yield* heldAcrossFiles(definition, yield* run(document), run);
  } catch (error) {
    if (!(error instanceof MigrationError) || !definition.options.schema) throw error;
    const { below, above } = yield* surroundingsOf(definition, document);
    const advice = yield* adviceIfCurrent(
      definition,
      document,
      [...below, ...above],
      evaluateLayers,
    );
    if (!advice) throw error;
    throw new MigrationError(withSentence(error.reason, advice), { ...error, cause: error.cause });
  }
}
