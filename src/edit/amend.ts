import { groupBy } from '../base/data.js';
import type { Key, Path } from '../base/key-path.js';
import { type EditNode, withChildren } from './edit-node.js';

/** A key to take out of a mapping or to put into one, where nothing has to be inferred. */
export interface Amendment {
  /** The path of the mapping. */
  path: Path;
  remove?: Key | undefined;
  insert?: EditNode;
  /** The old key that the new one follows. Without one it goes first, below any pinned keys. */
  after?: Key | undefined;
}

export { withChildren };

/** Applies amendments to a tree, in one pass. New keys never go above those in `pinned` at the top. */
export function amend(
  node: EditNode,
  amendments: readonly Amendment[],
  pinned: readonly Key[] = [],
  depth = 0,
): EditNode {
  if (amendments.length === 0) return node;
  const groups = groupBy(amendments, ({ path }): Key | undefined => path[depth]);
  const own = groups.get(undefined) ?? [];
  const removed = new Set(own.map(({ remove }) => remove));
  const inserted = groupBy(own, ({ after }) => after);
  const following = (key: Key | undefined): EditNode[] =>
    inserted.get(key)?.flatMap(({ insert }) => insert ?? []) ?? [];
  const children = node
    .children()
    .flatMap((child) => [
      ...(removed.has(child.key) ? [] : [amend(child, groups.get(child.key) ?? [], [], depth + 1)]),
      ...following(child.key),
    ]);
  const first = children.findIndex((child) => !pinned.includes(child.key));
  return withChildren(
    node,
    children.toSpliced(first < 0 ? children.length : first, 0, ...following(undefined)),
  );
}
