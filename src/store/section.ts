// Putting a whole new content in the place of a section, with the rest of its file as it is.

import { entriesOf, getPath, isContainer, withPath } from '../base/data.js';
import { equal } from '../base/equality.js';
import { ConfigError } from '../base/errors.js';
import { formatPath, type Key, type Path } from '../base/key-path.js';
import type { Span } from '../base/text.js';
import { type Definition, textOptions } from '../definition/definition.js';
import {
  type EditNode,
  editOf,
  editTo,
  freshNode,
  type Note,
  withChildren,
} from '../edit/edit-node.js';
import { type Notes, notesOf } from '../formats/comments/notes.js';
import { editText } from '../formats/edit-text.js';
import { readText } from '../formats/read-text.js';
import { Document } from '../layers/document.js';
import { withText } from './render.js';
import { withSection } from './split.js';

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;

/** The error for a section that cannot be replaced by itself. */
export function sectionRefusal(
  { file: { path, section = [] } }: Definition,
  why: string,
): ConfigError {
  const reason = `the section ${formatPath(section)} cannot be replaced, since ${why}. Change it by hand`;
  return new ConfigError('EDIT', reason, { file: path });
}

/** A note in which each TOML header that is commented out names its table from the top of the file. */
function inTable(note: Note, section: Path): Note {
  const table = section
    .map((key) => (/^[\w-]+$/.test(String(key)) ? key : JSON.stringify(key)))
    .join('.');
  const moved = (lines: Note['below'] = []): (string | null)[] =>
    lines.map(
      (line) => line?.replace(/^\[\[?(?=[\w"'].*\]$)/, (start) => `${start}${table}.`) ?? null,
    );
  return {
    ...note,
    above: moved(note.above),
    below: moved(note.below),
    inside: moved(note.inside),
  };
}

/** The comments of a text, with those before and after all its keys given to the keys there. */
function notesIn(document: Document): Notes['byKey'] {
  const { data, outline, format } = document;
  if (!outline || !format.comment) return new Map();
  const { header, byKey, footer } = notesOf(document);
  const keys = Object.keys(data as object).map((key) => formatPath([key]));
  const noteOf = (key: string): NonNullable<ReturnType<Notes['byKey']['get']>> => {
    const note = byKey.get(key) ?? { above: [] };
    byKey.set(key, note);
    return note;
  };
  const [first, last] = [keys[0], keys.at(-1)];
  if (first === undefined || last === undefined) noteOf('').inside = [...header, ...footer];
  else {
    noteOf(first).above.unshift(...header);
    noteOf(last).below = [...(noteOf(last).below ?? []), ...footer];
  }
  return byKey;
}

/** A file, by itself, whose section has the keys and comments of a text that could be a file of its own. */
export function withSectionFrom(definition: Definition, own: Document, text: string): Document {
  const { format, path: file, section = [] } = definition.file;
  const options = textOptions(definition);
  const content = withText(
    new Document(file, format, undefined, own.reading),
    text,
    readText(text, format, options),
  );
  if (content.tagAt) throw sectionRefusal(definition, 'its new content has tags');
  const notes = notesIn(content);
  const nodeOf = (key: Key, value: unknown, path: Path): EditNode => {
    const note = notes.get(formatPath(path));
    const node = {
      ...freshNode(key, value),
      note: note && format.name === 'toml' ? inTable(note, section) : note,
    };
    if (isContainer(value))
      return withChildren(
        node,
        entriesOf(value).map(([name, child]) => nodeOf(name, child, [...path, name])),
      );
    const spelling = typeof value === 'number' ? content.spellingAt(path) : undefined;
    if (spelling === undefined || JSON_NUMBER.test(spelling)) return { ...node, spelling };
    throw sectionRefusal(
      definition,
      `the spelling of the number at ${formatPath(path)} would be lost`,
    );
  };
  const root = withSection(definition.file, editOf(own).root, nodeOf('', content.data, []));
  const edited = editText(own.text, editTo(root), format, options);
  return withText(own, edited.text, edited.reading);
}

/** The stretch of a file's text that has a section. In YAML and TOML that is whole lines. */
export function spanOf(
  { data, outline, lines, text, format }: Document,
  section: Path,
): Span | undefined {
  const span = { start: Infinity, end: 0 };
  const visit = (value: unknown, path: Path): void => {
    const site = outline?.find(path);
    span.start = Math.min(span.start, site?.key.start ?? Infinity);
    span.end = Math.max(span.end, site?.value.end ?? 0);
    if (isContainer(value))
      for (const [key, child] of entriesOf(value)) visit(child, [...path, key]);
  };
  visit(getPath(data, section), section);
  if (span.start > span.end) return undefined;
  if (format.name.startsWith('json')) return span;
  const rest = text.slice(span.end).search(/[\r\n]|$/);
  return { start: span.start - lines.position(span.start).column + 1, end: span.end + rest };
}

/** Whether two files have the same data outside a section. */
export function isSameAround(a: Document, b: Document, section: Path): boolean {
  return equal(withPath(a.data, section, null), withPath(b.data, section, null));
}
