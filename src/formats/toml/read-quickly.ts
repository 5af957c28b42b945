// smol-toml takes longer to compile than a config file takes to read. This reads the forms that such files are mostly
// made of. It judges nothing: a fault, a passed limit and a rarer form, such as a date, are all left to smol-toml.
import { type Container, getOwn, type Mapping, setOwn } from '../../base/data.js';
import type { Key } from '../../base/key-path.js';
import type { Limits } from '../../base/limits.js';

/** Blanks and a comment, and then a string, a run of a bare key's or number's characters, one other, or the end. */
const TOKEN =
  /[ \t]*(?:#[^\n]*)?("""[^\\]*?"""|'''.*?'''|"[^"\\\n]*(?:\\["\\bfnrt][^"\\\n]*)*"|'[^'\n]*'|[\w.-]+|.|)/sy;

// biome-ignore lint/suspicious/noControlCharactersInRegex: TOML allows these nowhere
const CONTROL = /[\0-\x08\x0b-\x1f\x7f]/;

/** What has made a table, or a list of tables. One that was written as a value has no entry, and takes nothing more. */
type Maker = 'header' | 'longer header' | 'dotted key' | 'double header';

function expect(condition: unknown): asserts condition {
  if (!condition) throw new Error('left to smol-toml');
}

const isString = (token: string): boolean =>
  token.length > 1 && (token[0] === '"' || token[0] === "'");

const isMultiLine = (token: string): boolean => token.startsWith('"""') || token.startsWith("'''");

function stringOf(token: string): string {
  if (isMultiLine(token)) return token.slice(token[3] === '\n' ? 4 : 3, -3);
  return token[0] === '"' && token.includes('\\') ? JSON.parse(token) : token.slice(1, -1);
}

/** A boolean or number. All that JSON can spell is TOML too, but for `null`, and for `-0`, which TOML reads as 0. */
function bareValueOf(token: string): unknown {
  const value: unknown = JSON.parse(
    token.includes('_') ? token.replace(/(?<=\d)_(?=\d)/g, '') : token,
  );
  expect(value !== null && token !== '-0' && Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER);
  return value;
}

class QuickReader {
  private readonly makers = new Map<unknown, Maker>();
  private token = '';
  private at = 0;
  private values = 0;
  /** How deep the container is that takes the next value. The top level is 1. */
  private depth = 1;

  constructor(
    private readonly text: string,
    private readonly limits: Limits,
  ) {}

  document(): Mapping {
    const root: Mapping = {};
    let table: Container = root;
    while (this.nextPastLines() !== '') {
      if (this.token === '[') table = this.header(root);
      else this.pair(table);
      expect(this.next() === '\n' || this.token === '');
    }
    return root;
  }

  private next(): string {
    TOKEN.lastIndex = this.at;
    this.token = (TOKEN.exec(this.text) as RegExpExecArray)[1] as string;
    this.at = TOKEN.lastIndex;
    return this.token;
  }

  private nextPastLines(): string {
    while (this.next() === '\n');
    return this.token;
  }

  private descend(): void {
    expect(++this.depth <= this.limits.depth && this.values <= this.limits.values);
  }

  /** The names of a dotted key, up to the sign that ends it. */
  private key(end: string): string[] {
    const names: string[] = [];
    let dots = 0;
    for (let { token } = this; token !== end; token = this.next()) {
      const isQuoted = isString(token);
      expect(isQuoted ? !isMultiLine(token) : /^[\w.-]{1,999}$/.test(token));
      const parts = isQuoted ? [stringOf(token)] : token.split('.');
      for (let index = 0; index < parts.length; index++) {
        if (index > 0) expect(++dots === names.length && dots <= this.limits.depth);
        if (isQuoted || parts[index]) expect(names.push(parts[index] as string) === dots + 1);
      }
    }
    expect(names.length === dots + 1);
    return names;
  }

  /** Goes into what a table has under a name. If it has nothing, `maker` makes it. */
  private enter(table: Container, name: Key, maker: Maker): Container {
    let inner = getOwn(table, name);
    if (inner === undefined) {
      inner = maker === 'double header' ? [] : {};
      setOwn(table, name, inner);
      this.makers.set(inner, maker);
      this.values++;
    }
    this.descend();
    return inner as Container;
  }

  private header(root: Mapping): Container {
    const isDouble = this.text[this.at] === '[';
    if (isDouble) this.at++;
    this.next();
    const names = this.key(']');
    if (isDouble) expect(this.text[this.at++] === ']');
    const last = names.pop() as string;
    let table: Container = root;
    this.depth = 1;
    for (const name of names) {
      table = this.enter(table, name, 'longer header');
      expect(this.makers.has(table));
      if (Array.isArray(table)) table = this.enter(table, table.length - 1, 'header');
    }
    const maker = isDouble ? 'double header' : 'longer header';
    table = this.enter(table, last, maker);
    expect(this.makers.get(table) === maker);
    if (Array.isArray(table)) table = this.enter(table, table.length, 'header');
    this.makers.set(table, 'header');
    return table;
  }

  private pair(holder: Container): void {
    const { depth } = this;
    const names = this.key('=');
    const last = names.pop() as string;
    let table = holder;
    for (const name of names) {
      table = this.enter(table, name, 'dotted key');
      expect(this.makers.get(table) === 'dotted key');
    }
    expect(!Object.hasOwn(table, last));
    this.next();
    setOwn(table, last, this.value());
    this.depth = depth;
  }

  private value(): unknown {
    const { token } = this;
    expect(++this.values <= this.limits.values);
    if (token !== '[' && token !== '{')
      return isString(token) ? stringOf(token) : bareValueOf(token);
    const end = token === '[' ? ']' : '}';
    const container: Container = token === '[' ? [] : {};
    this.descend();
    while (this.nextPastLines() !== end) {
      if (Array.isArray(container)) container.push(this.value());
      else this.pair(container);
      if (this.nextPastLines() === end) break;
      expect(this.token === ',');
    }
    this.depth--;
    return container;
  }
}

/** The data of a valid text within the limits, or `undefined` if that takes a closer look. Its lines end in LF. */
export function readQuickly(text: string, limits: Limits): Mapping | undefined {
  try {
    return CONTROL.test(text) ? undefined : new QuickReader(text, limits).document();
  } catch {
    return undefined;
  }
}
