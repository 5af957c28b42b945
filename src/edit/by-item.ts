import { groupBy, isContainer, isMapping } from '../base/data.js';
import { type After, absorb, eachNode } from './after.js';
import { leavesOf } from './align.js';
import { type Before, isGone } from './before.js';
import type { Unmatched } from './unmatched.js';

/** A word that more values than this have tells none of them apart. */
const MOST_OWNERS = 64;
/** Past this many pairs in one list, their letters are not compared. */
const MOST_PAIRS = 4096;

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

/** A key that is now an item's name, as `a: 1` to `{ name: a, size: 1 }`, or the other way round. */
export function namedItems(open: Unmatched): void {
  const namesOf = (node: Before | After): unknown[] =>
    !isItem(node) ? [node.key] : isMapping(node.value) ? Object.values(node.value) : [node.value];
  const named = open.sources.flatMap((source) => namesOf(source).map((name) => ({ name, source })));
  const owners = groupBy(named, ({ name }) => name);
  const claims = open.targets.flatMap((target) =>
    namesOf(target).flatMap((name): Claim[] => {
      const found = (typeof name === 'string' && owners.get(name)) || [];
      if (found.length > MOST_OWNERS) return [];
      // An item that is only a name may be that very item, moved.
      const isMoved = isItem(target) && found.some(({ source }) => source.value === target.value);
      const other = found.find(({ source }) => isItem(source) !== isItem(target));
      return other && !isMoved ? [{ source: other.source, target, score: 0 }] : [];
    }),
  );
  grant(open, claims);
}

/** A value that is now a key, as `name` in `[{ name: a, size: 1 }]` to `a: { size: 1 }`. */
export function valuesAsKeys({ sources, root }: Unmatched): void {
  const names = sources.filter((source) => !isItem(source) && !isContainer(source.value));
  if (names.length === 0) return;
  const byHolder = groupBy(names, ({ parent }) => parent);
  const byValue = groupBy(names, ({ value }) => String(value));
  eachNode(root, (node) => {
    if (isItem(node) || !node.parent || node.slot?.key === node.key) return;
    const named = byValue.get(node.key as string) ?? [];
    // Of several equal values, it is the one that stood in this key's own mapping.
    const near = named.length > 1 ? (byHolder.get(node.from ?? node.slot) ?? []) : named;
    const source = near.find((each) => isGone(each) && String(each.value) === node.key);
    if (source) absorb(node, [source]);
  });
}

/** An item that was left out of a joined list only because the list has an equal one. */
export function repeatedItems({ sources, root, draft }: Unmatched): void {
  const isLeftOut = (source: Before): boolean =>
    isItem(source) && !isContainer(source.value) && !draft.trails.rejected.has(source);
  const byList = groupBy(sources.filter(isLeftOut), ({ parent }) => parent);
  if (byList.size === 0) return;
  eachNode(root, (list) => {
    if (!Array.isArray(list.value)) return;
    const olds = new Set([
      ...(list.absorbed ?? []),
      ...list.children.map(({ slot }) => slot?.parent),
    ]);
    // What is missing from the very list that held it has been taken out on purpose.
    olds.delete(list.identity);
    const leftOut = [...olds].flatMap((old) => byList.get(old) ?? []);
    const byValue = new Map(
      leftOut.length > 0 ? list.children.map((item) => [item.value, item]) : [],
    );
    for (const source of leftOut) {
      const twin = byValue.get(source.value);
      if (twin && isGone(source)) absorb(twin, [source]);
    }
  });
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

/** The share of pairs of letters that two texts have in common. */
function letterLikeness(a: string, b: string): number {
  const pairsOf = (text: string): Set<string> =>
    new Set(Array.from(text.slice(1, 200), (_, i) => text.slice(i, i + 2).toLowerCase()));
  const [left, right] = [pairsOf(a), pairsOf(b)];
  return (2 * [...left].filter((pair) => right.has(pair)).length) / (left.size + right.size || 1);
}

/** In one list, a text that is spelled much like one that is gone: `gomnd` to `mnd`. */
export function respelledItems(open: Unmatched): void {
  const isText = (node: Before | After): boolean => typeof node.value === 'string';
  for (const list of open.linker.lists) {
    const targets = list.children.filter((item) => isText(item) && !item.slot && !item.from);
    const sources = list.from?.children.filter((old) => isText(old) && isGone(old)) ?? [];
    // As many as before were edited where they stand, and their positions say more than their letters.
    if (sources.length * targets.length > MOST_PAIRS || sources.length === targets.length) continue;
    const claims = targets.flatMap((target) =>
      sources.map((source) => ({
        source,
        target,
        score: letterLikeness(String(source.value), String(target.value)),
      })),
    );
    grant(
      open,
      claims.filter(({ score }) => score >= 0.4),
    );
  }
}

/** In one list, as many new items as old ones between two matched items are those items, edited. */
export function samePosition({ linker, draft }: Unmatched): void {
  for (const list of linker.lists) {
    if (list.from?.children.some(isGone) && list.children.some((item) => !item.slot))
      linker.linkItems(list, list.from, (_, old) => !draft.trails.rejected.has(old));
  }
}
