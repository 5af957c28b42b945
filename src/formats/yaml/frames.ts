import type { Frame, Remarks } from '../splice/remarks.js';
import type { Source } from '../splice/source.js';
import { isBlock, type YamlEntry, type YamlNode } from './syntax.js';

/** The lines of a block entry. They end with its tail: the comments below that are indented under it. */
export interface BlockFrame extends Frame {
  /** Where the lines under the key's line start. */
  body: number;
  /** Where the tail starts. */
  tail: number;
}

/** Works out which lines belong to each entry of a block mapping or list. */
export class Frames {
  private readonly frames = new Map<YamlEntry, BlockFrame>();
  private readonly ends = new Map<YamlEntry, [tail: number, end: number]>();

  constructor(
    private readonly source: Source,
    private readonly interiorOf: Remarks['interiorOf'],
  ) {}

  /** Where the comments that are indented under an entry end. */
  private tailEnd(entry: YamlEntry, from: number): number {
    const { text, lines } = this.source;
    const column = this.source.column(entry.start);
    const inner = isBlock(entry.value) ? this.source.column(entry.value.content) : Infinity;
    const paragraph = new RegExp(`((?:[ \\t\\r]*\\n)*)(?: {${column + 1},}#[^\\n]*\\n)+`, 'y');
    let end = from;
    paragraph.lastIndex = from;
    for (let found = paragraph.exec(text); found; found = paragraph.exec(text)) {
      const [start, next] = [end + (found[1] as string).length, paragraph.lastIndex];
      const opensNext =
        start > end && next < text.length && text.slice(next, lines.next(next)).trim() !== '';
      if (opensNext && lines.indent(start).length < inner) break;
      end = next;
    }
    return end;
  }

  private endsOf(entry: YamlEntry): [tail: number, end: number] {
    let ends = this.ends.get(entry);
    if (!ends) {
      const { source } = this;
      const { value } = entry;
      const last = isBlock(value) ? this.endsOf(value.entries.at(-1) as YamlEntry) : undefined;
      const tail = last?.[0] ?? source.trailEnd(value.end) + 1;
      const from = last?.[1] ?? tail;
      ends = [
        tail,
        /[\s#]/.test(source.text[from + source.column(entry.start)] ?? '') ||
        /\s/.test(source.text[from] ?? '')
          ? this.tailEnd(entry, from)
          : from,
      ];
      this.ends.set(entry, ends);
    }
    return ends;
  }

  /** Where the last thing on the key's own line, or on that of a late anchor or tag, ends. */
  private headEnd({ value, markEnd }: YamlEntry): number {
    return value.start < value.content ? value.headEnd : markEnd;
  }

  /** Whether a block mapping or list starts on the line of the dash before it. */
  isCompact(value: YamlNode): boolean {
    return isBlock(value) && !this.source.opensLine(value.content);
  }

  private bodyOf(entry: YamlEntry): number {
    return this.isCompact(entry.value)
      ? entry.value.content
      : this.source.trailEnd(this.headEnd(entry)) + 1;
  }

  of(entry: YamlEntry): BlockFrame {
    let frame = this.frames.get(entry);
    if (!frame) {
      frame = this.measure(entry);
      this.frames.set(entry, frame);
    }
    return frame;
  }

  private measure(entry: YamlEntry): BlockFrame {
    const { source } = this;
    const { text } = source;
    const { parent, value, markEnd } = entry;
    const [previous, holder] = [
      parent.entries[entry.index - 1],
      parent.holder as YamlEntry | undefined,
    ];
    const floor = previous ? this.endsOf(previous)[1] : holder ? this.bodyOf(holder) : 0;
    const opensLine = source.opensLine(entry.start);
    const start = opensLine ? source.top(entry.start, floor) : entry.start;
    const [tail, end] = this.endsOf(entry);
    const indent = ' '.repeat(source.column(entry.start));
    const above = opensLine ? text.slice(start, entry.start - indent.length) : '';
    const frame = { start, end, tail, indent, above, opening: '' };
    if (isBlock(value)) {
      const body = this.bodyOf(entry);
      const after = this.isCompact(value) ? '' : text.slice(this.headEnd(entry), body - 1);
      const opening = source.oneLine({ start: markEnd, end: this.headEnd(entry) })
        ? ''
        : this.commentAfter(markEnd);
      return { ...frame, after, opening, body, inside: { start: body, end } };
    }
    const lineEnd = value.style === 'block' ? source.lineEnd(value.headEnd) : tail - 1;
    const after = text.slice(value.style === 'block' ? value.headEnd : value.end, lineEnd);
    const interior = this.interiorOf(value);
    if (source.oneLine({ start: markEnd, end: value.content }))
      return { ...frame, ...interior, after, body: lineEnd + 1 };
    const inside = { start: source.lineEnd(markEnd), end: value.end };
    return { ...frame, after, opening: this.commentAfter(markEnd), body: lineEnd + 1, inside };
  }

  private commentAfter(offset: number): string {
    const [comment] = this.source.commentsIn(offset, this.source.lineEnd(offset));
    return comment ? ` ${this.source.slice(comment)}` : '';
  }
}
