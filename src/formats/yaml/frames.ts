import type { Span } from '../../base/text.js';
import { type CommentLine, continues, disabledIn, liesUnder } from '../comments/disabled.js';
import { type Frame, interiorOf } from '../splice/frames.js';
import type { SourceText } from '../splice/source.js';
import { isBlock, type YamlEntry, type YamlNode } from './syntax.js';

/** The lines of a block entry. They end with its tail: the comments below that are indented under it. */
export interface BlockFrame extends Frame {
  /** Where the lines under the key's line start. */
  body: number;
  /** Where the tail starts. */
  tail: number;
}

const COMMENT_AHEAD = /\s*#/y;
const NOTHING: Span = { start: 0, end: 0 };

/** Works out which lines belong to each entry of a block mapping or list. */
export class Frames {
  private readonly frames = new Map<YamlEntry, BlockFrame>();
  /** For each column, what matches blank lines and then comments that are deeper. */
  private readonly paragraphs: RegExp[] = [];
  private readonly ends = new Map<YamlEntry, [tail: number, end: number]>();

  constructor(private readonly source: SourceText) {}

  /** Where the disabled settings end that lie in a value by their indentation, wherever their marker is. */
  private disabledEnd({ key, keyNode, value, start }: YamlEntry, from: number): number {
    const { source } = this;
    const isEmpty = value.flow ? value.entries.length === 0 : value.style === 'none';
    if (value.kind === 'alias' || !(isBlock(value) || isEmpty)) return from;
    const column = source.column(start);
    const takesItems = value.kind !== 'map';
    // The dashes in an item stand right of its own.
    const isUnder = (line: CommentLine): boolean =>
      liesUnder(line, keyNode || line.form !== 'item' ? column : column + 2, takesItems);
    let [end, open]: [number, CommentLine | undefined] = [from, undefined];
    for (const { lines, opensApart, touchesNext } of source.paragraphsFrom(from)) {
      const opensUnder = lines[0].column > column || isUnder(lines[0]);
      const last = lines.at(-1) as CommentLine;
      const endsInProse = last.form === 'prose' && last.column <= column;
      // What is indented amid prose, or in the words about the next key, is a part of those.
      if (opensApart && !opensUnder && (touchesNext || endsInProse)) break;
      const settings = new Set(
        [undefined, String(key)].flatMap((name) => disabledIn(lines, name)).map(({ head }) => head),
      );
      for (const line of lines) {
        if (!open || !continues(line, open)) {
          if (settings.has(line) && !isUnder(line)) return end;
          // Where the indentation can be of nothing else, the words need not be likely.
          const counts =
            settings.has(line) || (line.form !== 'prose' && opensUnder && !touchesNext);
          open = counts && isUnder(line) ? line : undefined;
        }
        if (open) end = source.lines.next(line.start);
      }
    }
    return end;
  }

  /** Where the comments that are indented under an entry end. */
  private tailEnd(entry: YamlEntry, from: number): number {
    const { text, lines } = this.source;
    COMMENT_AHEAD.lastIndex = from;
    if (!COMMENT_AHEAD.test(text)) return from;
    const column = this.source.column(entry.start);
    const inner = isBlock(entry.value) ? this.source.column(entry.value.content) : Infinity;
    let paragraph = this.paragraphs[column];
    paragraph ??= new RegExp(`((?:[ \\t\\r]*\\n)*)(?: {${column + 1},}#[^\\n]*\\n)+`, 'y');
    this.paragraphs[column] = paragraph;
    let end = this.disabledEnd(entry, from);
    paragraph.lastIndex = end;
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
      ends = [tail, this.tailEnd(entry, last?.[1] ?? tail)];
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
    const start = opensLine ? source.top(entry, floor) : entry.start;
    const [tail, end] = this.endsOf(entry);
    const indent = ' '.repeat(source.column(entry.start));
    const above = opensLine ? text.slice(start, entry.start - indent.length) : '';
    const frame = {
      start,
      end,
      tail,
      indent,
      above,
      after: '',
      opening: '',
      body: tail,
      inside: NOTHING,
    };
    if (isBlock(value)) {
      frame.body = this.bodyOf(entry);
      frame.inside = { start: frame.body, end };
      if (!this.isCompact(value)) frame.after = text.slice(this.headEnd(entry), frame.body - 1);
      if (!source.oneLine({ start: markEnd, end: this.headEnd(entry) }))
        frame.opening = this.commentAfter(markEnd);
      return frame;
    }
    if (value.style === 'block') frame.body = source.lines.next(value.headEnd);
    frame.after = text.slice(value.style === 'block' ? value.headEnd : value.end, frame.body - 1);
    if (!source.oneLine({ start: markEnd, end: value.content })) {
      frame.opening = this.commentAfter(markEnd);
      frame.inside = { start: source.lineEnd(markEnd), end: value.end };
    } else if (value.flow) Object.assign(frame, interiorOf(source, value));
    return frame;
  }

  private commentAfter(offset: number): string {
    const [comment] = this.source.commentsIn(offset, this.source.lineEnd(offset));
    return comment ? ` ${this.source.slice(comment)}` : '';
  }
}
