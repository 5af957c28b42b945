import { isMapping } from '../base/data.js';

/** A text that is the same for equal values. */
function printOf(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => {
    if (isMapping(part))
      return {
        sorted: Object.keys(part)
          .sort()
          .flatMap((key) => [key, part[key]]),
      };
    const isLost = typeof part === 'bigint' || (typeof part === 'number' && !Number.isFinite(part));
    return isLost ? { exact: String(part) } : part instanceof Set ? [...part] : part;
  });
}

/**
 * The items of some lists, lowest layer first, without those that a lower layer has already.
 * `repeats` is told of each of these, with the item that stands for it.
 */
export function uniteLists<Item>(
  lists: readonly (readonly Item[])[],
  valueIn: (item: Item) => unknown,
  repeats?: (item: Item, first: Item) => void,
): Item[] {
  const lower = new Map<string, Item>();
  return lists.flatMap((list) => {
    const printed = list.map((item) => [printOf(valueIn(item)), item] as const);
    const fresh = printed.filter(([print, item]) => {
      const first = lower.get(print);
      if (first !== undefined) repeats?.(item, first);
      return first === undefined;
    });
    for (const [print, item] of fresh.toReversed()) lower.set(print, item);
    return fresh.map(([, item]) => item);
  });
}
