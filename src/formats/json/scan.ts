import { type Mapping, parseInteger, setOwn } from '../../base/data.js';
import type { ParseError } from '../../base/errors.js';
import type { Key, Path } from '../../base/key-path.js';
import { Lines } from '../../base/lines.js';
import type { Span } from '../../base/text.js';
import type { Outline, Reading } from '../format.js';
import { outlineOf, type Syntax } from '../syntax.js';
import { syntaxError } from '../syntax-error.js';

const IDENTIFIER =
  /(?:[$_\p{L}\p{Nl}]|\\u[\da-fA-F]{4})(?:[$_\p{L}\p{Nl}\p{Mn}\p{Mc}\p{Nd}\p{Pc}\u200c\u200d]|\\u[\da-fA-F]{4})*/uy;
const NUMBER =
  /[-+]?(?:0[xX][\da-fA-F]+|Infinity|NaN|(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)/y;
const WORD = /true|false|null/y;
const BLANKS = /\s*/y;
const ESCAPE = /u[\da-fA-F]{4}|x[\da-fA-F]{2}|\r\n|0(?!\d)|[^ux\d]/y;
const ESCAPED: Record<string, string> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  0: '\0',
};

/** How many repeated keys get a warning. */
const MOST_REPEATS = 100;

/** A value with its position in the text. */
export interface Scanned {
  syntax: Syntax;
  data: unknown;
}

/** Reads JSON5, and so JSON and JSONC, keeping positions, big integers and repeated keys. */
export class Scanner {
  readonly comments: Span[] = [];
  /** The keys that repeat an earlier one of their mapping, and where that one starts. */
  private readonly repeats: { path: Path; first: number }[] = [];
  protected readonly path: Key[] = [];
  protected at = 0;
  protected comment = /\/\/.*|\/\*[\s\S]*?\*\//y;
  protected bareKey = IDENTIFIER;

  constructor(
    protected readonly text: string,
    /** Entries take several times the memory of their data, and a plain read has no use for them. */
    private readonly keepsEntries = true,
  ) {}

  /** The data, with a warning for each key that repeats an earlier one. */
  read(): Reading {
    const scanned = this.document();
    const lines = this.repeats.length > 0 ? new Lines(this.text) : undefined;
    const warnings = this.repeats.map(({ path, first }) => ({
      path,
      message: `duplicate key: the last one counts, and the one on line ${lines?.position(first).line} is ignored`,
    }));
    return { data: scanned?.data, empty: !scanned, warnings };
  }

  locate(): Outline {
    return outlineOf(this.document()?.syntax, this.comments);
  }

  /** The whole text's value, or `undefined` if it has only blanks and comments. */
  document(): Scanned | undefined {
    this.skip();
    if (this.at === this.text.length) return undefined;
    const scanned = this.value();
    this.skip();
    if (this.at < this.text.length) throw this.expected('the end of the file');
    return scanned;
  }

  protected fail(reason: string, offset = this.at): ParseError {
    return syntaxError(this.text, offset, reason);
  }

  protected expected(what: string): ParseError {
    const point = this.text.codePointAt(this.at);
    const found =
      point === undefined ? 'the end of the file' : JSON.stringify(String.fromCodePoint(point));
    return this.fail(`expected ${what}, found ${found}`);
  }

