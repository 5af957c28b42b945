import { entriesOf, getOwn, isContainer, isMapping } from './data.js';
import { equal } from './equality.js';
import { equivalent } from './equivalence.js';
import type { Key, Path } from './key-path.js';

function collect(a: unknown, b: unknown, path: Key[], into: Path[]): void {
  if (a === b) return;
  const inner = (key: Key): void => {
    path.push(key);
    collect(getOwn(a, key), getOwn(b, key), path, into);
    path.pop();
  };
  if (isMapping(a) && isMapping(b)) new Set([...Object.keys(a), ...Object.keys(b)]).forEach(inner);
  else if (Array.isArray(a) && Array.isArray(b) && a.length === b.length)
    for (const index of a.keys()) inner(index);
  else if (!equal(a, b)) into.push([...path]);
}

/** The innermost paths at which two values differ. Lists of two lengths differ as a whole. */
export function differences(a: unknown, b: unknown): Path[] {
  const paths: Path[] = [];
  collect(a, b, [], paths);
  return paths;
}

/** The first path at which two values differ. With `sparse`, a mapping with nothing in it counts as absent. */
export function firstDifference(a: unknown, b: unknown, sparse = false): Key[] | undefined {
  const [left, right] = [a, b].map((each) =>
    sparse && each === undefined && (isMapping(a) || isMapping(b)) ? {} : each,
  );
  if (equivalent(left, right)) return undefined;
  if (!isContainer(left) || !isContainer(right)) return [];
  for (const [key] of [...entriesOf(left), ...entriesOf(right)]) {
    const rest = firstDifference(getOwn(left, key), getOwn(right, key), sparse);
    if (rest) return [key, ...rest];
  }
  return sparse ? undefined : [];
}
