import type { Key, Path } from '../base/key-path.js';
import type { EditNode } from './edit-node.js';

const indexes = new WeakMap<readonly EditNode[], Map<string, EditNode>>();

/** The child of a node with this key. */
export function childOf(node: EditNode, key: Key): EditNode | undefined {
  const children = node.children();
  if (Array.isArray(node.value)) return children[Number(key)];
  if (children.length < 16) return children.find((child) => child.key === String(key));
  let index = indexes.get(children);
  if (!index) {
    index = new Map(children.map((child) => [String(child.key), child]));
    indexes.set(children, index);
  }
  return index.get(String(key));
}

/** The node at a path of the changed data. */
export function nodeAt(root: EditNode, path: Path): EditNode | undefined {
  return path.reduce<EditNode | undefined>((node, key) => node && childOf(node, key), root);
}

/** The nodes of a tree that pass a test, with their paths. It does not look into those. */
export function findNodes(
  node: EditNode,
  test: (node: EditNode) => boolean,
  path: Path = [],
): { path: Path; node: EditNode }[] {
  if (test(node)) return [{ path, node }];
  return node.children().flatMap((child) => findNodes(child, test, [...path, child.key]));
}
