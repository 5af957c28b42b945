import { equal } from '../../base/equality.js';
import { formatPath } from '../../base/key-path.js';
import { type Edit, type EditNode, freshNode } from '../../edit/edit-node.js';
import { nodeAt } from '../../edit/find-node.js';
import { findNodes, rebuildAt } from '../rebuild.js';
import type { Indirect } from './reader.js';

/** Gives each tag to the values that the marks have shown to be its own, and takes it from all others. */
export function settleTags(
  edit: Edit,
  all: readonly Indirect[],
  suspects: readonly (Indirect & { token: string })[],
  marked?: Edit,
): Edit {
  const places = new Set(all.flatMap(({ tag, node }) => (tag === undefined ? [] : [node.from])));
  if (places.size === 0) return edit;
  const owners = new Map<unknown, EditNode>(
    suspects.flatMap(({ tag, token, node }) => (tag === undefined ? [] : [[token, node] as const])),
  );
  const reached = new Set([...owners.values()].map(({ from }) => from));
  const homes = marked ? findNodes(marked.root, ({ value }) => owners.has(value)) : [];
  const own = new Map(homes.map(({ path, node }) => [formatPath(path), owners.get(node.value)]));
  const strays = homes.filter(({ path, node }) => {
    const found = nodeAt(edit.root, path);
    return !found?.intact || found.from !== owners.get(node.value)?.from;
  });
  const usurpers = findNodes(edit.root, ({ from }) => places.has(from)).filter(
    ({ path, node }) =>
      !node.intact || (reached.has(node.from) && own.get(formatPath(path))?.from !== node.from),
  );
  const untagged = rebuildAt(edit.root, usurpers, (node, usurper) =>
    usurper ? { ...freshNode(node.key, node.value), slot: node.slot, note: node.note } : node,
  ) as EditNode;
  if (usurpers.length + strays.length === 0) return edit;
  const root = rebuildAt(untagged, strays, (node, stray) => {
    const owner = stray && owners.get(stray.node.value);
    return owner && equal(owner.value, node.value)
      ? { ...owner, key: node.key, slot: node.slot, note: node.note }
      : node;
  });
  return { ...edit, root: root as EditNode };
}
