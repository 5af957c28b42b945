import { type AST, parseTOML } from 'toml-eslint-parser';
import type { Key } from '../../base/key-path.js';
import type { Span } from '../../base/text.js';
import type { Entry, Syntax } from '../splice/syntax.js';
import { skipString } from '../survey.js';

/** How a value is written. An implicit table exists only as a part of longer headers. */
export type Form = 'header' | 'implicit' | 'dotted' | 'inline' | 'tables' | 'array' | 'scalar';

/** A TOML value. A table's entries may lie anywhere in the file. */
export interface TomlNode extends Syntax<TomlEntry> {
  form: Form;
  holder?: TomlEntry | undefined;
  /** A table's keys. In an inline table with dotted keys, these differ from the entries between commas. */
  keys: Map<Key, TomlEntry>;
  section?: Section;
}

/** One part of a dotted key. */
export interface Segment extends Span {
  name: string;
}

/** A key, or an item of an array. */
export interface TomlEntry extends Entry {
  value: TomlNode;
  parent: TomlNode;
  /** Where its own name is first spelled. */
  name: Span;
  /** The whole dotted key of its statement or header, if it has one. */
  segments?: Segment[];
  /** The section that it is a statement of, and its position there. */
  statement?: { section: Section; index: number };
}

/** A header and the statements under it. The first section has no header. */
export interface Section {
  index: number;
  table: TomlNode;
  statements: TomlEntry[];
}

/** A TOML text as tables, and as lines. */
export interface TomlDocument {
  root: TomlNode;
  sections: Section[];
  comments: Span[];
}

const KINDS = { tables: 'list', array: 'list', scalar: 'scalar' } as const;

function nodeOf(form: Form, [start, end]: readonly [number, number]): TomlNode {
  const kind = KINDS[form as keyof typeof KINDS] ?? 'map';
  return {
    form,
    kind,
    start,
    end,
    flow: form === 'inline' || form === 'array',
    entries: [],
    keys: new Map(),
  };
}

function segmentsOf({ keys }: AST.TOMLKey): Segment[] {
  return keys.map((key) => ({
    name: key.type === 'TOMLBare' ? key.name : key.value,
    start: key.range[0],
    end: key.range[1],
  }));
}

function entryFor(parent: TomlNode, key: Key, name: Span, value: TomlNode): TomlEntry {
  const entry = {
    key,
    index: parent.entries.length,
    start: name.start,
    keyEnd: name.end,
    name,
    value,
    parent,
  };
  value.holder = entry;
  return entry;
}

function add(parent: TomlNode, key: Key, name: Span, value: TomlNode): TomlEntry {
  const entry = entryFor(parent, key, name, value);
  parent.entries.push(entry);
  if (parent.kind === 'map') parent.keys.set(key, entry);
  return entry;
}

/** The table that the leading parts of a key name. A header goes on in the last item of an array of tables. */
function descend(table: TomlNode, segments: readonly Segment[], form: Form): TomlNode {
  let at = table;
  for (const segment of segments) {
    const { value } =
      at.keys.get(segment.name) ??
      add(at, segment.name, segment, nodeOf(form, [segment.start, segment.end]));
    at = value.form === 'tables' ? (value.entries.at(-1)?.value as TomlNode) : value;
  }
  return at;
}

function addPair(table: TomlNode, pair: AST.TOMLKeyValue): TomlEntry {
  const segments = segmentsOf(pair.key);
  const last = segments.at(-1) as Segment;
  const entry = add(
    descend(table, segments.slice(0, -1), 'dotted'),
    last.name,
    last,
    nodeFor(pair.value),
  );
  return Object.assign(entry, { segments, start: pair.range[0] });
}

