import type { Key } from '../../base/key-path.js';
import type { Span } from '../../base/text.js';
import type { Entry, Syntax } from '../syntax.js';

/** How a value is written. An implicit table exists only as a part of longer headers. */
export type TomlForm = 'header' | 'implicit' | 'dotted' | 'inline' | 'tables' | 'array' | 'scalar';

/** A TOML value. A table's entries may lie anywhere in the file. */
export interface TomlNode extends Syntax<TomlEntry> {
  form: TomlForm;
  holder?: TomlEntry | undefined;
  /** A table's keys. In an inline table with dotted keys, these differ from the entries between commas. */
  keys: Map<Key, TomlEntry>;
  section: Section | undefined;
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
  segments: Segment[] | undefined;
  /** The section that it is a statement of, and its position there. */
  statement: { section: Section; index: number } | undefined;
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

/** The entry of a table or array with this key. */
export function childEntry(holder: TomlNode, key: Key): TomlEntry | undefined {
  return holder.kind === 'list' ? holder.entries[Number(key)] : holder.keys.get(String(key));
}
