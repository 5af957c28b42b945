// What the editors share. None prints a file anew: each puts old text and new together. The words here:
//
// - entry: a key with its value, or an item, in the old text
// - frame: the text that an entry takes up with its own comments, which are its remark
// - gap: the blank lines and free comments between two frames. A free comment belongs to no key
// - seat: the position of an old entry, which a new key or item may take
// - flow: between brackets, where a joint is all the text between two entries
// - lineage: which old entry each new key or item comes from

import type { Span } from '../../base/text.js';
import { CommentedText } from '../comments/text.js';
import type { Format } from '../format.js';
import type { Entry } from '../syntax.js';
import type { Lineage } from './lineage.js';
import { Ownership } from './ownership.js';

/** A text that is being edited. It ends with a line feed. */
export class SourceText extends CommentedText {
  readonly ownership: Ownership;

  constructor(
    text: string,
    comments: readonly Span[],
    lineage: Lineage,
    format: Pick<Format, 'name' | 'comment'>,
  ) {
    super(text, comments, format);
    this.ownership = new Ownership(this, lineage);
  }

  /** Where the comment lines that belong to an entry start, not before `floor`. Its line has `offset`. */
  top(entry: Entry, floor: number, offset = entry.start): number {
    const run = this.runAbove(offset, floor);
    const own = run.slice(run.length > 0 ? this.ownership.countFree(entry, run) : 0);
    return this.lines.start(own.find(({ start }) => this.opensLine(start))?.start ?? offset);
  }
}

function shift(line: string, from: string, to: string): string {
  if (line.startsWith(from)) return to + line.slice(from.length);
  // A marker left of the lines that move may stand before one of them, whose indentation then follows it.
  const [, margin, pad = '', words] = /^( *)#( {2,})(\S.*)/s.exec(line) ?? [];
  const column = (margin?.length ?? 0) + pad.length - from.length;
  if (margin !== undefined && column >= 0) {
    const left = margin.slice(0, to.length);
    // Once the marker stands in the column of the keys, one blank follows it as usual.
    const blanks = left.length < to.length ? column + to.length - left.length : column | 1;
    return `${left}#${' '.repeat(blanks)}${words}`;
  }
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
