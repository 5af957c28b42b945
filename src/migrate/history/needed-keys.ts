import { type Path, type Pattern, parsePattern } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Listed } from '../catalog.js';
import { isUnder } from '../helpers/patterns.js';
import { follow, helpersIn, loadHistory, nameChangesIn } from './name-changes.js';

/** A key that a step says only the user can give. */
export interface NeededKey {
  /** Its path in the latest version. */
  pattern: Pattern;
  reason: string;
  step: string;
}

/** What the `needs` helpers of some steps say, oldest first. */
export function* neededKeysOf(steps: readonly Listed[]): Task<NeededKey[]> {
  const history = yield* loadHistory(steps);
  const all = history.flatMap(({ name, up }) => helpersIn(up).map((helper) => ({ name, helper })));
  return all.flatMap(({ name, helper }, index) => {
    if (helper.helper !== 'needs') return [];
    const later = nameChangesIn(all.slice(index).map((each) => each.helper));
    const pattern = follow(parsePattern(helper.path), later);
    return pattern ? { pattern, reason: helper.reason, step: name } : [];
  });
}

/** The need that explains a missing key: one for that key, for a key in it, or for its section. */
export function needAt(needed: readonly NeededKey[], path: Path): NeededKey | undefined {
  return needed.findLast(({ pattern }) => isUnder(path, pattern.slice(0, path.length)));
}
