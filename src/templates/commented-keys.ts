import { isMapping } from '../base/data.js';
import { formatPath } from '../base/key-path.js';
import type { Span } from '../base/text.js';
import { KeyFinder, type TextKey } from '../formats/comments/keys.js';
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

/** The room of each key that has one. The top of the file is `undefined`. */
type Rooms = Map<TextKey | undefined, Room>;

/** The last line before a key's own and the comments that lie right on that. */
export function lineAbove({ lines, format }: Document, line: number): number {
  let above = line - 1;
  while (lines.line(above)?.trimStart().startsWith(`${format.comment} `)) above--;
  return above;
}

/** In YAML and JSON a mapping has room under its last key, but in brackets only if the closing one opens a line. */
function indentedRooms(document: Document, { source }: KeyFinder, keys: TextKey[]): Rooms {
  const { text, lines, outline, reading } = document;
  const rooms: Rooms = new Map();
  const open = (key: TextKey | undefined, { start, end }: Span, column: number): void => {
    const line = Math.max(key?.line ?? 0, lines.indexAt(end - 1));
    if (text[start] !== '{') rooms.set(key, { line, column: key ? column : 0 });
    else if (source.opensLine(end - 1)) rooms.set(key, { line: line - 1, column });
  };
  const all = { start: -1, end: text.trimEnd().length };
  const top = (!reading.empty && outline?.find([])?.value) || all;
  open(undefined, top, 2);
  // Around the braces of the top level, a comment lies in no mapping.
  const isInTop = ({ start }: TextKey): boolean =>
    text[top.start] !== '{' || (top.start < start && start < top.end);
  const filled = new Set<TextKey | undefined>();
  for (const key of keys.filter(isInTop)) {
    const { holder, comment, line, column } = key;
    const room = rooms.get(holder);
    // New keys line up with the live ones, if there are any.
    if (room && !filled.has(holder) && (!comment || comment.isLikely)) room.column = column;
    if (!comment) filled.add(holder);
    if (!comment) {
      const { start, end } = key.site.value;
      const isAlias = start < key.start;
      if (!isAlias && (isMapping(key.value) || start === end))
        open(key, { start, end }, column + 2);
      continue;
    }
    if (comment.form === 'opener')
      rooms.set(key, { line, column: column + 2, margin: comment.margin });
    for (let outer = holder; ; outer = outer.holder) {
      const around = rooms.get(outer);
      if (around) around.line = Math.max(around.line, key.last);
      if (!outer) break;
    }
  }
  return rooms;
}

/** In TOML a table has room under the last key below its header, disabled or not. */
function tableRooms(document: Document, finder: KeyFinder, keys: TextKey[]): Rooms {
  const { text, lines } = document;
  const isHeader = (key: TextKey): boolean =>
    key.comment ? key.comment.form === 'header' : finder.isHeader(key);
  const top = { line: -1, column: 0 };
  const rooms: Rooms = new Map([[undefined, top]]);
  const first = keys.find(isHeader);
  let room: Room = top;
  for (const key of keys) {
    // The outer parts of a header are no keys of the table above.
    if (!key.comment && lines.line(key.line)?.trimStart()[0] === '[' && !isHeader(key)) continue;
    if (isHeader(key)) {
      room = { line: key.line, column: lines.indent(key.start).length };
      rooms.set(key, room);
    } else room.line = Math.max(room.line, key.last);
  }
  if (top.line < 0)
    top.line = first ? lineAbove(document, first.line) : lines.indexAt(text.trimEnd().length);
  return rooms;
}

/** Finds the keys that stand in a file's comments, such as `# port: 80`. */
export function commentedKeys(document: Document): CommentedKeys {
  const finder = new KeyFinder(document);
  const { source } = finder;
  const keys = finder.all().filter(({ comment }) => comment?.form !== 'item' || comment.isLikely);
  const found: CommentedKeys = { paths: new Set(), rooms: new Map() };
  for (const { path, holder, comment } of keys) {
    // A dotted key or a header names the tables around it too.
    for (let end = path.length; comment && end > (holder?.path.length ?? 0); end--)
      found.paths.add(formatPath(path.slice(0, end)));
  }
  for (const comment of source.comments) {
    const { words } = source.read(comment);
    if (words.startsWith(ASIDE))
      found.paths.add(words.slice(ASIDE.length).split(' is ')[0] as string);
  }
  const rooms = (source.language === 'toml' ? tableRooms : indentedRooms)(document, finder, keys);
  for (const [key, room] of rooms) {
    const name = formatPath(key?.path ?? []);
    if (!key?.comment || !found.rooms.has(name)) found.rooms.set(name, room);
  }
  return found;
}
