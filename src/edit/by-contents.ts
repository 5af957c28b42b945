import { groupBy, isContainer } from '../base/data.js';
import { type After, absorb, eachNode, takeSlot } from './after.js';
import { type Before, isGone } from './before.js';
import { keyLikeness } from './pair.js';
import type { Unmatched } from './unmatched.js';

/** Links a container to the old one that most of its contents came from, if it took most of those too. */
function linkMajority({ linker }: Unmatched, target: After, votes: Before[]): void {
  const isList = Array.isArray(target.value);
  const ballots = groupBy(votes, (vote) => vote);
  const isJoin =
    isList &&
    [...ballots.keys()].filter((old) => isGone(old) && Array.isArray(old.value)).length > 1;
  for (const [source, { length: cast }] of isJoin ? [] : ballots) {
    if (target.from || !isGone(source) || !source.parent) continue;
    const isSameKind = Array.isArray(source.value) === isList;
    if (!isSameKind && cast < 2 && keyLikeness(source, target) === 0) continue;
    const size = source.children.length;
    const most = cast * 2 > size && cast * 2 > votes.length;
    const half = cast * 2 === size && cast * 2 >= target.children.length && cast === votes.length;
    // A list that has been filtered is that list still.
    const filtered = isList && isSameKind && cast === target.children.length;
    if (!most && !half && !filtered) continue;
    // `imports: { enabled }` is now `source: { imports }`: the section lives on in the key of its name.
    const namesake =
      size === 1 ? target.children.find(({ key, slot }) => slot && key === source.key) : undefined;
    if (namesake && !isList) absorb(namesake, [source]);
    else linker.link(target, source);
  }
}

/** A new container whose contents came from one that is gone is that one, renamed or moved. */
export function sameContents(open: Unmatched): void {
  for (const target of open.targets.toReversed()) {
    if (!isContainer(target.value)) continue;
    liftItemSlot(target);
    linkMajority(
      open,
      target,
      target.children.flatMap((child) => child.slot?.parent ?? []),
    );
  }
}

/** `{ text: x }` is the item `x`, wrapped: the comments belong on the item. */
function liftItemSlot(item: After): void {
  if (typeof item.key !== 'number' || item.slot || item.from || Array.isArray(item.value)) return;
  const [only, other] = item.children.filter((child) => child.slot);
  if (only?.slot && !other && typeof only.slot.key === 'number') {
    takeSlot(item, only.slot);
    only.slot = undefined;
  }
}

/** `hosts: [host]` is the key `host`, renamed and wrapped: the comments belong on the key. */
function liftKeySlot(list: After): void {
  const [only, other] = list.children;
  if (list.slot || list.from || other || typeof list.key !== 'string') return;
  if (typeof only?.slot?.key === 'string') {
    takeSlot(list, only.slot);
    only.slot = undefined;
  }
}

/** `host: hosts[0]` is the key `hosts`, renamed and unwrapped, if that had no other item. */
function takeListSlot(node: After): void {
  const item = node.slot;
  const list = item?.parent;
  if (typeof node.key !== 'string' || typeof item?.key !== 'number' || !list) return;
  if (typeof list.key !== 'string' || list.children.length > 1 || !isGone(list)) return;
  takeSlot(node, list);
  absorb(node, [item]);
}

/** Where several lists were joined, each one's comments go above its first item. */
function absorbLists({ linker }: Unmatched, list: After): void {
  const parts = [...groupBy(list.children, (item) => item.slot?.parent)].flatMap(
    ([old, [first]]) =>
      old?.parent && first && Array.isArray(old.value) && (isGone(old) || old === list.slot)
        ? [{ old, first }]
        : [],
  );
  const [leader] = parts.toSorted((a, b) => keyLikeness(b.old, list) - keyLikeness(a.old, list));
  if (!leader) return;
  if (!list.slot && !list.from) {
    takeSlot(list, leader.old);
    linker.linkValue(list, (parts[0] as typeof leader).old);
  }
  const { slot } = list;
  const isRenamed = (old: Before): boolean =>
    old.key === list.key ||
    parts.every((part) => part.old === old || keyLikeness(part.old, list) < keyLikeness(old, list));
  for (const { old, first } of parts) {
    if (old === slot && isRenamed(old)) continue;
    if (old === slot) list.slot = undefined;
    absorb(first, [old]);
  }
}

/** Settles the keys of the lists that were made from other keys, and of the values that were taken out of lists. */
export function joinedLists(open: Unmatched): void {
  eachNode(open.root, (node) => {
    takeListSlot(node);
    if (!Array.isArray(node.value)) return;
    liftKeySlot(node);
    absorbLists(open, node);
  });
}
