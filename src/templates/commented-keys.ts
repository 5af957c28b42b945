import { entriesOf, isContainer, isMapping } from '../base/data.js';
import { formatPath, type Path } from '../base/key-path.js';
import type { Span } from '../base/text.js';
import type { Site } from '../formats/format.js';
import type { Document } from '../layers/document.js';

/** Where more keys of a mapping can go as comments: after this line, counted from 0, and at this column. */
export interface Room {
  line: number;
  column: number;
  /** The column of the marker, where that stands further left because the mapping is a comment itself. */
  margin?: number;
}

/** The keys that a file has only as comments, and the mappings that have room for more. Both by dotted path. */
export interface CommentedKeys {
  paths: Set<string>;
  rooms: Map<string, Room>;
}

/** Opens the comment for a key whose mapping has no room. The key's whole path follows. */
export const ASIDE = 'The default of ';

interface Placed {
  start: number;
  line: number;
  column: number;
}

/** A key of the data. `last` is the line on which its value ends. */
interface Live extends Placed {
  path: Path;
  site: Site;
  value: unknown;
  last: number;
  words?: undefined;
}

/** A key of the data, or the words of a comment that has a line to itself. */
type Entry = Live | (Placed & { words: string });

const NAME = String.raw`"(?:[^"\\]|\\.)*"|'[^']*'`;
const INDENTED_KEY = new RegExp(String.raw`^(${NAME}|[^\s"']\S*?) *:(?: |$)`);
const TOML_PART = new RegExp(String.raw`${NAME}|[\w-]+`, 'g');
const TOML_KEY = new RegExp(String.raw`^(\[*)((?:${NAME}|[\w.-])+) *(?:=|\]+$)`);

