import { groupBy, isContainer } from '../base/data.js';
import type { Path } from '../base/key-path.js';
import { withChildren } from '../edit/amend.js';
import { type Edit, type EditNode, freshNode } from '../edit/edit-node.js';

/** A tree with the nodes at some paths passed through `change`, innermost first. `undefined` drops one. */
export function rebuildAt<T extends { path: Path }>(
  node: EditNode,
  targets: readonly T[],
  change: (node: EditNode, target: T | undefined, old: EditNode) => EditNode | undefined,
  depth = 0,
): EditNode | undefined {
  const groups = groupBy(targets, ({ path }) => path[depth]?.toString());
  const inner = (child: EditNode): EditNode | EditNode[] => {
    const group = groups.get(String(child.key));
    return group ? (rebuildAt(child, group, change, depth + 1) ?? []) : child;
  };
  const [own] = groups.get(undefined) ?? [];
  const goesDeeper = groups.size > (own ? 1 : 0) && isContainer(node.value);
  return change(goesDeeper ? withChildren(node, node.children().flatMap(inner)) : node, own, node);
}

/** An edit with other values, which have no past, at some paths. */
export function withValues(edit: Edit, values: readonly { path: Path; value: unknown }[]): Edit {
  const root = rebuildAt(edit.root, values, (node, target) =>
    target ? { ...freshNode(node.key, target.value), slot: node.slot } : node,
  );
  return { ...edit, root: root ?? edit.root };
}

/** A tree with its nodes passed through `change`, innermost first. It does not look into an intact node. */
export function rebuildChanged(
  node: EditNode,
  change: (node: EditNode, path: Path) => EditNode | undefined,
  path: Path = [],
): EditNode | undefined {
  if (node.intact || !isContainer(node.value)) return change(node, path);
  const old = node.children();
  const children = old.flatMap(
    (child) => rebuildChanged(child, change, [...path, child.key]) ?? [],
  );
  const isSame = children.length === old.length && children.every((child, i) => child === old[i]);
  return change(isSame ? node : withChildren(node, children), path);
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
