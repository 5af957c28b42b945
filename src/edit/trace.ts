import { equivalent, isContainer } from '../base/data.js';
import { type After, type AfterTree, readAfterTree, takeSlot, takeValue } from './after.js';
import type { Before, Draft } from './draft.js';
import { copyNode, type Edit, type EditNode, noChildren } from './edit-node.js';
import { Linker } from './link.js';
import { MoveFinder } from './moves.js';

/** How deep a step may nest data before the recursion of later stages is at risk. */
const MOST_DEPTH = 1000;

function eachNode(node: After, visit: (node: After) => void): void {
  visit(node);
  for (const child of node.children) eachNode(child, visit);
}

/** Links the values whose past is certain: the very objects of the draft, and what helpers moved. */
function linkCertain(draft: Draft, outcome: AfterTree, linker: Linker): After[] {
  const claim = (after: After, before: Before): void => {
    takeValue(after, before);
    linker.certain.set(before, after);
  };
  const children = new Map<After, Map<string, After>>();
  for (const { from, into, key } of draft.moves) {
    const holder = outcome.targets.get(into);
    if (!holder) continue;
    if (!children.has(holder))
      children.set(holder, new Map(holder.children.map((child) => [String(child.key), child])));
    const moved = children.get(holder)?.get(String(key));
    if (moved && !moved.from && !from.valueTaken) claim(moved, from);
  }
  // An object that now stands in two places is the original where it stood before.
  const stayed = (node: After | undefined, old: Before | undefined): boolean =>
    node && old ? node.key === old.key && stayed(node.parent, old.parent) : !node && !old;
  const isCopy = (node: After | undefined): boolean =>
    node !== undefined && (node.copyOf !== undefined || isCopy(node.parent));
  for (const node of outcome.identified)
    if (!node.from && stayed(node, node.identity)) claim(node, node.identity as Before);
  for (const node of outcome.identified) {
    const before = node.identity as Before;
    if (node.from || isCopy(node.parent)) continue;
    if (before.valueTaken) node.copyOf = before;
    else claim(node, before);
  }
  return [...linker.certain.values()];
}

function toEditNode(after: After, copied?: Before): EditNode {
  const { key } = after;
  const original = after.copyOf ?? (after.untouched && !after.from ? after.identity : copied);
  if (original && equivalent(original.value, after.value)) return copyNode(key, original.node);
  const slot = after.slot?.node.slot;
  const note = after.slot?.node.note;
  const old = after.from?.node;
  const children = after.children.map((child) =>
    toEditNode(
      child,
      original?.children.find((each) => each.key === child.key),
    ),
  );
  if (old && (after.untouched || unchanged(old, after, children))) {
    return old.key === key && old.slot === slot ? old : { ...old, key, slot, note };
  }
  const value = after.value;
  if (isContainer(value)) {
    // A date that a step turned into its own text is still the date in the file.
    for (const child of children)
      if (child.value instanceof Date)
        Object.defineProperty(value, child.key, { value: child.value });
  }
  const list = isContainer(value) ? (): EditNode[] => children : noChildren;
  return {
    key,
    value,
    slot,
    note,
    from: old?.from,
    copy: old?.copy,
    intact: false,
    children: list,
  };
}

function unchanged(old: EditNode, after: After, children: readonly EditNode[]): boolean {
  if (!isContainer(after.value)) return equivalent(old.value, after.value);
  if (!isContainer(old.value) || Array.isArray(old.value) !== Array.isArray(after.value))
    return false;
  const before = old.children();
  if (before.length !== children.length) return false;
  if (children.every((child, i) => child === before[i])) return true;
  if (Array.isArray(after.value)) return false;
  const known = new Set(before);
  return children.every((child) => known.has(child));
}

/** Works out what a step did to its draft, and adds that to the edit so far. */
export function traceStep(edit: Edit, draft: Draft, result: unknown): Edit {
  draft.close();
  const outcome = readAfterTree(draft, result, MOST_DEPTH);
  const { root } = outcome;
  const linker = new Linker();
  const certain = linkCertain(draft, outcome, linker);
  const untouched = new Set<Before>();
  eachNode(root, (node) => {
    if (!node.untouched || !node.identity || node.identity.valueTaken) return;
    if (node.parent?.from !== node.identity.parent) return;
    takeValue(node, node.identity);
    untouched.add(node.identity);
  });
  linker.linkInPlace(root, draft.root);
  for (const node of certain) linker.descend(node);
  for (const node of certain) {
    if (!node.slot && node.from && !node.from.slotTaken) takeSlot(node, node.from);
  }
  const finder = new MoveFinder(linker, draft.root, root, untouched, draft.reads);
  finder.run(draft.exact);
  const unsure = finder.unsure.flatMap((before) =>
    before.slotTaken ? [] : (before.node.slot ?? []),
  );
  return {
    ...edit,
    root: toEditNode(root),
    unsure: unsure.length > 0 ? new Set([...edit.unsure, ...unsure]) : edit.unsure,
  };
}
