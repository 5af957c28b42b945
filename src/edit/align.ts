import { entriesOf, groupBy, isContainer, isMapping } from '../base/data.js';
import type { Fingerprints } from './fingerprint.js';

/** For each new item, the index of the old item that it is, if any. */
export type Alignment = (number | undefined)[];

/** Whether position alone may match an old item, by its index, with a new one. */
type MayPair = (oldIndex: number, index: number) => boolean;

/** The indexes of a longest rising run in `values`, which need not be adjacent. */
export function longestRise(values: readonly (number | undefined)[]): number[] {
  const ends: number[] = [];
  const previous: (number | undefined)[] = [];
  values.forEach((value, index) => {
    if (value === undefined) return;
    let low = 0;
    for (let high = ends.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((values[ends[middle] as number] as number) < value) low = middle + 1;
      else high = middle;
    }
    previous[index] = ends[low - 1];
    ends[low] = index;
  });
  const run: number[] = [];
  for (let at = ends.at(-1); at !== undefined; at = previous[at]) run.push(at);
  return run.reverse();
}

/** The scalars in a value, at any depth. */
export function leavesOf(value: unknown, into: unknown[] = []): unknown[] {
  if (!isContainer(value)) into.push(value);
  else for (const [, child] of entriesOf(value)) leavesOf(child, into);
  return into;
}

/** Works out which old item each item of a changed list is. */
class Aligner {
  private readonly used: Set<number | undefined>;

  constructor(
    private readonly old: readonly unknown[],
    private readonly items: readonly unknown[],
    private readonly prints: Fingerprints,
    readonly result: Alignment,
    taken: Iterable<number>,
  ) {
    this.used = new Set([...taken, ...result]);
  }

  private pair(index: number, oldIndex: number): void {
    this.result[index] = oldIndex;
    this.used.add(oldIndex);
  }

  private freeOld(): number[] {
    return [...this.old.keys()].filter((index) => !this.used.has(index));
  }

  private freeNew(): number[] {
    return [...this.items.keys()].filter((index) => this.result[index] === undefined);
  }

  /** Equal items. The common start and end go first, so that repeated values keep their places. */
  byValue(): void {
    const [old, items] = [[...this.old.keys()], [...this.items.keys()]];
    const oldPrint = (index: number): string => this.prints.of(this.old[index]);
    const print = (index: number): string => this.prints.of(this.items[index]);
    for (const step of [1, -1]) {
      for (let at = step > 0 ? 0 : -1; ; at += step) {
        const [oldIndex, index] = [old.at(at), items.at(at)];
        if (oldIndex === undefined || index === undefined) break;
        if (this.result[index] === oldIndex) continue;
        if (this.used.has(oldIndex) || this.result[index] !== undefined) break;
        if (oldPrint(oldIndex) !== print(index)) break;
        this.pair(index, oldIndex);
      }
    }
    const waiting = groupBy(this.freeOld().reverse(), oldPrint);
    for (const index of this.freeNew()) {
      const oldIndex = waiting.get(print(index))?.pop();
      if (oldIndex !== undefined) this.pair(index, oldIndex);
    }
  }

  /** Items that share a value which no other item has, such as a name. */
  byRareValues(): void {
    const owners = (list: readonly unknown[], free: number[]): Map<string, number> => {
      const owner = new Map<string, number>();
      const isFree = new Set(free);
      list.forEach((item, index) => {
        for (const leaf of leavesOf(item)) {
          if (typeof leaf === 'boolean' || leaf === null) continue;
          const print = this.prints.of(leaf);
          owner.set(print, isFree.has(index) && (owner.get(print) ?? index) === index ? index : -1);
        }
      });
      return owner;
    };
    const [old, items] = [this.freeOld(), this.freeNew()];
    if (old.length === 0 || items.length === 0) return;
    const oldOwners = owners(this.old, old);
    const votes: [number, number][] = [];
    for (const [print, index] of owners(this.items, items)) {
      const oldIndex = oldOwners.get(print) ?? -1;
      if (index >= 0 && oldIndex >= 0) votes.push([index, oldIndex]);
    }
    const ranked = [...groupBy(votes, String).values()].sort((a, b) => b.length - a.length);
    for (const [vote] of ranked) {
      const [index, oldIndex] = vote as [number, number];
      if (this.result[index] === undefined && !this.used.has(oldIndex)) this.pair(index, oldIndex);
    }
  }

  /** Between two matched items, as many new items as old ones are those items, edited. */
  byPosition(mayPair: MayPair): void {
    let [index, oldIndex] = [0, 0];
    for (const fixed of [...longestRise(this.result), this.items.length]) {
      const [items, old]: [number[], number[]] = [[], []];
      const oldFixed = this.result[fixed] ?? this.old.length;
      for (; index < fixed; index++) if (this.result[index] === undefined) items.push(index);
      for (; oldIndex < oldFixed; oldIndex++) if (!this.used.has(oldIndex)) old.push(oldIndex);
      if (items.length !== old.length) continue;
      items.forEach((item, i) => {
        const at = old[i] as number;
        if (mayPair(at, item) && couldBe(this.old[at], this.items[item])) this.pair(item, at);
      });
    }
  }
}

function couldBe(old: unknown, item: unknown): boolean {
  if (!isMapping(old) || !isMapping(item)) return true;
  const keys = Object.keys(old);
  if (keys.length === 0 || keys.some((key) => Object.hasOwn(item, key))) return true;
  const leaves = new Set(leavesOf(item));
  return leavesOf(old).some((leaf) => leaves.has(leaf));
}

/**
 * Matches the items of a list with those it had before: by value, then by a telling value inside,
 * then by position. `known` has the matches that are certain; `taken` the old items that went elsewhere.
 */
export function alignItems(
  old: readonly unknown[],
  items: readonly unknown[],
  prints: Fingerprints,
  known: Alignment = [],
  taken: Iterable<number> = [],
  mayPair: MayPair = () => true,
): Alignment {
  const aligner = new Aligner(old, items, prints, [...known], taken);
  aligner.byValue();
  aligner.byRareValues();
  aligner.byPosition(mayPair);
  return aligner.result;
}
