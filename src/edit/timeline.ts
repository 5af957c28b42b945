import { isMapping, type Mapping } from '../base/data.js';
import type { Key } from '../base/key-path.js';
import type { Before } from './before.js';

/** How many keys one step may look over to learn when each was written or deleted. */
const WATCH_BUDGET = 300_000;

interface Watched {
  /** When each key was written; 0 for an old one. */
  births: Map<string, number>;
  /** The old keys that have not been seen to go. */
  present: readonly Before[];
  /** How many keys it had at the last look. */
  size: number;
}

/**
 * The order in which a step read, wrote and deleted keys. Its clock counts reads. No accessor sees a key
 * being added or deleted, so each read first looks for keys that have come or gone.
 */
export class Timeline {
  /** Every read, with the old value that it gave, if any. The one at index `i` happened at `i + 1`. */
  readonly log: (Before | undefined)[] = [];
  private readonly watched = new Map<Mapping, Watched>();
  private budget = WATCH_BUDGET;

  read(before: Before | undefined): void {
    this.look();
    this.log.push(before);
  }

  overwrite(holder: Mapping, key: Key, value: unknown): void {
    this.look();
    if (this.budget > 0) this.watched.get(holder)?.births.set(String(key), this.log.length);
    this.watchNew(value);
  }

  /** When a key was written, where that is known. */
  bornAt(holder: unknown, key: Key): number | undefined {
    return this.watched.get(holder as Mapping)?.births.get(String(key)) || undefined;
  }

  watchCopy(copy: Mapping, { children }: Before): void {
    this.budget -= children.length;
    if (this.budget <= 0) return;
    const births = new Map(children.map(({ key }) => [String(key), 0]));
    this.watched.set(copy, { births, present: children, size: children.length });
  }

  private watchNew(value: unknown): void {
    if (this.budget > 0 && isMapping(value) && !this.watched.has(value))
      this.watched.set(value, { births: new Map(), present: [], size: 0 });
  }

  /** Notes the keys that have come or gone since the last look. */
  look(): void {
    if (this.budget <= 0) return;
    const now = this.log.length;
    for (const [holder, watched] of this.watched) {
      const keys = Object.keys(holder);
      this.budget -= keys.length + 1;
      let expected = watched.size;
      for (const key of keys) {
        if (watched.births.has(key)) continue;
        expected++;
        watched.births.set(key, now);
        this.watchNew(Object.getOwnPropertyDescriptor(holder, key)?.value);
      }
      watched.size = keys.length;
      if (keys.length >= expected) continue;
      for (const old of watched.present) if (!Object.hasOwn(holder, old.key)) old.goneAt = now;
      watched.present = watched.present.filter((old) => old.goneAt === undefined);
    }
  }
}
