import { describeValue, getOwn, isMapping } from '../base/data.js';
import { type Path, parsePath, pathTo } from '../base/key-path.js';
import { settle, type Task } from '../base/task.js';
import { Draft } from '../edit/draft.js';
import type { Edit } from '../edit/edit-node.js';
import { nodeAt } from '../edit/find-node.js';
import { traceStep } from '../edit/trace.js';
import { applyHelper, asyncRefusal } from './helpers/apply.js';
import { Mover } from './helpers/mover.js';
import { applyPatch } from './helpers/patch.js';
import { type Situation, Workbench, warnOfInclude } from './helpers/workbench.js';
import { nameChangesIn } from './history/name-changes.js';
import { isByProduct, isIdleItem } from './returned.js';
import { type Change, isHelper, type Operation, partsOf, type StepFunction } from './steps.js';

type ChangePart = Operation | StepFunction;

/** Whether a change has code of its author's: a function, or a `transform`. */
export function hasFunction(change: Change): boolean {
  return partsOf(change).some(
    (part) => typeof part === 'function' || (isHelper(part) && part.helper === 'transform'),
  );
}

/** Whether a part only says what it moves. What the others do has to be inferred. */
function isExact(part: ChangePart): boolean {
  return isHelper(part) && part.helper !== 'transform';
}

/** Neighbours of one kind share a draft. */
function sharesDraft(part: ChangePart, next: ChangePart | undefined): boolean {
  const kindOf = (each: ChangePart): unknown =>
    typeof each === 'function' ? Symbol() : isHelper(each) && each.helper === 'transform';
  return next !== undefined && kindOf(part) === kindOf(next);
}

function* applyFunction(edit: Edit, change: StepFunction, situation: Situation): Task<Edit> {
  const { file, isMain = true } = situation;
  const draft = new Draft(edit.root);
  situation.onDraft?.(draft);
  const warnings: [Path, string][] = [];
  const result = yield* settle(
    change(draft.data, {
      file,
      isMain,
      warn: (message, path = []) => void warnings.push([parsePath(path), String(message)]),
    }),
    asyncRefusal,
  );
  for (const holder of draft.identities.values())
    if (getOwn(holder.value, '$include') !== undefined)
      warnOfInclude(situation, edit, pathTo(holder), holder.value);
  if (isIdleItem(result, draft))
    situation.warn(
      edit,
      [],
      'it returned an item of a list and changed nothing. To make an item the new data, return a copy of it',
    );
  const isNewData = result !== undefined && !isByProduct(result, draft, situation);
  const after = traceStep(edit, draft, isNewData ? result : draft.data);
  // A function may name a key as it found it, or as it has left it.
  for (const [path, message] of warnings)
    situation.warn(nodeAt(edit.root, path) ? edit : after, path, message);
  return after;
}

/** Runs the operations from `start` up to `end` on one draft. */
function* applyOperations(
  edit: Edit,
  parts: readonly ChangePart[],
  [start, end]: [number, number],
  situation: Situation,
): Task<Edit> {
  const operations = parts.slice(start, end) as Operation[];
  const draft = new Draft(edit.root);
  draft.exact = operations.every(isExact);
  draft.patched = !draft.exact && !hasFunction(operations);
  if (!draft.exact) situation.onDraft?.(draft);
  const top = { data: draft.data };
  const mover = new Mover(draft);
  const bench = new Workbench(top, mover, situation, edit, parts);
  for (const [index, operation] of operations.entries()) {
    bench.turn = start + index;
    if (isHelper(operation)) yield* applyHelper(bench, operation);
    else applyPatch(top, operation, mover);
  }
  mover.finish();
  return traceStep(edit, draft, top.data ?? null);
}

/** Runs a change on the data of an edit, and adds what it did. */
export function* applyChange(start: Edit, change: Change, situation: Situation): Task<Edit> {
  const parts = partsOf(change);
  const unknown = parts.findIndex(
    (each) =>
      typeof each !== 'function' && !(isMapping(each) && ('helper' in each || 'op' in each)),
  );
  if (unknown >= 0)
    throw new Error(
      `item ${unknown + 1} of the list is ${describeValue(parts[unknown])}, and no helper, function or JSON Patch operation`,
    );
  let [edit, from] = [start, 0];
  for (const [index, part] of parts.entries()) {
    if (sharesDraft(part, parts[index + 1])) continue;
    if (typeof part === 'function') {
      const later = [...nameChangesIn(parts.slice(index + 1)), ...(situation.later ?? [])];
      edit = yield* applyFunction(edit, part, { ...situation, later });
    } else edit = yield* applyOperations(edit, parts, [from, index + 1], situation);
    from = index + 1;
  }
  return edit;
}