function unquote(name: string): string {
  if (!/^["']/.test(name)) return name;
  try {
    return JSON.parse(name);
  } catch {
    return name.slice(1, -1);
  }
}

/** The last line before a key's own and the comments that lie right on that. */
export function lineAbove({ lines, format }: Document, line: number): number {
  let above = line - 1;
  while (lines.line(above)?.trimStart().startsWith(`${format.comment} `)) above--;
  return above;
}

function entriesIn(document: Document): Entry[] {
  const { text, lines, outline, format } = document;
  const entries: Entry[] = [];
  const placeOf = ({ start }: Span): Placed => ({
    start,
    line: lines.indexAt(start),
    column: start - lines.start(start),
  });
  const walk = (holder: unknown, at: Path): void => {
    for (const [key, value] of isContainer(holder) ? entriesOf(holder) : []) {
      const path = [...at, key];
      const site = outline?.find(path);
      if (!site || site.shared) continue;
      const last = lines.indexAt(Math.max(site.key.end, site.value.end) - 1);
      entries.push({ ...placeOf(site.key), path, site, value, last });
      walk(value, path);
    }
  };
  walk(document.data, []);
  for (const comment of outline?.comments ?? []) {
    const place = placeOf(comment);
    if (lines.indent(comment.start).length < place.column) continue;
    const body = text.slice(comment.start + (format.comment?.length ?? 0), comment.end).trimEnd();
    const words = body.trimStart();
    // The indentation goes on after the marker and its one blank.
    const column = place.column + Math.max(0, body.length - words.length - 1);
    entries.push({ ...place, column, words });
  }
  return entries.sort((a, b) => a.start - b.start);
}

/** A key that the next lines may lie in. */
interface Level {
  path: Path;
  column: number;
  /** Where its value ends, unless only indentation tells that. */
  end?: number | undefined;
  room?: Room | undefined;
  hasKeys?: boolean;
}

/** The level of a key of the data, whose value ends on the line `last`. */
function levelOf(
  { text, lines }: Document,
  { path, column, site, value, last }: Omit<Live, 'start' | 'line'>,
): Level {
  const { start, end } = site.value;
  const roomAt = (line: number): Room => ({ line, column: column + 2 });
  const isAlias = start < site.key.start;
  if (isAlias) return { path, column, end: site.key.end };
  if (text[start] === '{') {
    const closesAlone = lines.start(end - 1) + lines.indent(end - 1).length === end - 1;
    return { path, column, end, room: closesAlone ? roomAt(last - 1) : undefined };
  }
  if (isMapping(value) || start === end) return { path, column, room: roomAt(last) };
  return { path, column, end: Array.isArray(value) ? undefined : end };
}

/** In YAML and JSON a commented key lies in the nearest key above it that is indented less. */
function scanIndented(document: Document, entries: Entry[], found: CommentedKeys): void {
  const { text, lines, outline, reading } = document;
  const site = reading.empty ? undefined : outline?.find([]);
  const last = lines.indexAt((site?.value.end ?? text.trimEnd().length) - 1);
  const isBraced = site && text[site.value.start] === '{';
  const root: Level = isBraced
    ? levelOf(document, { path: [], column: 0, site, value: {}, last })
    : { path: [], column: -1, room: { line: last, column: 0 } };
  const stack: Level[] = [];
  const enter = (level: Level): void => {
    const holder = stack.at(-1);
    if (holder?.room && !holder.hasKeys && level.column > holder.column) {
      holder.room.column = level.column;
      holder.hasKeys = true;
    }
    if (level.room) found.rooms.set(formatPath(level.path), level.room);
    stack.push(level);
  };
  const leave = (isOver: (level: Level) => boolean): void => {
    while (stack.length > 1 && isOver(stack.at(-1) as Level)) stack.pop();
  };
  enter(root);
  for (const entry of entries) {
    const { line, column, start, words } = entry;
    if (words === undefined) {
      leave(({ path }) => path.length >= entry.path.length);
      enter(levelOf(document, entry));
      continue;
    }
    const name = INDENTED_KEY.exec(words)?.[1];
    if (name !== undefined) {
      leave((level) => level.column >= column || (level.end ?? Infinity) <= start);
      const path = [...(stack.at(-1) as Level).path, unquote(name)];
      const opens = /: *\{?$/.test(words) && !found.rooms.has(formatPath(path));
      found.paths.add(formatPath(path));
      enter({
        path,
        column,
        room: opens ? { line, column: column + 2, margin: start - lines.start(start) } : undefined,
      });
    }
    // New keys go below a commented key and the lines of its value.
    for (const { room, end, column: own } of stack) {
      if (room && end === undefined && own < column && (name || line === room.line + 1))
        room.line = Math.max(room.line, line);
    }
  }
}

/** In TOML a commented key lies in the table whose header is above it, commented or not. */
function scanTables(document: Document, entries: Entry[], found: CommentedKeys): void {
  const { text, lines } = document;
  let table: Path = [];
  const top: Room = { line: -1, column: 0 };
  let room = top;
  found.rooms.set('', top);
  const begin = (path: Path, line: number): void => {
    if (room === top && top.line < 0) top.line = lineAbove(document, line);
    [table, room] = [path, { line, column: lines.line(line)?.search(/\S/) ?? 0 }];
  };
  for (const [index, entry] of entries.entries()) {
    const { line, words } = entry;
    if (words === undefined) {
      const isOnHeader = line > room.line && lines.line(line)?.trimStart().startsWith('[');
      if (!isOnHeader) {
        const isDotted = isMapping(entry.value) && text[entry.site.value.start] !== '{';
        if (!isDotted) room.line = Math.max(room.line, entry.last);
      } else if (entries[index + 1]?.line !== line) {
        begin(entry.path, line);
        found.rooms.set(formatPath(table), room);
      }
      continue;
    }
    const [, brackets, key] = TOML_KEY.exec(words) ?? [];
    if (key === undefined) {
      const goesOn = line === room.line + 1 && (entry.column > room.column || words[0] === ']');
      if (goesOn) room.line = line;
      continue;
    }
    const path = [...(brackets ? [] : table), ...(key.match(TOML_PART) ?? []).map(unquote)];
    for (const [i] of path.entries()) found.paths.add(formatPath(path.slice(0, i + 1)));
    if (!brackets) room.line = line;
    else {
      begin(path, line);
      if (!found.rooms.has(formatPath(path))) found.rooms.set(formatPath(path), room);
    }
  }
  if (room === top && top.line < 0) top.line = lines.indexAt(text.trimEnd().length);
}

/** Finds the keys that stand in a file's comments, such as `# port: 80`. */
export function commentedKeys(document: Document): CommentedKeys {
  const found: CommentedKeys = { paths: new Set(), rooms: new Map() };
  const entries = entriesIn(document);
  (document.format.name === 'toml' ? scanTables : scanIndented)(document, entries, found);
  for (const { words } of entries) {
    if (words?.startsWith(ASIDE))
      found.paths.add(words.slice(ASIDE.length).split(' is ')[0] as string);
  }
  return found;
}
