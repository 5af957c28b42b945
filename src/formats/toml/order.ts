/** A statement or section to write. */
export interface Placed {
  /** The index of the old one that it is. */
  seat: number | undefined;
  /** The old index that it is written at or next to; not known yet for one that is new here. */
  at: number | undefined;
}

/**
 * Joins the lines of a table's keys. A key that has no place yet goes after all that the keys before it
 * take up, or else before the first that has one. If none has, the table's own place will decide.
 */
export function settle<T extends Placed>(groups: readonly T[][]): T[] {
  const all = groups.flat();
  let first: number | undefined;
  for (const { at } of all)
    if (at !== undefined && !(first !== undefined && first < at)) first = at;
  let last = first;
  for (const item of all) {
    item.at ??= last;
    if (item.at !== undefined) last = Math.max(last ?? 0, item.at);
  }
  return all;
}

/** The order to write in. */
export function inOrder<T extends Placed>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => (a.at ?? 0) - (b.at ?? 0));
}
