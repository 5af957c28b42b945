import { Lines } from '../../base/lines.js';
import type { Span } from '../../base/text.js';

/** What stands in for a secret. */
export const MASK = '***';

/** A text with some stretches masked, line by line, so that each line keeps its number. */
export class MaskedText {
  readonly text: string;
  private index: Lines | undefined;
  /** For each mask, the stretch that it hides and the offset after it in the new text. */
  private readonly masks: (Span & { after: number })[] = [];

  constructor(source: string, spans: readonly Span[]) {
    const joined: { start: number; end: number }[] = [];
    for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
      const last = joined.at(-1);
      if (last && start <= last.end) last.end = Math.max(last.end, end);
      else joined.push({ start, end });
    }
    let [text, at] = ['', 0];
    for (const span of joined) {
      for (const { index, 0: line } of source.slice(span.start, span.end).matchAll(/\S[^\r\n]*/g)) {
        const start = span.start + index;
        text += source.slice(at, start) + MASK;
        at = start + line.length;
        this.masks.push({ start, end: at, after: text.length });
      }
    }
    this.text = text + source.slice(at);
  }

  get lines(): Lines {
    this.index ??= new Lines(this.text);
    return this.index;
  }

  /** Where an offset of the source is in the masked text. One inside a mask is at that mask's end. */
  offsetOf(offset: number): number {
    const mask = this.masks.findLast(({ start }) => start < offset);
    return mask ? mask.after + Math.max(0, offset - mask.end) : offset;
  }
}
