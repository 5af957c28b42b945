import type { Issue } from '../base/errors.js';
import type { Task } from '../base/task.js';
import { OwnLockError } from '../file/lock.js';
import { isUnwritable } from '../file/system-errors.js';
import type { Document } from '../layers/document.js';
import { advance } from '../pipeline/advance.js';
import { confirmSavable, render, save, transact } from '../pipeline/commit.js';
import type { Definition } from '../pipeline/definition.js';
import { confirmValid, type Evaluation, evaluate } from '../pipeline/evaluate.js';
import { openMain, versionOf } from '../pipeline/open.js';
import { createFile } from './template.js';

/** For `read`: writes the migrated or new file if it can, and otherwise goes on in memory. */
export function* catchUp(
  definition: Definition,
  found: Document,
  told: Set<string>,
): Task<Evaluation> {
  let evaluation: Evaluation | undefined;
  function* writeBack(): Task<Evaluation> {
    // Another process may have done the work while this one waited for the lock.
    const opened = openMain(definition);
    const stored =
      opened.stored || definition.options.onMissing !== 'create'
        ? opened
        : createFile(definition, opened);
    const migrated = yield* advance(definition, stored);
    evaluation = yield* evaluate(definition, migrated);
    if (migrated === stored) return evaluation;
    confirmValid(definition, evaluation);
    const after = render(definition, migrated);
    save(definition, stored, after, versionOf(definition, stored));
    return { ...evaluation, main: after };
  }
  const notices: Issue[] = [];
  try {
    if (definition.format.edit && (definition.options.writeBack !== false || !found.stored)) {
      confirmSavable(definition);
      return yield* transact(definition, writeBack);
    }
  } catch (error) {
    if (!isUnwritable(error) && !(error instanceof OwnLockError)) throw error;
    const message = `${error.reason}, so it was ${found.stored ? 'migrated in memory only' : 'not created'}`;
    if (!told.has(message) && error.code !== 'LOCKED')
      notices.push(found.issue('warning', [], message));
    told.add(message);
  }
  evaluation ??= yield* evaluate(definition, yield* advance(definition, found));
  return { ...evaluation, issues: [...evaluation.issues, ...notices] };
}
