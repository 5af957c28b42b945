import { type Key, type Path, parsePattern } from '../../base/key-path.js';
import { branchesOf, fieldNamed, shapesAt } from '../../schema/navigate.js';
import type { Shape } from '../../schema/shape.js';
import { parsePointer } from '../helpers/patch.js';
import { isUnder } from '../helpers/patterns.js';
import { shapeRead } from '../load.js';
import { isHelper, type Operation, partsOf } from '../steps.js';
import { follow, helpersIn, nameChangesIn } from './name-changes.js';
import type { OldName } from './old-names.js';

// A value under an old name goes through the helpers since, and through no function: that was written for a whole
// file of its time, and may have side effects. So what a function would have done to the value stays unseen.

/** A step that may have changed an old key's value in a way that cannot be repeated. */
export interface UnseenChange {
  step: string;
  /** The step names the key, so the value as it stands is more likely wrong than right. */
  isLikely: boolean;
}

/** Whether `reads` has a key, or a value around it of which it says no more. */
function declares(reads: Shape, path: Path): boolean {
  const isListed = (shape: Shape, key: Key): boolean =>
    shape.kind !== 'object' ||
    fieldNamed(shape, key) !== undefined ||
    (shape.rest !== undefined && shape.rest.kind !== 'any');
  return path.every((key, depth) =>
    shapesAt(reads, path.slice(0, depth))
      .flatMap(branchesOf)
      .some((shape) => isListed(shape, key)),
  );
}

/** Whether an operation that is not repeated works on a key: a transform of its section, or a JSON Patch of its value. */
function changesUnseen(operation: Operation, path: Path): boolean {
  if (isHelper(operation)) {
    const pattern = parsePattern(operation.path);
    return (
      operation.helper === 'transform' && pattern.length < path.length && isUnder(path, pattern)
    );
  }
  if (operation.op === 'test' || helpersIn([operation]).length > 0) return false;
  const keys = parsePointer(operation.path, 'path').slice(1);
  return isUnder(path, keys) || isUnder(keys, path);
}

/** The step, if any, that keeps the value at an old path from being surely converted. */
export function unseenChangeOf(
  { steps, changes }: OldName,
  former: Path,
): UnseenChange | undefined {
  let [path, isOld]: [Path, boolean] = [former, false];
  let possible: UnseenChange | undefined;
  for (const { name: step, up, reads: schema } of steps) {
    const names = [path];
    let [hasFunction, isMoved] = [false, false];
    for (const part of partsOf(up)) {
      if (typeof part === 'function') hasFunction = true;
      else if (changesUnseen(part, path)) possible ??= { step, isLikely: false };
      const own = nameChangesIn([part]);
      isOld ||= own[0] === changes[0];
      if (!isOld || !own[0] || !isUnder(path, own[0].from)) continue;
      isMoved = true;
      path = follow(path, own) ?? path;
      names.push(path);
    }
    if (!hasFunction) continue;
    const reads = shapeRead(step, schema);
    if (reads ? names.some((name) => declares(reads, name)) : isMoved)
      return { step, isLikely: true };
    if (!reads) possible ??= { step, isLikely: false };
  }
  return possible;
}

/** What the user of an old name is told of such a step, to follow the sentence that gives the new name. */
export function unseenInWords({ step }: UnseenChange, isUsed: boolean): string {
  const outcome = isUsed ? 'is used as it is' : 'is ignored';
  return `Migration ${step} may change its value, and that is not converted, so it ${outcome}. Set the new one in its place`;
}
