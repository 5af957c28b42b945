// The one reader of comments, under the editors, `convert` and `sync`. Comment lines that stand one under
// the other are a paragraph, and the paragraph that touches the line of a key is that key's run.

import { Lines } from '../../base/lines.js';
import type { Span } from '../../base/text.js';
import type { Format } from '../format.js';
import { firstFrom, spansWithin } from '../syntax.js';
import { type CommentLine, type Language, readLine } from './disabled.js';
import { wordsIn } from './marker.js';

/** Comments on lines of their own, with no blank line between them. */
export interface Paragraph {
  lines: [CommentLine, ...CommentLine[]];
  /** A blank line stands above it. */
  opensApart: boolean;
  /** The line under it has a key, an item or a bracket. */
  touchesNext: boolean;
}

const BLANKS = /\s*/y;

/** A text with its comments. */
export class CommentedText {
  readonly lines: Lines;
  readonly language: Language;
  /** What opens a line comment. Plain JSON has none, but is read with those of JSON5. */
  readonly marker: string;

  constructor(
    readonly text: string,
    readonly comments: readonly Span[],
    { name, comment = '//' }: Pick<Format, 'name' | 'comment'>,
  ) {
    this.lines = new Lines(text);
    this.marker = comment;
    this.language = name === 'toml' ? name : comment === '//' ? 'json' : 'yaml';
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  commentsIn(start: number, end: number): Span[] {
    return spansWithin(this.comments, start, end);
  }

  /** The lines of a comment, without its marker. */
  wordsIn(comment: Span): string[] {
    return wordsIn(this.slice(comment), this.marker);
  }

  read(comment: Span): CommentLine {
    const [first = ''] = this.wordsIn(comment);
    return readLine(comment, first, this.lines.indent(comment.start).length, this.language);
  }

  /** The column of `offset`, from 0. */
  column(offset: number): number {
    return offset - this.lines.start(offset);
  }

  /** Whether only blanks stand before `offset` on its line. */
  opensLine(offset: number): boolean {
    let at = offset;
    while (this.text[at - 1] === ' ' || this.text[at - 1] === '\t') at--;
    return at === 0 || this.text[at - 1] === '\n' || this.text[at - 1] === '\r';
  }

  /** Where the line feed after `offset` is. */
  lineEnd(offset: number): number {
    return this.lines.next(offset) - 1;
  }

  oneLine({ start, end }: Span): boolean {
    return end <= this.lineEnd(start);
  }

  /** Whether the line of `offset` is blank. */
  isBlankAt(offset: number): boolean {
    const { text, lines } = this;
    return offset >= 0 && text.slice(lines.start(offset), lines.next(offset)).trim() === '';
  }

  /** The comments on the lines directly above the line of `offset`, not before `floor`. */
  runAbove(offset: number, floor = 0): Span[] {
    let cursor = this.lines.start(offset);
    const end = firstFrom(this.comments, cursor);
    let first = end;
    for (let i = end - 1; i >= 0; i--) {
      const comment = this.comments[i] as Span;
      if (comment.start < floor || comment.end > cursor) break;
      if (!/^[ \t]*\r?\n?[ \t]*$/.test(this.text.slice(comment.end, cursor))) break;
      cursor = comment.start;
      if (this.opensLine(cursor)) first = i;
    }
    return this.comments.slice(first, end);
  }

  /** The paragraphs from the start of a line up to the next text that is no comment. */
  paragraphsFrom(offset: number): Paragraph[] {
    const { text, lines, comments } = this;
    const paragraphs: Paragraph[] = [];
    for (let [at, i] = [offset, firstFrom(comments, offset)]; ; i++) {
      BLANKS.lastIndex = at;
      BLANKS.test(text);
      const [next, comment, last] = [BLANKS.lastIndex, comments[i], paragraphs.at(-1)];
      const opensApart = lines.indexAt(next) - lines.indexAt(at) > (last ? 1 : 0);
      if (comment?.start !== next) {
        if (last) last.touchesNext = !opensApart && next < text.length;
        return paragraphs;
      }
      if (last && !opensApart) last.lines.push(this.read(comment));
      else paragraphs.push({ lines: [this.read(comment)], opensApart, touchesNext: false });
      at = comment.end;
    }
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
