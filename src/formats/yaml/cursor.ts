import type { Span } from '../../base/text.js';

/** Walks the text between the parser's events, where there are only blanks, comments and punctuation. */
export class Cursor {
  readonly comments: Span[] = [];
  at = 0;

  constructor(readonly text: string) {}

  /** Moves past blanks and comments, but with `onLine` not past the end of this line. Gives the new offset. */
  skip(onLine = false): number {
    const { text } = this;
    for (;;) {
      const char = text[this.at];
      if (char === ' ' || char === '\t' || (!onLine && (char === '\n' || char === '\r'))) this.at++;
      else if (char !== '#') return this.at;
      else {
        const start = this.at;
        while (this.at < text.length && text[this.at] !== '\n' && text[this.at] !== '\r') this.at++;
        this.comments.push({ start, end: this.at });
      }
    }
  }

  /** Moves past a mark if that comes next, before `limit`. */
  take(mark: string, limit = Infinity): boolean {
    if (this.skip() >= limit || !this.text.startsWith(mark, this.at)) return false;
    this.at += mark.length;
    return true;
  }

  /** Moves past what a sticky pattern matches next. */
  match(pattern: RegExp): boolean {
    pattern.lastIndex = this.skip();
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }
}
