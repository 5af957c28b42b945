import type { Key, Path } from '../../base/key-path.js';
import type { Span } from '../../base/text.js';
import type { Outline, Site } from '../format.js';
import { unquoted } from '../spelling.js';
import { skipString } from '../survey.js';
import {
  childEntry,
  type Section,
  type Segment,
  type TomlDocument,
  type TomlEntry,
  type TomlForm,
  type TomlNode,
} from './syntax.js';

const KINDS: Partial<Record<TomlForm, TomlNode['kind']>> = {
  tables: 'list',
  array: 'list',
  scalar: 'scalar',
};

// Shared by all the values that have none, which in a large file saves most of the memory.
const NO_ENTRIES: TomlEntry[] = [];
const NO_KEYS = new Map<Key, TomlEntry>();

const BARE_KEY = /[\w-]+/y;
/** A number, boolean or date. A blank may stand between a date and its time. */
const BARE_VALUE = /[^\s,\]}#]+(?: \d[^\s,\]}#]*)?/y;

function nodeOf(form: TomlForm, start: number, end: number): TomlNode {
  const kind = KINDS[form] ?? 'map';
  return {
    form,
    kind,
    start,
    end,
    flow: form === 'inline' || form === 'array',
    entries: kind === 'scalar' ? NO_ENTRIES : [],
    keys: kind === 'map' ? new Map() : NO_KEYS,
    holder: undefined,
    section: undefined,
  };
}

function add(parent: TomlNode, key: Key, name: Span, value: TomlNode): TomlEntry {
  const entry = {
    key,
    index: parent.entries.length,
    start: name.start,
    keyEnd: name.end,
    name,
    value,
    parent,
    segments: undefined,
    statement: undefined,
  };
  value.holder = entry;
  parent.entries.push(entry);
  if (parent.kind === 'map') parent.keys.set(key, entry);
  return entry;
}

/** The table that the leading parts of a key name. A header goes on in the last item of an array of tables. */
function descend(table: TomlNode, segments: readonly Segment[], form: TomlForm): TomlNode {
  let at = table;
  for (const segment of segments.slice(0, -1)) {
    const { value } =
      at.keys.get(segment.name) ??
      add(at, segment.name, segment, nodeOf(form, segment.start, segment.end));
    at = value.form === 'tables' ? (value.entries.at(-1)?.value as TomlNode) : value;
  }
  return at;
}

/** Finds where things are in valid TOML. It checks nothing and works out no value: the reader has done both. */
class TreeBuilder {
  private readonly comments: Span[] = [];
  private readonly sections: Section[] = [];
  private at = 0;

  constructor(private readonly text: string) {}

  document(): TomlDocument {
    const root = nodeOf('header', 0, 0);
    let section = this.open(root);
    for (let char = this.skip(); char !== undefined; char = this.skip()) {
      if (char === '[') section = this.open(this.header(root));
      else {
        const entry = this.pair(section.table);
        entry.statement = { section, index: section.statements.push(entry) - 1 };
      }
    }
    return { root, sections: this.sections, comments: this.comments };
  }

  private open(table: TomlNode): Section {
    table.section = { index: this.sections.length, table, statements: [] };
    this.sections.push(table.section);
    return table.section;
  }

  /** Moves past blanks, commas and comments, and gives the character after them. */
  private skip(): string | undefined {
    const { text } = this;
    for (; ; this.at++) {
      const char = text[this.at];
      if (char === '#') {
        const [start, feed] = [this.at, text.indexOf('\n', this.at)];
        const end = feed < 0 ? text.length : feed - Number(text[feed - 1] === '\r');
        this.comments.push({ start, end });
        this.at = end - 1;
      } else if (char === undefined || (char > ' ' && char !== ',')) return char;
    }
  }

  /** Moves past a string, or else past what `bare` matches. */
  private token(bare: RegExp): void {
    const { text, at } = this;
    bare.lastIndex = at;
    if (text[at] === '"' || text[at] === "'") this.at = skipString(text, at, true);
    else if (bare.test(text)) this.at = bare.lastIndex;
    else throw new Error(`no key or value could be found at offset ${at}`);
  }

  private segment(): Segment {
    this.skip();
    const start = this.at;
    this.token(BARE_KEY);
    return { name: unquoted(this.text.slice(start, this.at)), start, end: this.at };
  }

  /** A dotted key, up to the equals sign or bracket after it. */
  private segments(): Segment[] {
    const segments = [this.segment()];
    while (this.skip() === '.') {
      this.at++;
      segments.push(this.segment());
    }
    // A list that has grown keeps room for more.
    return segments.length > 1 ? segments.slice() : segments;
  }

  private header(root: TomlNode): TomlNode {
    const start = this.at;
    const isItem = this.text[start + 1] === '[';
    this.at += isItem ? 2 : 1;
    const segments = this.segments();
    this.at += isItem ? 2 : 1;
    const [last, end] = [segments.at(-1) as Segment, this.at];
    const holder = descend(root, segments, 'implicit');
    let entry =
      holder.keys.get(last.name) ??
      add(holder, last.name, last, nodeOf(isItem ? 'tables' : 'header', start, end));
    if (isItem)
      entry = add(entry.value, entry.value.entries.length, last, nodeOf('header', start, end));
    Object.assign(entry, { segments, name: last, start, keyEnd: end });
    return Object.assign(entry.value, { form: 'header', start, end });
  }

  private pair(table: TomlNode): TomlEntry {
    const start = this.at;
    const segments = this.segments();
    const last = segments.at(-1) as Segment;
    this.at++;
    const entry = add(descend(table, segments, 'dotted'), last.name, last, this.value());
    entry.segments = segments;
    entry.start = start;
    return entry;
  }

  private value(): TomlNode {
    const char = this.skip();
    if (char === '[') return this.array();
    if (char === '{') return this.inlineTable();
    const start = this.at;
    this.token(BARE_VALUE);
    return nodeOf('scalar', start, this.at);
  }

  private array(): TomlNode {
    const array = nodeOf('array', this.at, ++this.at);
    while (this.skip() !== ']')
      add(array, array.entries.length, { start: this.at, end: this.at }, this.value());
    array.end = ++this.at;
    return array;
  }

  private inlineTable(): TomlNode {
    const table = nodeOf('inline', this.at, ++this.at);
    const pairs: TomlEntry[] = [];
    while (this.skip() !== '}') pairs.push(this.pair(table));
    table.end = ++this.at;
    // A dotted table in here stands between no commas of its own.
    const outside = { ...table, flow: false };
    for (const entry of table.entries) entry.parent = outside;
    table.entries = pairs.map((entry, index) => Object.assign(entry, { index, parent: table }));
    return table;
  }
}

/** Parses a text that the reader has accepted, keeping positions. */
export function parseToml(text: string): TomlDocument {
  return new TreeBuilder(text).document();
}

/** The positions in a TOML text. */
export function locateToml(text: string): Outline {
  const { root, comments } = parseToml(text);
  const find = (path: Path): Site | undefined => {
    const node = path.reduce<TomlNode | undefined>(
      (holder, key) => holder && childEntry(holder, key)?.value,
      root,
    );
    if (!node) return undefined;
    const value = { start: node.start, end: node.end };
    return {
      key: node.holder ? { start: node.holder.name.start, end: node.holder.name.end } : value,
      value,
    };
  };
  return { find, comments };
}
