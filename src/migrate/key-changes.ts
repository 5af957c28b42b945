import { isMapping } from '../base/data.js';
import { equivalent } from '../base/equivalence.js';
import { formatPath, type Path } from '../base/key-path.js';
import type { EditNode } from '../edit/edit-node.js';
import { childOf } from '../edit/find-node.js';

/** What a step did to one key. It holds no value, so it is safe to print. */
export interface KeyChange {
  kind: 'added' | 'removed' | 'moved' | 'changed';
  /** The key's dotted path after the step; for a removed key, before it. */
  path: string;
  /** The path that a moved key had. */
  from?: string;
  step: string;
}

interface NodeAtPath {
  node: EditNode;
  path: Path;
}

/** What tells a key from the others across a step. One that an earlier step has made has only its value. */
function identityOf({ slot, from, copy, value }: EditNode): unknown {
  return copy ? undefined : (slot ?? from ?? value);
}

/** Whether a value's keys or items are compared one by one. A list of plain values is one value. */
function hasParts({ value }: EditNode): boolean {
  return isMapping(value) || (Array.isArray(value) && value.some(isMapping));
}

class KeyComparison {
  readonly changes: KeyChange[] = [];
  private readonly gone: NodeAtPath[] = [];
  private readonly come: NodeAtPath[] = [];
  /** The keys that are gone, and those inside them, by what they were. */
  private readonly sources = new Map<unknown, NodeAtPath[]>();
  private readonly moved = new Set<EditNode>();

  constructor(private readonly step: string) {}

  private note(kind: KeyChange['kind'], path: Path, from?: Path): void {
    const { step } = this;
    this.changes.push({
      kind,
      path: formatPath(path),
      ...(from && { from: formatPath(from) }),
      step,
    });
  }

  private offer(old: NodeAtPath): void {
    const identity = identityOf(old.node);
    const others = this.sources.get(identity);
    if (others) others.push(old);
    else if (identity !== undefined) this.sources.set(identity, [old]);
    if (!isMapping(old.node.value)) return;
    for (const node of old.node.children()) this.offer({ node, path: [...old.path, node.key] });
  }

  private lose(old: NodeAtPath): void {
    this.gone.push(old);
    this.offer(old);
  }

  /** Compares two states of one key. */
  compare(old: NodeAtPath, now: NodeAtPath): void {
    const [before, after] = [old.node, now.node];
    if (before === after || before.value === after.value) return;
    const isSameKind = Array.isArray(before.value) === Array.isArray(after.value);
    const isSameList =
      isMapping(before.value) || before.children().length === after.children().length;
    if (!(hasParts(before) && hasParts(after) && isSameKind && isSameList)) {
      if (!equivalent(before.value, after.value)) this.note('changed', now.path);
      return;
    }
    // A key stays itself unless another has taken its name. Items are compared by position.
    const isSameKey = (a: EditNode, b: EditNode | undefined): b is EditNode =>
      b !== undefined && (typeof a.key === 'number' || a.slot === b.slot);
    for (const node of before.children()) {
      const located = { node, path: [...old.path, node.key] };
      const same = childOf(after, node.key);
      if (isSameKey(node, same))
        this.compare(located, { node: same, path: [...now.path, same.key] });
      else this.lose(located);
    }
    for (const node of after.children()) {
      const same = childOf(before, node.key);
      if (!same || !isSameKey(same, node)) this.come.push({ node, path: [...now.path, node.key] });
    }
  }

  private place(now: NodeAtPath): void {
    const { node, path } = now;
    const source = this.sources.get(identityOf(node))?.pop();
    if (source) {
      this.moved.add(source.node);
      this.note('moved', path, source.path);
      this.compare(source, now);
    } else if (isMapping(node.value) && node.children().length > 0)
      for (const child of node.children()) this.place({ node: child, path: [...path, child.key] });
    else this.note('added', path);
  }

  private drop({ node, path }: NodeAtPath): void {
    const holdsMoved = (each: EditNode): boolean =>
      this.moved.has(each) || (isMapping(each.value) && each.children().some(holdsMoved));
    if (!holdsMoved(node)) this.note('removed', path);
    else if (!this.moved.has(node))
      for (const child of node.children()) this.drop({ node: child, path: [...path, child.key] });
  }

  finish(): void {
    for (const now of this.come) this.place(now);
    for (const old of this.gone) this.drop(old);
  }
}

/** What a step did, key by key, from the data before it and after it. */
export function keyChanges(before: EditNode, after: EditNode, step: string): KeyChange[] {
  const comparison = new KeyComparison(step);
  comparison.compare({ node: before, path: [] }, { node: after, path: [] });
  comparison.finish();
  return comparison.changes;
}
