import { isContainer } from '../base/data.js';
import type { After } from './after.js';
import { leavesOf } from './align.js';
import { type Before, isGone } from './before.js';
import type { Unmatched } from './unmatched.js';

/** A word that more values than this have tells none of them apart. */
const MOST_OWNERS = 64;

/** A possible link, and how well it fits. */
export interface Claim {
  source: Before;
  target: After;
  score: number;
}

/** Links the best claims first. Equal ones go in their order. */
export function grant({ linker }: Unmatched, claims: Claim[]): void {
  for (const { source, target } of claims.sort((a, b) => b.score - a.score))
    if (isGone(source) && !target.from && !target.slot) linker.linkInPlace(target, source);
}

function isItem({ key }: Before | After): boolean {
  return typeof key === 'number';
}

/** An item that `map`, `filter` or `splice` was seen to make of an old one. */
export function followedItems({ targets, linker }: Unmatched): void {
  for (const target of targets) {
    const source = target.madeFrom?.find(isGone);
    if (source) linker.linkInPlace(target, source);
  }
}

function wordsIn(value: unknown): string[] {
  const texts = leavesOf(value).filter((leaf) => leaf !== null && typeof leaf !== 'boolean');
  const text = texts.join(' ').toLowerCase();
  // A pattern such as `**/*` has only its signs to be known by.
  return text.match(/[\p{L}\d]+/gu) ?? [...text];
}

/** An old key or item as words. `needed` are those that an item made from it must have, as alternatives. */
interface Worded {
  source: Before;
  words: Set<string>;
  needed: string[][];
}

function worded(source: Before): Worded {
  const [key, value] = [isItem(source) ? [] : wordsIn(source.key), wordsIn(source.value)];
  const needed = [key, isItem(source) || !isContainer(source.value) ? value : []];
  return {
    source,
    words: new Set([...key, ...value]),
    needed: needed.filter((each) => each.length > 0),
  };
}

function fit({ source, words, needed }: Worded, target: After, own: Set<string>): number {
  const shared = [...own].filter((word) => words.has(word)).length;
  const isBuiltFrom = needed.some((part) => part.every((word) => own.has(word)));
  const isCutFrom = isItem(source) && shared === own.size;
  const share = shared / (own.size + words.size - shared);
  if (!(isBuiltFrom || isCutFrom) || shared / own.size < 0.2) return 0;
  const [old, text] = [source.value, target.value];
  const isQuoted = typeof old === 'string' && typeof text === 'string' && text.includes(old);
  // A key's name says more than its value, which may be a part of another key's too.
  const isNamed = !isItem(source) && wordsIn(source.key).every((word) => own.has(word));
  return share + (isNamed ? 1 : 0) + (isQuoted ? old.length / text.length / 4 : 0);
}

/** An item that holds the words of an old item or key: `dist` to `!dist`, or `rich: 13` to `rich>=13`. */
export function rewordedItems(open: Unmatched): void {
  const isBare = (node: After): boolean => !node.slot && !node.from && node.children.every(isBare);
  const targets = open.targets.filter(
    (target) => isItem(target) && !target.copyOf && isBare(target),
  );
  if (targets.length === 0) return;
  const owners = new Map<string, Worded[]>();
  for (const each of open.sources.map(worded)) {
    for (const word of each.words) {
      const found = owners.get(word);
      if (!found) owners.set(word, [each]);
      else if (found.length <= MOST_OWNERS) found.push(each);
    }
  }
  const claims = targets.flatMap((target) => {
    const own = new Set(wordsIn(target.value));
    const telling = [...own]
      .map((word) => owners.get(word) ?? [])
      .filter(({ length }) => length <= MOST_OWNERS);
    return [...new Set(telling.flat())]
      .map((each) => ({ source: each.source, target, score: fit(each, target, own) }))
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score)
      .slice(0, 4);
  });
  grant(open, claims);
}

/** In one list, as many new items as old ones between two matched items are those items, edited. */
export function samePosition({ linker, draft }: Unmatched): void {
  for (const list of linker.lists) {
    if (list.from?.children.some(isGone) && list.children.some((item) => !item.slot))
      linker.linkItems(list, list.from, (_, old) => !draft.trails.rejected.has(old));
  }
}
