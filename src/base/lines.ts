import type { Position } from './text.js';

/** Finds lines by offset in logarithmic time, also where a text is one huge line. */
export class Lines {
  private readonly starts = [0];
  private last = 0;

  constructor(readonly text: string) {
    const end = text.includes('\n') ? '\n' : '\r';
    for (let at = text.indexOf(end); at >= 0; at = text.indexOf(end, at + 1)) {
      this.starts.push(at + 1);
    }
  }

  /** The number of the line that holds `offset`, from 0. */
  indexAt(offset: number): number {
    const { starts, last } = this;
    // An editor asks about one line many times, and then about the next.
    if ((starts[last] as number) <= offset && offset < (starts[last + 1] ?? Infinity)) return last;
    let low = 0;
    for (let high = this.starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if ((this.starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    this.last = low;
    return low;
  }

  /** Where the line that holds `offset` starts. */
  start(offset: number): number {
    return this.starts[this.indexAt(offset)] as number;
  }

  /** Where the line after the one that holds `offset` starts. */
  next(offset: number): number {
    return this.starts[this.indexAt(offset) + 1] ?? this.text.length;
  }

  /** The line with this number from 0, without its line end. */
  line(index: number): string | undefined {
    const start = this.starts[index];
    if (start === undefined) return undefined;
    return this.text.slice(start, this.starts[index + 1]).replace(/\r?\n?$/, '');
  }

  /** The blanks that open the line that holds `offset`. */
  indent(offset: number): string {
    const start = this.start(offset);
    let end = start;
    while (this.text[end] === ' ' || this.text[end] === '\t') end++;
    return this.text.slice(start, end);
  }

  position(offset: number): Position {
    return { line: this.indexAt(offset) + 1, column: offset - this.start(offset) + 1 };
  }
}
