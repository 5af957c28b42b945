/** A stretch of text, as offsets; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A place in a text. Both numbers start at 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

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

/** Writes one UTF-16 unit as `\uXXXX`. */
export function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Escapes what a terminal would obey: control characters but tab and newline, and bidi overrides. */
export function printable(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it looks for
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, unicodeEscape);
}

const FRAME_WIDTH = 120;

/** The line at a position and the one above it, with carets under `width` characters. `number` labels it. */
export function codeFrame(
  lines: Lines,
  { line, column }: Position,
  width = 1,
  number = line,
): string {
  const from = column > FRAME_WIDTH ? column - 40 : 0;
  const show = (text: string): string => printable(text).replaceAll('\t', '  ');
  const row = (label: string, text: string): string =>
    `  ${label.padStart(String(number).length)} | ${text}`.trimEnd();
  const text = (lines.line(line - 1) ?? '').slice(from, from + FRAME_WIDTH);
  const above = from ? undefined : lines.line(line - 2);
  const at = column - 1 - from;
  const carets = '^'.repeat(Math.max(1, show(text.slice(at, at + width)).length));
  return [
    ...(above?.trim() ? [row(String(number - 1), show(above.slice(0, FRAME_WIDTH)))] : []),
    row(String(number), show(text)),
    row('', ' '.repeat(show(text.slice(0, at)).length) + carets),
  ].join('\n');
}

/** A count with its noun: `1 file`, `2 files`. */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

/** Joins words as a sentence does: `a, b or c`. */
export function listOf(words: readonly string[], conjunction: 'and' | 'or'): string {
  if (words.length < 2) return words.join('');
  return `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1)}`;
}

/** How often a part occurs in a text. */
export function occurrences(text: string, part: string): number {
  let found = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) found++;
  return found;
}

/** A message with one more sentence. */
export function withSentence(message: string, sentence: string): string {
  return `${message}${/[.?!]$/.test(message) ? '' : '.'} ${sentence}`;
}
