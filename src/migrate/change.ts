import { describeValue, isContainer, isMapping } from '../base/data.js';
import type { Path } from '../base/key-path.js';
import { settle, type Task } from '../base/task.js';
import { Draft } from '../edit/draft.js';
import type { Edit } from '../edit/edit-node.js';
import { traceStep } from '../edit/trace.js';
import { applyHelper } from './helpers.js';
import { Mover } from './mover.js';
import { applyPatch } from './patch.js';
import type { Change, Operation } from './steps.js';

/** Receives a warning about a key of `edit`, the data as it stood before the operation. */
export type Warn = (edit: Edit, path: Path, message: string) => void;

function refusal(): Error {
  return new Error('it is async, so it needs the async calls, such as readAsync()');
}

function isTransform(operation: Operation | undefined): boolean {
  return operation !== undefined && 'helper' in operation && operation.helper === 'transform';
}

/** Runs operations on one draft. What a transform does is inferred; the others say what they move. */
function* applyBatch(edit: Edit, operations: readonly Operation[], warn: Warn): Task<Edit> {
  const draft = new Draft(edit.root);
  const [top, mover] = [{ data: draft.data }, new Mover(draft)];
  for (const operation of operations) {
    if (!('helper' in operation)) applyPatch(top, operation, mover);
    else
      yield* applyHelper(
        { data: top.data, mover, refusal, warn: (path, message) => warn(edit, path, message) },
        operation,
      );
  }
  mover.finish();
  draft.exact = operations.every((operation) => 'helper' in operation && !isTransform(operation));
  return traceStep(edit, draft, top.data ?? null);
}

function* applyOperations(start: Edit, operations: readonly Operation[], warn: Warn): Task<Edit> {
  const stray = operations.findIndex(
    (each) => !isMapping(each) || !('helper' in each || 'op' in each),
  );
  if (stray >= 0)
    throw new Error(
      `item ${stray + 1} of the list is ${describeValue(operations[stray])}, and no helper or JSON Patch operation`,
    );
  let [edit, from] = [start, 0];
  for (const [index, operation] of operations.entries()) {
    if (
      index + 1 < operations.length &&
      isTransform(operation) === isTransform(operations[index + 1])
    )
      continue;
    edit = yield* applyBatch(edit, operations.slice(from, index + 1), warn);
    from = index + 1;
  }
  return edit;
}

/** Whether a function returned the value of its one statement, as `(data) => (data.tls = {})` does. */
function isByProduct(result: unknown, draft: Draft): boolean {
  if (result === true) return isContainer(draft.data);
  if (!isContainer(result) || draft.identities.has(result)) return false;
  return [...draft.identities.keys()].some((holder) =>
    Object.values(Object.getOwnPropertyDescriptors(holder)).some(({ value }) => value === result),
  );
}

/** Runs a change on the data of an edit, and adds what it did. */
export function* applyChange(edit: Edit, change: Change, warn: Warn): Task<Edit> {
  if (typeof change !== 'function') return yield* applyOperations(edit, change, warn);
  const draft = new Draft(edit.root);
  const result = yield* settle(change(draft.data), refusal);
  return traceStep(
    edit,
    draft,
    result === undefined || isByProduct(result, draft) ? draft.data : result,
  );
}
