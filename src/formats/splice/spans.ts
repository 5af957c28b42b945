import type { Span } from '../../base/text.js';

/** The index of the first span that starts at or after `offset`. */
export function firstFrom(spans: readonly Span[], offset: number): number {
  let low = 0;
  for (let high = spans.length; low < high; ) {
    const middle = (low + high) >> 1;
    if ((spans[middle] as Span).start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Those of the ordered `spans` that start in a stretch of text. */
export function spansWithin<T extends Span>(spans: readonly T[], start: number, end: number): T[] {
  return spans.slice(firstFrom(spans, start), firstFrom(spans, end));
}
