import { groupBy, isContainer, isMapping } from '../base/data.js';
import { type After, takeSlot } from './after.js';
import type { Before } from './draft.js';
import type { Linker } from './link.js';
import { keyLikeness, pairUp, scopeOf, writtenFrom } from './pair.js';

/** The old values that the step read and that have no place in the new data yet. */
function goneValues(before: Before, untouched: Set<Before>, into: Before[] = []): Before[] {
  for (const child of before.children) {
    if (child.readAt === 0 || untouched.has(child)) continue;
    if (!child.valueTaken && !child.slotTaken) into.push(child);
    if (isContainer(child.value)) goneValues(child, untouched, into);
  }
  return into;
}

/** The new values with no past yet, outermost first. */
function newValues(after: After, into: After[] = []): After[] {
  for (const child of after.children) {
    if (child.copyOf) continue;
    if (!child.from && !child.slot) into.push(child);
    newValues(child, into);
  }
  return into;
}

/** Whether a new value looks worked out from an old one: other units, negated, split or joined. */
function derived(old: unknown, value: unknown): boolean {
  if (typeof old === 'number' && typeof value === 'number') {
    const ratio = Math.round(Math.max(old / value, value / old));
    return [60, 100, 1000, 1024, 3600, 60_000, 1024 ** 2].includes(ratio);
  }
  if (typeof old === 'boolean' || typeof value === 'boolean')
    return old === !value && value === !old;
  if (isMapping(old) || isMapping(value) || old === null || value === null) return false;
  const [a, b] = [old, value].map((each) =>
    String(each)
      .toLowerCase()
      .replace(/[\s,]+/g, ','),
  ) as [string, string];
  return Math.min(a.length, b.length) > 1 && (a.includes(b) || b.includes(a));
}

/** Infers renames and moves: matches keys that are gone with keys that are new. */
export class MoveFinder {
  /** Old keys that may have moved, though it cannot be told where. */
  readonly unsure: Before[] = [];
  private sources: Before[];
  private targets: After[];

  constructor(
    private readonly linker: Linker,
    before: Before,
    private readonly root: After,
    untouched: Set<Before>,
    private readonly reads: readonly Before[],
  ) {
    this.targets = newValues(root);
    this.sources = this.targets.length > 0 ? goneValues(before, untouched) : [];
  }

  /** With `exact`, single values have been matched already, and only their containers are left. */
  run(exact: boolean): void {
    if (this.targets.length === 0) return;
    if (exact) this.byContents();
    else this.infer();
    this.promoteListSlots(this.root);
  }

  private infer(): void {
    const filled = (node: Before | After): boolean =>
      isContainer(node.value) && node.children.length > 0;
    this.byContents();
    this.byValue(filled);
    this.bySimilarity();
    this.byValue((node) => !filled(node));
    this.byContents();
    this.byDerivation();
    this.shiftChains();
    this.findCopies();
    this.findMergers();
  }

  private prune(): void {
    this.sources = this.sources.filter((source) => !source.valueTaken);
    this.targets = this.targets.filter((target) => !target.from);
  }

  private readonly link = (target: After, source: Before): void => this.linker.link(target, source);

  private byValue(include: (node: Before | After) => boolean): void {
    this.prune();
    const print = (node: Before | After): string => this.linker.prints.of(node.value);
    const sources = groupBy(this.sources.filter(include), print);
    if (sources.size === 0) return;
    for (const [value, targets] of groupBy(this.targets.filter(include), print)) {
      const candidates = sources.get(value);
      if (!candidates) continue;
      pairUp({ sources: candidates, targets }, this.link);
      const left = targets.filter((target) => !target.from);
      if (left.length === 0) continue;
      const moved = candidates.filter((source) => source.valueTaken);
      for (const source of candidates) if (!source.valueTaken) this.unsure.push(source);
      // One key spread over several: the others are copies, and keep its spelling and tag.
      if (moved.length === 1 && candidates.length === 1)
        for (const target of left) target.copyOf = moved[0];
    }
  }

  /** A new mapping that shares most keys and values with one that is gone is that one, edited. */
  private bySimilarity(): void {
    this.prune();
    const pairOf = (node: Before | After): string =>
      `${node.key}\0${this.linker.prints.of(node.value)}`;
    const mappings = this.sources.filter((source) => isMapping(source.value));
    const owners = groupBy(
      mappings.flatMap((source) => source.children),
      pairOf,
    );
    if (owners.size === 0) return;
    for (const target of this.targets) {
      if (target.from || !isMapping(target.value)) continue;
      const votes = target.children.flatMap((child) => {
        const [only, other] = owners.get(pairOf(child)) ?? [];
        return only && !other && !child.from ? [only.parent as Before] : [];
      });
      this.linkMajority(target, votes);
    }
  }

  /** A new container whose contents came from one that is gone is that one, renamed or moved. */
  private byContents(): void {
    this.prune();
    for (const target of this.targets.toReversed()) {
      this.linkMajority(
        target,
        target.children.flatMap((child) => child.slot?.parent ?? []),
      );
    }
  }

