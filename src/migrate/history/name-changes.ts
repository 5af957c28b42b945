import { type Pattern, parsePattern } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Listed } from '../catalog.js';
import { parsePointer } from '../helpers/patch.js';
import { destinationOf, fillIn, isUnder } from '../helpers/patterns.js';
import { type Loaded, loadStep } from '../load.js';
import {
  type Change,
  type Helper,
  isHelper,
  move,
  type PatchOperation,
  partsOf,
  remove,
} from '../steps.js';

/** What one helper does to a name: `from` becomes `to`, or with no `to` it ends. */
export interface NameChange {
  from: Pattern;
  to: Pattern | undefined;
  /** The value joins a list. */
  appends?: boolean;
  /** Why the key was removed. */
  reason?: string | undefined;
}

const known = new WeakMap<Helper, NameChange | undefined>();
const patches = new WeakMap<object, Helper | undefined>();

/** A JSON Patch's move or removal of a key as the helper that does the same. Items have no names. */
function asHelper(operation: PatchOperation): Helper | undefined {
  const keysOf = (pointer: string): string[] => parsePointer(pointer, 'path').slice(1);
  try {
    const [path, from] = [
      keysOf(operation.path),
      'from' in operation ? keysOf(operation.from) : [],
    ];
    if ([...path, ...from].some((key) => /^(?:\d+|[-*])$/.test(key))) return undefined;
    if (operation.op === 'move') return move(from, path);
    return operation.op === 'remove' ? remove(path) : undefined;
  } catch {
    return undefined;
  }
}

/** The parts of a change that say what they do to keys. */
export function helpersIn(change: Change): Helper[] {
  return partsOf(change).flatMap((part) => {
    if (isHelper(part)) return part;
    if (typeof part !== 'object' || part === null) return [];
    if (!patches.has(part)) patches.set(part, asHelper(part));
    return patches.get(part) ?? [];
  });
}

function nameChangeOf(helper: Helper): NameChange | undefined {
  try {
    const from = parsePattern(helper.path);
    if (helper.helper === 'remove') return { from, to: undefined, reason: helper.reason };
    return 'to' in helper
      ? { from, to: destinationOf(helper), appends: helper.helper === 'append' }
      : undefined;
  } catch {
    // A malformed helper fails when its step runs.
    return undefined;
  }
}

/** What the helpers of a change do to names, in order. Nothing can be told of a function. */
export function nameChangesIn(change: Change): NameChange[] {
  return helpersIn(change).flatMap((helper) => {
    if (!known.has(helper)) known.set(helper, nameChangeOf(helper));
    return known.get(helper) ?? [];
  });
}

/** The path that a key has after some changes, or `undefined` if they remove it. */
export function follow<P extends Pattern>(
  path: P,
  changes: readonly NameChange[],
): P[number][] | undefined {
  let now = [...path];
  for (const { from, to } of changes) {
    if (!isUnder(now, from)) continue;
    if (!to) return undefined;
    now = [...fillIn(to, from, now), ...now.slice(from.length)];
  }
  return now;
}

/** Loads steps for the names in them. One that cannot be loaded is passed over. */
export function* loadHistory(steps: readonly Listed[]): Task<(Loaded & { name: string })[]> {
  const loaded: (Loaded & { name: string })[] = [];
  for (const step of steps) {
    try {
      loaded.push({ ...(yield* loadStep(step)), name: step.name });
    } catch {
      // It fails loudly for a file that has to go through it.
    }
  }
  return loaded;
}
