import { ConfigError, type Issue } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Document } from '../layers/document.js';
import { advance } from '../pipeline/advance.js';
import type { Definition } from '../pipeline/definition.js';
import { issuesOf } from '../pipeline/evaluate.js';
import { inspect, issueOf } from '../pipeline/inspect.js';
import { openMain } from '../pipeline/open.js';

/** Every issue in a file. Only a broken definition makes it throw. */
export function* check(
  definition: Definition,
  open = (): Document => openMain(definition),
): Task<Issue[]> {
  try {
    const document = open();
    return definition.options.schema
      ? issuesOf(yield* inspect(definition, document))
      : (yield* advance(definition, document)).warnings;
  } catch (error) {
    if (!(error instanceof ConfigError) || error.code === 'DEFINITION') throw error;
    return [issueOf(error)];
  }
}
