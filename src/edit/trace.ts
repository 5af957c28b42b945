import { isContainer } from '../base/data.js';
import { equivalent } from '../base/equivalence.js';
import { type After, readAfterTree } from './after.js';
import type { Before } from './before.js';
import { doubtsOf } from './doubts.js';
import type { Draft } from './draft.js';
import {
  copyNode,
  type Edit,
  type EditNode,
  givenChildren,
  noChildren,
  type Place,
} from './edit-node.js';
import { followSignals } from './signals.js';
import { Unmatched } from './unmatched.js';

/** How deep a step may nest data before the recursion of later stages is at risk. */
const MOST_DEPTH = 1000;

/** The keys of the file whose comments an old key has, after the steps so far. */
function placesOf({ node }: Before): Place[] {
  return [...(node.absorbed ?? []), ...(node.slot ? [node.slot] : [])];
}

function toEditNode(after: After, copied?: Before): EditNode {
  const { key } = after;
  const original = after.copyOf ?? (after.untouched && !after.from ? after.identity : copied);
  if (original && equivalent(original.value, after.value)) return copyNode(key, original.node);
  const slot = after.slot?.node.slot;
  const note = after.slot?.node.note;
  const inherited = after.slot?.node.absorbed;
  const absorbed = after.absorbed
    ? [...after.absorbed.flatMap(placesOf), ...(inherited ?? [])]
    : inherited;
  const old = after.from?.node;
  const children = after.children.map((child) =>
    toEditNode(
      child,
      original?.children.find((each) => each.key === child.key),
    ),
  );
  const same = old && (after.untouched || unchanged(old, after, children)) ? old : undefined;
  if (same && same.key === key && same.slot === slot && same.absorbed === absorbed) return same;
  const { value } = same ?? after;
  if (!same && isContainer(value)) {
    // A date that a step turned into its own text is still the date in the file.
    for (const child of children)
      if (child.value instanceof Date)
        Object.defineProperty(value, child.key, { value: child.value });
  }
  // Spelled out, since a spread copy of a node takes three times the memory.
  return {
    key,
    value,
    slot,
    note,
    absorbed,
    beside: after.beside?.node.slot ?? after.slot?.node.beside,
    from: old?.from,
    copy: old?.copy,
    spelling: same?.spelling,
    intact: same?.intact ?? false,
    children: same?.children ?? (isContainer(value) ? givenChildren(children) : noChildren),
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

/** The mappings and lists of the file that a step took every entry out of. */
function emptiedBy({ identities, trails }: Draft): Place[] {
  return [...identities].flatMap(([copy, { children, node }]) => {
    const isEmpty =
      Object.keys(copy).length === 0 || children.every((item) => trails.rejected.has(item));
    return children.length > 0 && isEmpty && node.from ? [node.from] : [];
  });
}

/** Works out what a step did to its draft, and adds that to the edit so far. */
export function traceStep(edit: Edit, draft: Draft, result: unknown): Edit {
  draft.close();
  const open = new Unmatched(draft, readAfterTree(draft, result, MOST_DEPTH));
  followSignals(open);
  const unsure = [...draft.superseded, ...(draft.exact ? [] : doubtsOf(open))].flatMap(placesOf);
  return {
    ...edit,
    root: toEditNode(open.root),
    emptied: new Set([...(edit.emptied ?? []), ...emptiedBy(draft)]),
    unsure: unsure.length > 0 ? new Set([...edit.unsure, ...unsure]) : edit.unsure,
    rewordings: [...(edit.rewordings ?? []), ...draft.rewordings],
  };
}
