import { joinedLists, sameContents } from './by-contents.js';
import { helpersWord, sameObject, samePlace } from './by-identity.js';
import { followedItems, rewordedItems, samePosition } from './by-item.js';
import { alikeNames, joinedTexts, successors } from './by-order.js';
import { copies, equalContainers, equalScalars, overwrites, shiftedChains } from './by-value.js';
import type { Unmatched } from './unmatched.js';

/** Links some of the keys that are gone to keys that are new. */
type Signal = (open: Unmatched) => void;

/** Who a signal is for: every change, those that do not say what they move, or only a step's own code. */
type Reach = 'all' | 'inferred' | 'code';

/**
 * The signals that link an old key or item to a new one, in their order of trust. Each sees only what those
 * before it left over. Contents are asked again whenever more of them may have been linked.
 */
const SIGNALS: readonly [Signal, Reach][] = [
  [helpersWord, 'all'],
  [sameObject, 'all'],
  [samePlace, 'all'],
  [followedItems, 'inferred'],
  [sameContents, 'all'],
  [equalContainers, 'inferred'],
  [equalScalars, 'inferred'],
  [rewordedItems, 'code'],
  [sameContents, 'inferred'],
  [joinedLists, 'all'],
  [shiftedChains, 'inferred'],
  [overwrites, 'code'],
  [joinedTexts, 'inferred'],
  [alikeNames, 'inferred'],
  [successors, 'code'],
  [samePosition, 'all'],
  [copies, 'inferred'],
];

/** Links what a step left behind to what it was given, as far as the signals go. */
export function followSignals(open: Unmatched): void {
  const { exact, patched } = open.draft;
  const applies = { all: true, inferred: !exact, code: !exact && !patched };
  for (const [signal, reach] of SIGNALS) if (applies[reach]) signal(open);
}
