import { type After, eachNode, takeSlot, takeValue } from './after.js';
import type { Before } from './before.js';
import type { Unmatched } from './unmatched.js';

function claim({ linker }: Unmatched, after: After, before: Before): void {
  takeValue(after, before);
  linker.certain.set(before, after);
}

/** What a helper says that it moved. */
export function helpersWord(open: Unmatched): void {
  const children = new Map<After, Map<string, After>>();
  for (const { from, into, key } of open.draft.moves) {
    const holder = open.tree.targets.get(into);
    if (!holder) continue;
    if (!children.has(holder))
      children.set(holder, new Map(holder.children.map((child) => [String(child.key), child])));
    const moved = children.get(holder)?.get(String(key));
    if (moved && !moved.from && !from.valueTaken) claim(open, moved, from);
  }
}

/** A mapping or list that is the very object that the step was given, or one that it never reached. */
export function sameObject(open: Unmatched): void {
  const { identified, root } = open.tree;
  // An object that now stands in two places is the original where it stood before.
  const stayed = (node: After | undefined, old: Before | undefined): boolean =>
    node && old ? node.key === old.key && stayed(node.parent, old.parent) : !node && !old;
  const isCopy = (node: After | undefined): boolean =>
    node !== undefined && (node.copyOf !== undefined || isCopy(node.parent));
  for (const node of identified)
    if (!node.from && stayed(node, node.identity)) claim(open, node, node.identity as Before);
  for (const node of identified) {
    const before = node.identity as Before;
    if (node.from || isCopy(node.parent)) continue;
    if (before.valueTaken) node.copyOf = before;
    else claim(open, node, before);
  }
  eachNode(root, (node) => {
    const { untouched, identity, parent } = node;
    if (untouched && identity && !identity.valueTaken && parent?.from === identity.parent)
      takeValue(node, identity);
  });
}

/** The same key of the same mapping, or an equal item of the same list. */
export function samePlace({ linker, root, draft }: Unmatched): void {
  const certain = [...linker.certain.values()];
  linker.linkInPlace(root, draft.root);
  for (const node of certain) linker.descend(node);
  for (const node of certain)
    if (!node.slot && node.from && !node.from.slotTaken) takeSlot(node, node.from);
}
