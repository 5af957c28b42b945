import { groupBy, isContainer } from '../base/data.js';
import type { Key, Path } from '../base/key-path.js';
import { type EditNode, freshNode, withChildren } from './edit-node.js';

type NodeChange = (node: EditNode | undefined, old: EditNode | undefined) => EditNode | undefined;

/** What is to happen at one path. */
interface PendingChanges {
  inner: Map<string, PendingChanges>;
  changes: NodeChange[];
  inserts: { node: EditNode; after: Key | undefined }[];
  order?: readonly number[];
}

function newPlan(): PendingChanges {
  return { inner: new Map(), changes: [], inserts: [] };
}

function planIn({ inner }: PendingChanges, key: Key): PendingChanges {
  const plan = inner.get(String(key)) ?? newPlan();
  inner.set(String(key), plan);
  return plan;
}

/** A mapping or list with these children, in place of `old`. That is `old` itself if it has just those. */
export function holding(
  old: EditNode | undefined,
  key: Key,
  isList: boolean,
  given: readonly EditNode[],
): EditNode {
  const children = isList
    ? given.map((child, index) => (child.key === index ? child : { ...child, key: index }))
    : given;
  if (old && isContainer(old.value) && Array.isArray(old.value) === isList) {
    const before = old.children();
    if (before.length === children.length && before.every((each, i) => each === children[i]))
      return old;
  }
  const value = isList ? [] : {};
  return withChildren({ ...(old ?? freshNode(key, value)), value }, children);
}

function applyInside(
  old: EditNode | undefined,
  key: Key,
  plan: PendingChanges,
): EditNode | undefined {
  const { inner, inserts, order } = plan;
  if (inner.size + inserts.length === 0 && !order) return old;
  const isList = order !== undefined || Array.isArray(old?.value);
  const present = new Map(old?.children().map((child) => [String(child.key), child]));
  const inserted = groupBy(inserts, ({ after }) => after?.toString());
  const following = (name?: string): EditNode[] =>
    inserted.get(name)?.map(({ node }) => node) ?? [];
  const names = order?.map(String) ?? [...present.keys(), ...inner.keys()];
  const children = following();
  for (const name of new Set(names)) {
    const child = apply(present.get(name), isList ? Number(name) : name, inner.get(name));
    if (child) children.push(child);
    for (const node of following(name)) children.push(node);
  }
  return isContainer(old?.value) || children.length > 0 ? holding(old, key, isList, children) : old;
}

function apply(
  old: EditNode | undefined,
  key: Key,
  plan: PendingChanges | undefined,
): EditNode | undefined {
  if (!plan) return old;
  return plan.changes.reduce((node, change) => change(node, old), applyInside(old, key, plan));
}

/**
 * Changes to an edit's tree that are said outright, so that nothing has to be inferred. Each path is one of
 * the tree as it was given. `finish` makes them all in one pass, innermost first.
 *
 * @example
 * new TreeEditor(edit.root).remove(['old']).set(['server', 'port'], () => freshNode('port', 80)).finish()
 */
export class TreeEditor {
  private readonly top = newPlan();

  constructor(private readonly root: EditNode) {}

  private planAt(path: Path): PendingChanges {
    return path.reduce(planIn, this.top);
  }

  /**
   * Puts a node at a path, made from the one that was there. A new key goes last, with a mapping in place of
   * whatever on the way can hold none.
   */
  set(path: Path, make: (old: EditNode | undefined) => EditNode | undefined): this {
    this.planAt(path).changes.push((_, old) => make(old));
    return this;
  }

  /** Changes a node if it is there, after the changes inside it. It may get another key; `undefined` removes it. */
  update(path: Path, change: (node: EditNode) => EditNode | undefined): this {
    this.planAt(path).changes.push((node) => node && change(node));
    return this;
  }

  /** Removes a key or an item, if it is there. */
  remove(path: Path): this {
    return this.set(path, () => undefined);
  }

  /** Adds a key to the mapping at `holder`: behind the key `after`, even one that is removed, or else first. */
  insert(holder: Path, node: EditNode, after?: Key): this {
    this.planAt(holder).inserts.push({ node, after });
    return this;
  }

  /** Gives a list these of its items, in this order. Items that are `set` count on from its old length. */
  arrange(path: Path, order: readonly number[]): this {
    this.planAt(path).order = order;
    return this;
  }

  /** The tree with the changes made. What they leave alone is shared with the old one. */
  finish(): EditNode {
    return apply(this.root, this.root.key, this.top) ?? this.root;
  }
}
