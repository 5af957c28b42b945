import { isMapping, type Mapping } from '../base/data.js';
import type { Key } from '../base/key-path.js';
import type { Before } from './before.js';

/** How many keys one step may look over to learn when each was written or deleted. */
const WATCH_BUDGET = 300_000;
/** How many mappings are watched at a time. A step works where it has just been, and so a long list costs little. */
const MOST_WATCHED = 8;

/** What is known of one mapping's keys. */
interface KeyTimes {
  /** When each key was written; 0 for an old one, and for one that came while nobody looked. */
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
  private readonly times = new Map<unknown, KeyTimes>();
  /** The mappings that were touched last, the latest at the end. */
  private readonly watched = new Set<Mapping>();
  private budget = WATCH_BUDGET;

  /** `identities` has the old value that each mapping of the draft is a copy of. */
  constructor(private readonly identities: ReadonlyMap<object, Before>) {}

  read(holder: Mapping, before: Before | undefined): void {
    this.look();
    this.log.push(before);
    this.watch(holder);
  }

  overwrite(holder: Mapping, key: Key, value: unknown): void {
    this.look();
    this.watch(holder);
    if (this.budget > 0) this.times.get(holder)?.births.set(String(key), this.log.length);
    this.watch(value, this.log.length);
  }

  /** When a key was written, where that is known. */
  bornAt(holder: unknown, key: Key): number | undefined {
    return this.times.get(holder)?.births.get(String(key)) || undefined;
  }

  /** Watches a mapping that the step has in hand. The keys of one that it has just made date from `madeAt`. */
  watch(value: unknown, madeAt = 0): void {
    if (this.budget <= 0 || !isMapping(value)) return;
    if (!this.watched.delete(value)) {
      const isMade = !this.times.has(value) && !this.identities.has(value);
      if (!this.times.has(value)) {
        const present = this.identities.get(value)?.children ?? [];
        this.times.set(value, { births: new Map(), present, size: 0 });
      }
      this.lookAt(value, isMade ? madeAt : 0);
    }
    this.watched.add(value);
    const [oldest] = this.watched;
    if (this.watched.size > MOST_WATCHED) this.watched.delete(oldest as Mapping);
  }

  /** Notes the keys that have come or gone since the last look. */
  look(): void {
    if (this.budget <= 0) return;
    const now = this.log.length;
    const grown = [...this.watched].flatMap((holder) => this.lookAt(holder, now));
    for (const value of grown) this.watch(value, now);
  }

  /** Gives the mapping and its new values, if it has gained any. */
  private lookAt(holder: Mapping, now: number): unknown[] {
    const times = this.times.get(holder) as KeyTimes;
    const keys = Object.keys(holder);
    this.budget -= keys.length + 1;
    const added = keys.filter((key) => !times.births.has(key));
    for (const key of added) times.births.set(key, now);
    if (keys.length < times.size + added.length) {
      for (const old of times.present) if (!Object.hasOwn(holder, old.key)) old.goneAt = now;
      times.present = times.present.filter((old) => old.goneAt === undefined);
    }
    times.size = keys.length;
    // Not `holder[key]`, which would count as a read.
    const made = added.map((key) => Object.getOwnPropertyDescriptor(holder, key)?.value);
    return added.length > 0 ? [holder, ...made] : [];
  }
}
