import { isContainer, isMapping } from '../base/data.js';
import { equivalent } from '../base/equivalence.js';
import type { Key } from '../base/key-path.js';
import { type After, eachNode, isInOldItem } from './after.js';
import { type Before, isGone } from './before.js';
import type { Unmatched } from './unmatched.js';

/** Whether the step worked a value out, and did not just keep, move or copy it. */
function isMade(node: After): boolean {
  if (node.untouched || node.copyOf || node.children.length > 0) return false;
  return node.from ? !equivalent(node.from.value, node.value) : !isMapping(node.value);
}

/** Collects the old keys and items that a new value may have been made from. */
class Suspects {
  readonly found = new Set<Before>();
  /** All that was read up to this time may have gone into a value. */
  private latest = 0;
  private readonly seen = new Set<unknown>();

  constructor(private readonly open: Unmatched) {}

  /** True the first time only, so that many values of one list or one run cost no more than one. */
  private isFirst(subject: unknown): boolean {
    return this.seen.size < this.seen.add(subject).size;
  }

  private addItemsOf(list: Before | undefined): void {
    if (!list || !Array.isArray(list.value) || !this.isFirst(list)) return;
    for (const item of list.children) this.found.add(item);
  }

  /** A new item may be any item that its list, or a list that was joined into it, has lost. */
  private ofItem(list: After): void {
    if (!this.isFirst(list)) return;
    for (const old of [list.from, ...list.children.map((item) => item.slot?.parent)]) {
      for (const item of old && this.isFirst(old.children) ? old.children : [])
        if (!this.open.draft.trails.rejected.has(item)) this.found.add(item);
    }
  }

  /** A list or mapping that has become a single value, as by `join`, may be in it with all that was read of it. */
  private addPartsOf(whole: Before | undefined): void {
    for (const part of whole?.children ?? []) {
      if (part.readAt === 0) continue;
      this.found.add(part);
      this.addPartsOf(part);
    }
  }

  of(node: After): void {
    if (!isContainer(node.value)) this.addPartsOf(node.from ?? node.slot);
    const run = this.open.runOf(node);
    const hasPast = Boolean(node.slot ?? node.from ?? node.absorbed);
    if (typeof node.key === 'number') {
      if (hasPast) return;
      this.ofItem(node.parent as After);
    }
    if (!this.isFirst(run)) return;
    const values = [...run].filter((read) => !isMapping(read.value) || isGone(read));
    for (const read of values) {
      this.found.add(read);
      if (!hasPast && typeof node.key === 'string') this.addItemsOf(read);
    }
    // It came out of a variable, which may have been set at any time.
    if (!hasPast && values.length === 0)
      this.latest = Math.max(this.latest, node.bornAt ?? Infinity);
  }

  finish(): Before[] {
    const { draft, sources } = this.open;
    for (const read of draft.timeline.log.slice(0, this.latest)) if (read) this.found.add(read);
    return sources.filter((source) => this.found.has(source));
  }
}

/**
 * The keys and items that are gone, but that something may have been made from. Their comments stay.
 * What was never read, or was read with nothing coming of it, is plainly deleted.
 */
export function doubtsOf(open: Unmatched): Before[] {
  if (open.sources.length === 0) return [];
  const suspects = new Suspects(open);
  const [moved, listed, newKeys] = [new Set<string>(), new Set<string>(), new Set<Key>()];
  const kept = new Set<Before | undefined>();
  eachNode(open.root, (node) => {
    if (node.identity) kept.add(node.identity);
    if (typeof node.key === 'number' && !isContainer(node.value)) listed.add(open.print(node));
    if (typeof node.key === 'string' && node.slot?.key !== node.key) newKeys.add(node.key);
    for (const origin of node.madeFrom ?? []) suspects.found.add(origin);
    if (!node.from && !node.copyOf) moved.add(open.print(node));
    if (!open.draft.patched && isMade(node) && !isInOldItem(node)) suspects.of(node);
  });
  // An item may have been left out of a new list only because that has it already.
  const isRepeated = (source: Before): boolean =>
    typeof source.key === 'number' &&
    !open.draft.trails.rejected.has(source) &&
    !kept.has(source.parent) &&
    listed.has(open.print(source));
  const isAmbiguous = (source: Before): boolean =>
    moved.has(open.print(source)) ||
    isRepeated(source) ||
    (!isContainer(source.value) && newKeys.has(String(source.value)));
  // A section that is only passed through on the way to a key is not what the value was made from.
  const isUsed = (source: Before): boolean =>
    !isContainer(source.value) ||
    Array.isArray(source.value) ||
    source.children.every((child) => child.readAt > 0) ||
    source.children.some((child) => child.readAt > 0 && suspects.found.has(child));
  return [...suspects.finish().filter(isUsed), ...open.sources.filter(isAmbiguous)];
}