  private linkMajority(target: After, votes: Before[]): void {
    for (const [source, cast] of groupBy(votes, (vote) => vote)) {
      if (target.from || source.valueTaken || source.slotTaken || !source.parent) continue;
      if (Array.isArray(source.value) !== Array.isArray(target.value)) continue;
      const most = cast.length * 2 > source.children.length;
      const half =
        cast.length * 2 === source.children.length && cast.length * 2 >= target.children.length;
      if ((most && cast.length * 2 > votes.length) || (half && cast.length === votes.length))
        this.link(target, source);
    }
  }

  /** A key renamed while its value changed, where the names or the values show the link. */
  private byDerivation(): void {
    this.prune();
    const named = (node: Before | After): boolean => typeof node.key === 'string';
    const sources = this.sources.filter(named);
    const byParent = groupBy(sources, (source) => source.parent);
    const byKey = groupBy(sources, (source) => source.key);
    const claims = this.targets.filter(named).flatMap((target) => {
      // A new section that took other keys in is no key's new name.
      if (target.copyOf || target.children.some((child) => child.slot)) return [];
      const near = byParent.get(scopeOf(target)) ?? [];
      const sameKey = byKey.get(target.key) ?? [];
      const lastRead = this.reads[(target.bornAt ?? 0) - 1];
      const candidates = new Set([
        ...(near.length <= 32 ? near : []),
        ...(sameKey.length === 1 ? sameKey : []),
      ]);
      if (lastRead && !lastRead.valueTaken && !lastRead.slotTaken) candidates.add(lastRead);
      return [...candidates].flatMap((source) => {
        const names = keyLikeness(source, target);
        const direct = writtenFrom(source, target);
        const related = derived(source.value, target.value);
        const plain = direct
          ? names > 0 || related
          : names >= 0.5 ||
            (related && (names > 0 || (near.length === 1 && typeof source.value !== 'boolean')));
        return plain ? [{ source, target, score: names + Number(direct) + Number(related) }] : [];
      });
    });
    for (const { source, target } of claims.sort((a, b) => b.score - a.score)) {
      if (!source.slotTaken && !source.valueTaken && !target.from && !target.slot) {
        this.linker.linkInPlace(target, source);
      }
    }
  }

  /** `c = b; b = a; delete a` leaves a `b`, but it is the old `a`, and the old `b` is now `c`. */
  private shiftChains(): void {
    this.prune();
    const print = (node: Before | After): string => this.linker.prints.of(node.value);
    const gone = groupBy(this.sources, (source) => source.parent);
    for (const [parent, added] of groupBy(this.targets, (target) => target.parent as After)) {
      const sources = gone.get(parent.from);
      if (!sources || !isMapping(parent.value)) continue;
      const [sourceOf, targetOf] = [groupBy(sources, print), groupBy(added, print)];
      for (const middle of parent.children) {
        const old = middle.slot;
        if (
          !old?.readAt ||
          old !== middle.from ||
          isContainer(old.value) ||
          print(old) === print(middle)
        )
          continue;
        const [source, target] = [
          sourceOf.get(print(middle))?.shift(),
          targetOf.get(print(old))?.shift(),
        ];
        if (!source || !target || target.slot || source.slotTaken) continue;
        middle.slot = undefined;
        old.slotTaken = false;
        this.link(target, old);
        this.link(middle, source);
      }
    }
  }

  /** A new key written straight after a read of the same value is a copy of that value. */
  private findCopies(): void {
    this.prune();
    for (const target of this.targets) {
      const source = this.reads[(target.bornAt ?? 0) - 1];
      if (source && !isContainer(source.value) && source.value === target.value)
        target.copyOf ??= source;
    }
  }

  /** `address = host + ':' + port` is no one key's new name, but their comments are still wanted. */
  private findMergers(): void {
    const gone = this.sources.filter(
      ({ value, slotTaken }) => !slotTaken && /string|number/.test(typeof value),
    );
    const near = groupBy(gone, (source) => source.parent);
    for (const target of this.targets) {
      const sources =
        typeof target.value === 'string' && !target.copyOf ? (near.get(scopeOf(target)) ?? []) : [];
      const parts =
        sources.length <= 32 ? sources.filter(({ value }) => derived(value, target.value)) : [];
      if (parts.length > 1) this.unsure.push(...parts);
    }
  }

  /** `hosts: [host]` is the key `host`, renamed and wrapped: its comments belong on the key. */
  private promoteListSlots(after: After): void {
    const [only, other] = after.children;
    if (Array.isArray(after.value) && !after.slot && !after.from && only?.slot && !other) {
      if (typeof only.slot.key === 'string' && typeof after.key === 'string') {
        takeSlot(after, only.slot);
        only.slot = undefined;
      }
    }
    for (const child of after.children) this.promoteListSlots(child);
  }
}
