import { getOwn, isContainer, isMapping } from '../base/data.js';
import { type After, takeSlot, takeValue } from './after.js';
import { alignItems } from './align.js';
import { type Before, isGone } from './before.js';
import { Fingerprints } from './fingerprint.js';

/** Whether `node` is `ancestor` or lies inside it. */
function within<T extends { readonly parent?: T | undefined }>(node: T, ancestor: T): boolean {
  for (let at: T | undefined = node; at; at = at.parent) if (at === ancestor) return true;
  return false;
}

/** Matches what stayed where it was: the same keys of a mapping, the same items of a list. */
export class Linker {
  readonly prints = new Fingerprints();
  /** The new node that holds each old value which is certain, by identity or a helper's word. */
  readonly certain = new Map<Before, After>();
  /** The lists that have been matched with old ones. */
  readonly lists: After[] = [];
  private readonly descended = new Set<After>();

  /** Makes `after` the key and the value that `before` was, and matches what is inside. */
  link(after: After, before: Before): void {
    if (!before.slotTaken && !after.slot) takeSlot(after, before);
    this.linkValue(after, before);
  }

  /** Makes `after` the value that `before` was, and matches what is inside. */
  linkValue(after: After, before: Before): void {
    takeValue(after, before);
    this.descend(after);
  }

  /** Matches the children of a node whose own value is matched. */
  descend(after: After): void {
    const before = after.from;
    if (!before || after.children.length === 0 || this.descended.has(after)) return;
    this.descended.add(after);
    if (isMapping(after.value) && isMapping(before.value)) this.linkKeys(after, before);
    else if (Array.isArray(after.value) && Array.isArray(before.value)) {
      this.lists.push(after);
      // A scalar that differs may have gone elsewhere, so its position waits for the better signals.
      this.linkItems(
        after,
        before,
        (item, old) => isContainer(item.value) && isContainer(old.value),
      );
    }
  }

  private linkKeys(after: After, before: Before): void {
    let byKey: Map<unknown, Before> | undefined;
    after.children.forEach((child, index) => {
      let old = before.children[index];
      if (old?.key !== child.key) {
        byKey ??= new Map(before.children.map((each) => [each.key, each]));
        old = byKey.get(child.key);
      }
      if (old) this.linkInPlace(child, old);
    });
  }

  /** Matches the items of a list with those it had. `mayPair` says which two may be matched by position alone. */
  linkItems(after: After, before: Before, mayPair: (item: After, old: Before) => boolean): void {
    const indexes = new Map<Before | undefined, number>(before.children.map((old, i) => [old, i]));
    const claimed = new Set<number | undefined>();
    const known = after.children.map((item) => {
      const inner = item.children.find((child) => indexes.has(child.from));
      const past = item.slot ?? item.from ?? inner?.from ?? item.madeFrom?.[0];
      const index = indexes.get(past);
      if (index !== undefined && !claimed.has(index)) {
        claimed.add(index);
        return index;
      }
      const isElsewhere = past && !within(past, before) && (item.slot || item.from || isGone(past));
      return isElsewhere || item.copyOf ? -1 : undefined;
    });
    const alignment = alignItems(
      before.value as unknown[],
      after.value as unknown[],
      this.prints,
      known,
      before.children.flatMap((old, i) => (isGone(old) ? [] : [i])),
      (old, item) => mayPair(after.children[item] as After, before.children[old] as Before),
    );
    after.children.forEach((item, i) => {
      const old = before.children[alignment[i] ?? -1];
      if (old) this.linkInPlace(item, old);
    });
  }

  /** `after` stands where `before` stood. It is that key, unless either is known to be another. */
  linkInPlace(after: After, before: Before): void {
    if (after.slot || before.slotTaken) return;
    const holder = this.certain.get(before);
    if (holder && !within(holder, after)) return;
    if (after.from && !within(after.from, before)) return;
    takeSlot(after, before);
    if (after.from) this.descend(after);
    else if (!before.valueTaken && !this.linkWrapped(after, before)) {
      if (!this.linkUnwrapped(after, before)) this.linkValue(after, before);
    }
  }

  /** Finds the old value inside a new list or mapping: `x: 1` became `x: { size: 1 }`. */
  private linkWrapped(after: After, before: Before): boolean {
    if (after.children.length === 0 || after.untouched) return false;
    const print = this.prints.of(before.value);
    const sameKind =
      isContainer(before.value) && Array.isArray(before.value) === Array.isArray(after.value);
    const stayed = (old: Before): boolean =>
      this.prints.of(old.value) === this.prints.of(getOwn(after.value, old.key));
    if (sameKind && before.children.every(stayed)) return false;
    for (let level = after.children, depth = 0; level.length > 0 && depth < 3; depth++) {
      const inner = level.find((node) => !node.from && this.prints.of(node.value) === print);
      if (inner) {
        this.linkValue(inner, before);
        return true;
      }
      level = level.flatMap((node) => (node.from ? [] : node.children));
    }
    return false;
  }

  /** Finds the new value inside the old one: `x: { size: 1 }` became `x: 1`. */
  private linkUnwrapped(after: After, before: Before): boolean {
    if (!isContainer(before.value) || after.untouched) return false;
    if (isContainer(after.value) && after.children.length === 0) return false;
    const print = this.prints.of(after.value);
    const read = before.children.filter((old) => old.readAt > 0 && !old.valueTaken);
    // `x: { enabled: true }` became `x: on`.
    const isOnlySource = read.length === 1 && isMapping(before.value) && !isContainer(after.value);
    const inner = read.find(
      (old) => this.prints.of(old.value) === print || (isOnlySource && !isContainer(old.value)),
    );
    if (inner) this.linkValue(after, inner);
    return inner !== undefined;
  }
}