function nodeFor(value: AST.TOMLContentNode): TomlNode {
  if (value.type === 'TOMLValue') return nodeOf('scalar', value.range);
  if (value.type === 'TOMLArray') {
    const array = nodeOf('array', value.range);
    for (const [index, item] of value.elements.entries())
      add(array, index, { start: item.range[0], end: item.range[0] }, nodeFor(item));
    return array;
  }
  const table = nodeOf('inline', value.range);
  const pairs = value.body.map((pair) => addPair(table, pair));
  // A dotted table in here stands between no commas of its own.
  const outside = { ...table, flow: false };
  for (const entry of table.entries) entry.parent = outside;
  table.entries = pairs.map((entry, index) => Object.assign(entry, { index, parent: table }));
  return table;
}

function openTable(root: TomlNode, header: AST.TOMLTable, text: string): TomlNode {
  const segments = segmentsOf(header.key);
  const last = segments.at(-1) as Segment;
  const holder = descend(root, segments.slice(0, -1), 'implicit');
  const isItem = header.kind === 'array';
  const range = [header.range[0], text.indexOf(']', last.end) + (isItem ? 2 : 1)] as const;
  let entry =
    holder.keys.get(last.name) ??
    add(holder, last.name, last, nodeOf(isItem ? 'tables' : 'header', range));
  if (isItem) entry = add(entry.value, entry.value.entries.length, last, nodeOf('header', range));
  Object.assign(entry, { segments, name: last, start: range[0], keyEnd: range[1] });
  return Object.assign(entry.value, { form: 'header', start: range[0], end: range[1] });
}

/** The parser overflows the stack on a very long string or comment, so it gets blanks in their stead. */
function blankLongTokens(text: string, long: Span[]): string {
  const token = /["'#]/g;
  let [kept, masked] = [0, ''];
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const start = match.index;
    const end = match[0] === '#' ? text.indexOf('\n', start) >>> 0 : skipString(text, start, true);
    token.lastIndex = Math.min(end, text.length);
    if (token.lastIndex - start < 20_000) continue;
    long.push({ start, end: token.lastIndex });
    masked +=
      text.slice(kept, start) + (match[0] === '#' ? '' : '""').padEnd(token.lastIndex - start);
    kept = token.lastIndex;
  }
  return masked + text.slice(kept);
}

function restoreEnds(node: TomlNode, ends: Map<number, number>): void {
  if (node.form === 'scalar') node.end = ends.get(node.start) ?? node.end;
  for (const { value } of node.entries) restoreEnds(value, ends);
}

/** Parses a text that the reader has accepted, keeping positions. */
export function parseToml(text: string): TomlDocument {
  const long: Span[] = [];
  const program = parseTOML(text.length < 20_000 ? text : blankLongTokens(text, long), {
    tomlVersion: '1.1',
  });
  const root = nodeOf('header', [0, 0]);
  const sections: Section[] = [];
  const open = (table: TomlNode): Section => {
    table.section = { index: sections.length, table, statements: [] };
    sections.push(table.section);
    return table.section;
  };
  const state = (section: Section, pair: AST.TOMLKeyValue): void => {
    const entry = addPair(section.table, pair);
    entry.statement = { section, index: section.statements.push(entry) - 1 };
  };
  const first = open(root);
  for (const item of program.body[0].body) {
    if (item.type === 'TOMLKeyValue') state(first, item);
    else {
      const section = open(openTable(root, item, text));
      for (const pair of item.body) state(section, pair);
    }
  }
  if (long.length > 0) restoreEnds(root, new Map(long.map(({ start, end }) => [start, end])));
  const comments = [
    ...program.comments.map(({ range: [start, end] }) => ({ start, end })),
    ...long.filter(({ start }) => text[start] === '#'),
  ];
  return { root, sections, comments: comments.sort((a, b) => a.start - b.start) };
}

/** The entry of a table or array with this key. */
export function childEntry(holder: TomlNode, key: Key): TomlEntry | undefined {
  return holder.kind === 'list' ? holder.entries[Number(key)] : holder.keys.get(String(key));
}
