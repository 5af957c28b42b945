// A tag stays with the place in the file that a value came from, so a value that is traced to the wrong place
// would take another's tag.

import { groupBy, leavesIn } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { formatPath } from '../../base/key-path.js';
import type { Before } from '../../edit/before.js';
import { type Edit, type EditNode, freshNode, type Place } from '../../edit/edit-node.js';
import { findNodes } from '../../edit/find-node.js';
import { TreeEditor } from '../../edit/tree-editor.js';
import type { Home } from './present-values.js';
import type { Indirect, Resolved } from './reader.js';

function placesOfTags(indirects: readonly Indirect[]): Set<Place | undefined> {
  return new Set(indirects.flatMap(({ tag, node }) => (tag === undefined ? [] : [node.from])));
}

/** Puts each tag at its homes, and takes it from any value that has changed or is known not to be its own. */
export function settleTags(
  edit: Edit,
  all: readonly Indirect[],
  known: readonly Resolved[] = [],
  homes: readonly Home[] = [],
): Edit {
  const places = placesOfTags(all);
  if (places.size === 0) return edit;
  // A tag whose value is its own text leaves no trace in a second run.
  const followed = placesOfTags(known.filter(({ node, value }) => !equal(node.value, value)));
  const atHome = new Set(homes.map(({ path }) => formatPath(path)));
  const editor = new TreeEditor(edit.root);
  const inPlaceOf = ({ key, slot, note, absorbed }: EditNode, node: EditNode): EditNode => ({
    ...node,
    key,
    slot,
    note,
    absorbed,
  });
  for (const { path, node } of findNodes(edit.root, ({ from }) => places.has(from))) {
    if ((!node.intact || followed.has(node.from)) && !atHome.has(formatPath(path)))
      editor.update(path, () => inPlaceOf(node, freshNode(node.key, node.value)));
  }
  for (const { path, owner } of homes) {
    editor.update(path, (node) =>
      node.intact && node.from === owner.node.from ? node : inPlaceOf(node, owner.node),
    );
  }
  return { ...edit, root: editor.finish() };
}

/**
 * The test for a tag that has no value, and so no second run to show what a step did with it. It is in doubt if
 * its text has gone into a value that the step `made`, or if it has changed keys along with an equal plain value.
 */
export function isTagInDoubt(
  result: Edit,
  made: readonly EditNode[],
  read: readonly Before[],
  all: readonly Indirect[],
): (tag: Indirect) => boolean {
  const tagged = placesOfTags(all);
  const nodes: EditNode[] = [];
  const collect = (node: EditNode): void => {
    nodes.push(node);
    node.children().forEach(collect);
  };
  collect(result.root);
  const heirs = groupBy(nodes, ({ from }) => from);
  const keepsKey = ({ from, key }: EditNode): boolean =>
    heirs.get(from)?.some((heir) => heir.key === key) === true;
  const loose = read.filter(({ node }) => !tagged.has(node.from) && !keepsKey(node));
  const texts = [...new Set(made.flatMap(({ value }) => leavesIn(value)))].map(String);
  const slots = new Set(made.map(({ slot }) => slot));
  return ({ node }) =>
    heirs.has(node.from)
      ? !keepsKey(node) && loose.some(({ value }) => equal(value, node.value))
      : (node.slot !== undefined && slots.has(node.slot)) ||
        (node.value !== '' && texts.some((text) => text.includes(String(node.value))));
}
