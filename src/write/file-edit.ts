import { entriesOf, isContainer } from '../base/data.js';
import { equal } from '../base/equality.js';
import { equivalent } from '../base/equivalence.js';
import { type Key, type Path, pathTo } from '../base/key-path.js';
import { alignItems } from '../edit/align.js';
import { withChildren } from '../edit/amend.js';
import { copyNode, type EditNode, freshNode } from '../edit/edit-node.js';
import { childOf, nodeAt } from '../edit/find-node.js';
import { Fingerprints } from '../edit/fingerprint.js';
import type { Document } from '../layers/document.js';
import { editOf } from '../layers/edit-of.js';

/** Stands in new data for a value that the file has, and so brings its spelling, reference and tag. */
export class Kept {
  /** A value that is `moved` has left its old place, and takes its comments along. */
  constructor(
    readonly node: EditNode,
    readonly moved = false,
  ) {}
}

/** What is to happen at one path of the file. */
interface Plan {
  inner: Map<string, Plan>;
  /** The new data. `undefined` removes the key. */
  outcome?: { data: unknown };
  /** The indexes that a list's items had. New items count on from the old length. */
  order?: readonly number[];
}

function planIn({ inner }: Plan, key: Key): Plan {
  const plan = inner.get(String(key)) ?? { inner: new Map() };
  inner.set(String(key), plan);
  return plan;
}

function holding(old: EditNode | undefined, key: Key, kind: unknown, given: EditNode[]): EditNode {
  const isList = Array.isArray(kind);
  const children = isList
    ? given.map((child, index) => (child.key === index ? child : { ...child, key: index }))
    : given;
  const before =
    old && isContainer(old.value) && Array.isArray(old.value) === isList && old.children();
  if (
    before &&
    before.length === children.length &&
    before.every((each, i) => each === children[i])
  )
    return old;
  return withChildren({ ...(old ?? freshNode(key, kind)), value: kind }, children);
}

/**
 * Changes to a file's data, by the paths that it has now. Each is said outright: inferring them from the
 * new data could not tell `3.1` from `3.10`, or a tagged value from a plain one.
 */
export class FileEdit {
  private readonly top: Plan = { inner: new Map() };
  private readonly prints = new Fingerprints();
  private readonly start;
  private readonly tagged: Set<string>;

  constructor(readonly file: Document) {
    this.start = editOf(file);
    this.tagged = new Set(file.reading.tags?.map(({ path }) => JSON.stringify(path)));
  }

  /** What the file has at a path, before any of these changes. */
  nodeAt(path: Path): EditNode | undefined {
    return nodeAt(this.start.root, path);
  }

  /** Sets a value, with a mapping in place of whatever on the way can hold none. It may hold `Kept` values. */
  set(path: Path, data: unknown): void {
    path.reduce(planIn, this.top).outcome = { data };
  }

  remove(path: Path): void {
    this.set(path, undefined);
  }

  /** Gives a list these of its items, in this order. */
  arrange(path: Path, order: readonly number[]): void {
    path.reduce(planIn, this.top).order = order;
  }

  /** The file with the changes made. */
  finish(): Document {
    const { root } = this.start;
    return this.file.with({ ...this.start, root: this.apply(root, '', this.top) ?? root });
  }

  private apply(old: EditNode | undefined, key: Key, plan: Plan | undefined): EditNode | undefined {
    if (!plan) return old;
    const { inner, outcome, order } = plan;
    if (outcome)
      return outcome.data === undefined ? undefined : this.refill(old, key, outcome.data);
    const isList = order !== undefined || Array.isArray(old?.value);
    const keys = order ?? [...(old?.children() ?? []).map((child) => child.key), ...inner.keys()];
    const children = [...new Set(keys.map(String))].flatMap(
      (name) =>
        this.apply(old && childOf(old, name), isList ? Number(name) : name, inner.get(name)) ?? [],
    );
    if (!isContainer(old?.value) && children.length === 0) return old;
    return holding(old, key, isList ? [] : {}, children);
  }

  /** The node for new data in an old value's place. What is the same in both stays as it is written. */
  private refill(given: EditNode | undefined, key: Key, data: unknown): EditNode {
    const seat = { slot: given?.slot, note: given?.note };
    if (data instanceof Kept) {
      if (data.node === given || (data.moved && !given)) return { ...data.node, key };
      return { ...copyNode(key, data.node), ...seat };
    }
    // A value that is given outright does not inherit a tag.
    const isTagged =
      this.tagged.size > 0 && given?.from && this.tagged.has(JSON.stringify(pathTo(given.from)));
    const old = isTagged ? undefined : given;
    if (!isContainer(data)) {
      if (old && equal(old.value, data) && equivalent(old.value, data)) return old;
      return { ...freshNode(key, data), ...seat, from: old?.from, copy: old?.copy };
    }
    const formers = this.formersIn(old, data);
    const children = entriesOf(data).map(([name, child], i) =>
      this.refill(formers[i], name, child),
    );
    return { ...holding(old, key, Array.isArray(data) ? [] : {}, children), ...seat };
  }

  /** For each key or item of new data, the old one whose place it takes. */
  private formersIn(old: EditNode | undefined, data: object): (EditNode | undefined)[] {
    if (!old || !isContainer(old.value) || Array.isArray(old.value) !== Array.isArray(data))
      return [];
    if (!Array.isArray(data)) return Object.keys(data).map((key) => childOf(old, key));
    const items = old.children();
    const indexes = new Map(items.map((item, index) => [item, index]));
    const once = data.map((item: unknown) => {
      const index = item instanceof Kept ? indexes.get(item.node) : undefined;
      if (index !== undefined) indexes.delete(items[index] as EditNode);
      return index;
    });
    return alignItems(old.value as unknown[], data, this.prints, once).map(
      (index) => items[index ?? -1],
    );
  }
}
