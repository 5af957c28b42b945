import { Lines } from '../../base/lines.js';
import type { Span } from '../../base/text.js';
import { type Entry, firstFrom, spansWithin } from '../syntax.js';
import type { Language } from './disabled.js';
import type { Lineage } from './lineage.js';
import { Ownership } from './ownership.js';

/** A text that is being edited. It ends with a line feed. */
export class Source {
  readonly lines: Lines;
  readonly ownership: Ownership;

  constructor(
    readonly text: string,
    readonly comments: readonly Span[],
    lineage: Lineage,
    language: Language,
  ) {
    this.ownership = new Ownership(this, lineage, language);
    this.lines = new Lines(text);
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  commentsIn(start: number, end: number): Span[] {
    return spansWithin(this.comments, start, end);
  }

  /** The column of `offset`, from 0. */
  column(offset: number): number {
    return offset - this.lines.start(offset);
  }

  /** Whether only blanks stand before `offset` on its line. */
  opensLine(offset: number): boolean {
    let at = offset;
    while (this.text[at - 1] === ' ' || this.text[at - 1] === '\t') at--;
    return at === 0 || this.text[at - 1] === '\n';
  }

  /** Where the line feed after `offset` is. */
  lineEnd(offset: number): number {
    return this.lines.next(offset) - 1;
  }

  oneLine({ start, end }: Span): boolean {
    return end <= this.lineEnd(start);
  }

  /** The comments on the lines directly above the line of `offset`, not before `floor`. */
  runAbove(offset: number, floor: number): Span[] {
    let cursor = this.lines.start(offset);
    const end = firstFrom(this.comments, cursor);
    let first = end;
    for (let i = end - 1; i >= 0; i--) {
      const comment = this.comments[i] as Span;
      if (comment.start < floor || comment.end > cursor) break;
      if (!/^[ \t\r]*\n?[ \t]*$/.test(this.text.slice(comment.end, cursor))) break;
      cursor = comment.start;
      if (this.opensLine(cursor)) first = i;
    }
    return this.comments.slice(first, end);
  }

  /** Where the comment lines that belong to an entry start, not before `floor`. Its line has `offset`. */
  top(entry: Entry, floor: number, offset = entry.start): number {
    const run = this.runAbove(offset, floor);
    const own = run.slice(run.length > 0 ? this.ownership.countFree(entry, run) : 0);
    return this.lines.start(own.find(({ start }) => this.opensLine(start))?.start ?? offset);
  }

  /** The line feed after the comment that follows `offset`, with the lines aligned under it. */
  trailEnd(offset: number): number {
    let end = this.lineEnd(offset);
    let column = -1;
    for (let i = firstFrom(this.comments, offset); i < this.comments.length; i++) {
      const comment = this.comments[i] as Span;
      if (comment.start < end) column = this.column(comment.start);
      else {
        const aligned = comment.start - end - 1 === column && this.opensLine(comment.start);
        // At a shallow column it may as well be the indentation of the next key.
        if (!aligned || column <= this.lines.indent(offset).length + 4) break;
        if (this.column(comment.start) !== column || this.text[comment.start + 1] === '*') break;
      }
      end = this.lineEnd(comment.end);
    }
    return end;
  }
}

function shift(line: string, from: string, to: string): string {
  if (line.startsWith(from)) return to + line.slice(from.length);
  const bare = line.trimStart();
  return bare && line.length - bare.length > to.length ? to + bare : line;
}

/** Moves whole lines from one indentation to another. */
export function reindent(lines: string, from: string, to: string): string {
  return from === to
    ? lines
    : lines.replace(/(?<=^|\n)[^\r\n][^\n]*/g, (line) => shift(line, from, to));
}

/** Moves all lines but the first from one indentation to another. */
export function reindentRest(text: string, from: string, to: string): string {
  const second = from === to ? 0 : text.indexOf('\n') + 1;
  if (second === 0) return text;
  // The text may stop at the start of a line, which goes on with a key or a bracket.
  const rest = reindent(`${text.slice(second)}.`, from, to);
  return text.slice(0, second) + rest.slice(0, -1);
}
