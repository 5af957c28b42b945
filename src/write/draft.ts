import { entriesOf, getOwn, getPath, isContainer, isMapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import type { Path } from '../base/key-path.js';
import type { Alignment } from '../edit/align.js';
import { Fingerprints } from '../edit/fingerprint.js';
import { ItemTrails } from '../edit/item-trails.js';

/** An item of a draft's list, as it stood before the change. */
interface OldItem {
  list: Path;
  index: number;
  value: unknown;
}

/** The config that the function of an `update` is given, watched for what comparing values cannot show. */
export class WatchedDraft {
  private readonly trails = new ItemTrails<OldItem>();
  private readonly containers = new Set<unknown>();
  private readonly watched: { path: Path; isTouched(): boolean }[] = [];

  /** `keys` are those whose assignment matters even if it changes nothing. */
  constructor(
    readonly value: unknown,
    keys: readonly Path[],
  ) {
    this.follow(value, [], new Fingerprints());
    for (const path of keys) this.watch(path);
  }

  /** The file may have `${A}` for one of two equal items and `a` for the other. Only the call, such as `shift()`, tells which has gone. */
  private follow(value: unknown, path: Path, prints: Fingerprints): void {
    if (!isContainer(value)) return;
    this.containers.add(value);
    if (Array.isArray(value) && new Set(value.map((item) => prints.of(item))).size < value.length)
      this.trails.start(
        value,
        value.map((item, index) => ({ list: path, index, value: item })),
      );
    for (const [key, child] of entriesOf(value))
      if (isContainer(child)) this.follow(child, [...path, key], prints);
  }

  private watch(path: Path): void {
    const [holder, key] = [getPath(this.value, path.slice(0, -1)), String(path.at(-1))];
    const getter = (): unknown => Object.getOwnPropertyDescriptor(holder, key)?.get;
    if (path.length === 0 || !isMapping(holder) || getter()) return;
    const value = getOwn(holder, key);
    const get = (): unknown => value;
    const set = (next: unknown): void => {
      Object.defineProperty(holder, key, { value: next, enumerable: true, writable: true });
    };
    const enumerable = value !== undefined;
    Object.defineProperty(holder, key, { get, set, enumerable, configurable: true });
    this.watched.push({ path, isTouched: () => getter() !== get });
  }

  /** The watched keys that have been assigned or deleted. */
  get assigned(): Path[] {
    return this.watched.filter(({ isTouched }) => isTouched()).map(({ path }) => path);
  }

  /** Whether a mapping or list is one that the function has made, and not one of the draft's. */
  isNew(value: unknown): boolean {
    return !this.containers.has(value);
  }

  /** For each item of a changed list, its index in the old list at `path`, where it was seen to come from there. */
  alignmentOf(list: unknown[], path: Path): Alignment {
    const taken = new Set<OldItem>();
    return list.map((item, at) => {
      const olds = this.trails.originsOf(list, at) ?? [];
      const old = olds.length === 1 ? olds[0] : undefined;
      if (!old || old.value !== item || taken.has(old) || !equal(old.list, path)) return undefined;
      taken.add(old);
      return old.index;
    });
  }
}
