import type { ConfigError, Issue } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { openMain } from '../store/open.js';
import { type Evaluation, evaluate } from './evaluate.js';
import { advance } from './upgrade/advance.js';

/** Evaluates a file as if it were migrated. Writes nothing. */
export function* inspect(
  definition: Definition,
  document = openMain(definition),
): Task<Evaluation> {
  return yield* evaluate(definition, yield* advance(definition, document));
}

/** An error about a whole file as an issue. */
export function issueOf({ reason, file, line, column, frame }: ConfigError): Issue {
  const place = Object.entries({ file, line, column, frame }).filter(
    ([, value]) => value !== undefined,
  );
  return {
    severity: 'error',
    path: '',
    message: reason,
    source: 'file',
    ...Object.fromEntries(place),
  };
}
