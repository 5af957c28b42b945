// Text to data and back. Each format has a folder with its reader and its editor, and the editors share
// `splice/` and `comments/`. A site is where one key and its value stand in a text, and an outline has all of them.

import type { Path } from '../base/key-path.js';
import type { Limits } from '../base/limits.js';
import type { Span } from '../base/text.js';
import type { Edit } from '../edit/edit-node.js';

/** Turns a tagged value into the value that the schema reads. `args` are a Junk modifier's arguments. */
export type TagHandler = (value: unknown, args: Record<string, unknown>) => unknown;

/** Environment variables, as in `process.env`. */
export type Env = Readonly<Record<string, string | undefined>>;

/** What a format is told when it reads. */
export interface ReadOptions {
  readonly limits: Readonly<Limits>;
  readonly tags: Readonly<Record<string, TagHandler>>;
  readonly env: Env;
}

/** What a format finds in a text. */
export interface Reading {
  /** Plain data; `undefined` where the text has none. */
  data: unknown;
  /** The text has nothing but blanks and comments. */
  empty?: boolean | undefined;
  /** Tags that have not been applied. The data holds their values as written. */
  tags?: { path: Path; name: string }[] | undefined;
  warnings?: { path: Path; message: string }[] | undefined;
}

/** Where a key and its value stand in the text. */
export interface Site {
  /** The key; for a list item, its start. */
  key: Span;
  value: Span;
  /** The value is spelled somewhere else, and reaches this path through an alias. */
  shared?: boolean | undefined;
  /** The value has an anchor that is in use, or holds one. */
  anchored?: boolean | undefined;
}

/** The positions in one text. */
export interface Outline {
  find(path: Path): Site | undefined;
  /** Every comment, with its marker, in order. */
  readonly comments: readonly Span[];
}

/**
 * A file format. Only `name` and `read` are needed: without `locate` issues have no line,
 * and without `edit` the format is read-only and migrations run in memory.
 *
 * @example
 * const lines: Format = {
 *   name: 'lines',
 *   read: (text) => ({ data: Object.fromEntries(text.trim().split('\n').map((l) => l.split('='))) }),
 * };
 */
export interface Format {
  readonly name: string;
  /** What opens a line comment. Without it, templates have no descriptions. */
  readonly comment?: string | undefined;
  /** Text to data. Throws a `ParseError` with line and column; dcfg adds the file. */
  read(text: string, options: ReadOptions): Reading;
  locate?(text: string): Outline;
  /** The text with an edit applied. dcfg reads the result back before it trusts it. */
  edit?(text: string, edit: Edit): string;
}

/** The built-in formats. */
export type FormatName = 'yaml' | 'json' | 'jsonc' | 'json5' | 'toml';