  protected match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    const found = this.text.slice(this.at, pattern.lastIndex);
    this.at = pattern.lastIndex;
    return found;
  }

  /** Skips blanks and comments, and gives the character after them. */
  protected skip(): string | undefined {
    for (;;) {
      this.match(BLANKS);
      const start = this.at;
      if (this.match(this.comment) === undefined) break;
      this.comments.push({ start, end: this.at });
    }
    if (this.text.startsWith('/*', this.at)) throw this.fail('this comment is never closed');
    return this.text[this.at];
  }

  protected value(): Scanned {
    const char = this.skip();
    if (char === '{' || char === '[') return this.collection(char === '{');
    const start = this.at;
    const data = char === '"' || char === "'" ? this.string() : this.literal();
    return { syntax: { kind: 'scalar', start, end: this.at, flow: false, entries: [] }, data };
  }

  private literal(): unknown {
    const word = this.match(WORD);
    if (word) return word === 'null' ? null : word === 'true';
    const number = this.match(NUMBER);
    if (number === undefined) throw this.expected('a value (text needs quotes)');
    return /^[-+]?(?:\d+|0[xX].+)$/.test(number) ? parseInteger(number) : Number(number);
  }

  private string(): string {
    const start = this.at;
    const run = this.text[this.at++] === '"' ? /[^"\\\n\r]*/y : /[^'\\\n\r]*/y;
    let value = '';
    for (;;) {
      value += this.match(run);
      const char = this.text[this.at++];
      if (char === this.text[start]) return value;
      if (char !== '\\') throw this.fail('this string is not closed on its line', start);
      const code = this.match(ESCAPE);
      if (code === undefined)
        throw this.fail('invalid escape. Write a backslash as \\\\', this.at - 1);
      if (/^[ux]/.test(code)) value += String.fromCharCode(Number.parseInt(code.slice(1), 16));
      else if (/^./.test(code)) value += ESCAPED[code] ?? code;
    }
  }

  protected key(): string {
    const start = this.at;
    if (this.text[start] === '"' || this.text[start] === "'") return this.string();
    const bare = this.match(this.bareKey);
    if (bare === undefined) throw this.expected('a key');
    if (!bare.includes('\\')) return bare;
    const key = bare.replace(/\\u(.{4})/g, (_, hex: string) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    );
    IDENTIFIER.lastIndex = 0;
    if (key.includes('\\') || IDENTIFIER.exec(key)?.[0] !== key)
      throw this.fail('this key needs quotes', start);
    return key;
  }

  /** The value of the entry with this key. `first` is where an earlier entry with that key starts. */
  private member(key: Key, first: number | undefined): Scanned {
    this.path.push(key);
    const scanned = this.value();
    if (first !== undefined && this.repeats.length < MOST_REPEATS)
      this.repeats.push({ path: [...this.path], first });
    this.path.pop();
    return scanned;
  }

  private collection(isMap: boolean): Scanned {
    const close = isMap ? '}' : ']';
    const start = this.at++;
    const syntax: Syntax = {
      kind: isMap ? 'map' : 'list',
      start,
      end: start,
      flow: true,
      entries: [],
    };
    const data: Mapping | unknown[] = isMap ? {} : [];
    const starts = isMap ? new Map<Key, number>() : undefined;
    for (let index = 0; this.skip() !== close; index++) {
      const start = this.at;
      if (start === this.text.length)
        throw this.fail(`this bracket is never closed by "${close}"`, syntax.start);
      const key = isMap ? this.key() : index;
      const keyEnd = this.at;
      if (isMap && this.skip() !== ':') throw this.expected('":" after the key');
      if (isMap) this.at++;
      const first = starts?.get(key);
      starts?.set(key, first ?? start);
      const member = this.member(key, first);
      if (this.keepsEntries) {
        member.syntax.holder = { key, index, start, keyEnd, value: member.syntax, parent: syntax };
        syntax.entries.push(member.syntax.holder);
      }
      setOwn(data, key, member.data);
      const next = this.skip();
      if (next === ',') this.at++;
      else if (next !== close && next !== undefined) throw this.expected(`"," or "${close}"`);
    }
    syntax.end = ++this.at;
    return { syntax, data };
  }
}

/** Reads JSON5, and so JSON and JSONC. */
export function readJson5(text: string): Reading {
  return new Scanner(text, false).read();
}

/** The positions in a JSON, JSONC or JSON5 text. */
export function locateJson(text: string): Outline {
  return new Scanner(text).locate();
}
