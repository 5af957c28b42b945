import { entriesOf, isContainer } from '../base/data.js';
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

/**
 * Follows the items of a draft's lists that hold equal ones. The file may have `${A}` for one and `a` for the
 * other, and only the call, such as `shift()`, tells which of them has gone.
 */
export class TwinItems {
  private readonly trails = new ItemTrails<OldItem>();

  constructor(draft: unknown) {
    this.follow(draft, [], new Fingerprints());
  }

  private follow(value: unknown, path: Path, prints: Fingerprints): void {
    if (!isContainer(value)) return;
    if (Array.isArray(value) && new Set(value.map((item) => prints.of(item))).size < value.length)
      this.trails.start(
        value,
        value.map((item, index) => ({ list: path, index, value: item })),
      );
    for (const [key, child] of entriesOf(value))
      if (isContainer(child)) this.follow(child, [...path, key], prints);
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
