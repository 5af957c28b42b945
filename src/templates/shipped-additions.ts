import { foldPath } from '../base/key-names.js';
// What `sync` adds when the app ships a default file: that file's keys, in its order, words and spelling.

import { entriesOf, getOwn, isContainer, isMapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import { Spellings } from '../base/key-names.js';
import { formatPath, type Key, type Path, pathTo } from '../base/key-path.js';
import type { Definition } from '../definition/definition.js';
import { type EditNode, freshNode, type Note, withChildren } from '../edit/edit-node.js';
import { notesOf, ownComments } from '../formats/comments/notes.js';
import type { Document } from '../layers/document.js';
import { resolve } from '../layers/resolve.js';
import { type Layer, type Setting, settingNear } from '../layers/setting.js';
import { isKeyedByShipped } from '../store/shipped-file.js';
import type { Added, Additions } from './additions.js';

type NoteLines = Note['above'];

/** Some comment lines without the paragraphs that are `known`, each of which takes the blank line under it along. */
function withoutKnown(lines: NoteLines, known: ReadonlySet<string>): NoteLines {
  if (lines.length === 0) return lines;
  const paragraph = lines.slice(0, lines.indexOf(null) + 1 || undefined);
  const isKnown = lines[0] !== null && paragraph.every((line) => line === null || known.has(line));
  return [...(isKnown ? [] : paragraph), ...withoutKnown(lines.slice(paragraph.length), known)];
}

/** Gives the comments of each shipped key, without the headings that a user's file has already. */
function commentsFor(shipped: Document, file: Document): (path: Path) => Note | undefined {
  const [notes, own] = [notesOf(shipped), notesOf(file)];
  const descriptions = ownComments(shipped);
  const around = [...own.byKey.values()].flatMap(({ above, below = [], inside = [] }) => [
    above,
    below,
    inside,
  ]);
  const known = new Set([own.header, own.footer, ...around].flat().filter((line) => line !== null));
  return (path) => {
    const note = notes.byKey.get(formatPath(path));
    if (!note) return undefined;
    const { above, below = [] } = note;
    const start = above.length - (descriptions.get(formatPath(path))?.above.length ?? 0);
    const headings = withoutKnown(above.slice(0, start), known);
    return {
      ...note,
      above: [...headings, ...above.slice(start)],
      below: withoutKnown(below, known),
    };
  };
}

/** Whether some data has a key in any spelling, or has a single value on the way to it. */
function sets(data: unknown, [key, ...rest]: Path, spellings: Spellings): boolean {
  if (key === undefined || !isMapping(data)) return data !== undefined && data !== null;
  return spellings.of(data, key).some((each) => sets(getOwn(data, each), rest, spellings));
}

/** Whether the shipped file gives a setting its default, so that its own spelling can be added. */
function isDefault(shippedRoot: Setting, setting: Setting): boolean {
  const { declared, top, input } = setting;
  const { input: given } = settingNear(shippedRoot, pathTo(setting));
  const [shipped, usual] = [given, top ? input : undefined].map((each) => declared.tryParse(each));
  return shipped?.success && usual?.success ? equal(shipped.data, usual.data) : equal(given, input);
}

/**
 * The keys of the shipped file that a file lacks. `defaults` are those that can be added without changing a setting,
 * and no other is, unless the schema takes anything. `below` are the layers whose values must not be hidden.
 */
export function shippedAdditions(
  definition: Definition,
  shipped: Document,
  file: Document,
  defaults: Additions,
  below: readonly Layer[],
): Additions {
  const { insertions, added }: Additions = { insertions: [], added: [] };
  const spellings = new Spellings();
  const noteAt = commentsFor(shipped, file);
  const addable = new Map(defaults.added.map((each) => [foldPath(each.path), each]));
  const isFree = isKeyedByShipped(definition);
  const { root } = resolve(definition.shape, [shipped], definition);

  function copy(value: unknown, at: Path): EditNode {
    const node = { ...freshNode(at.at(-1) as Key, value), note: noteAt(at) };
    if (!isContainer(value)) return node;
    return withChildren(
      node,
      entriesOf(value).map(([key, inner]) => copy(inner, [...at, key])),
    );
  }

  /** What to add for a shipped value, unless that is a section or must not be added. */
  function valueFor(value: unknown, at: Path): Omit<Added, 'path'> | undefined {
    const own = { value, shippedAt: at };
    if (isFree) {
      const isSection = isMapping(value) && Object.keys(value).length > 0;
      return isSection || below.some(({ data }) => sets(data, at, spellings)) ? undefined : own;
    }
    const usual = addable.get(foldPath(at));
    return usual?.setting && isDefault(root, usual.setting) ? own : usual;
  }

  function missing(value: unknown, at: Path, path: Path): EditNode[] {
    // Without its tag, the value would mean something else.
    if (shipped.tagAt?.(at) !== undefined) return [];
    const key = at.at(-1) as Key;
    const found = valueFor(value, at);
    if (found) {
      added.push({ ...found, path });
      return [
        found.shippedAt ? copy(value, at) : { ...freshNode(key, found.value), note: noteAt(at) },
      ];
    }
    const inner = (isMapping(value) ? entriesOf(value) : []).flatMap(([name, each]) =>
      missing(each, [...at, name], [...path, name]),
    );
    return inner.length > 0
      ? [{ ...withChildren(freshNode(key, {}), inner), note: noteAt(at) }]
      : [];
  }

  function compare(section: unknown, at: Path, own: unknown, holder: Path): void {
    if (!isMapping(section) || !(own === null || isMapping(own)) || file.tagAt?.(holder)) return;
    let after: string | undefined;
    for (const [key, value] of Object.entries(section)) {
      const [spelled] = getOwn(own, key) !== undefined ? [key] : own ? spellings.of(own, key) : [];
      if (spelled !== undefined) {
        after = spelled;
        compare(value, [...at, key], getOwn(own, spelled), [...holder, spelled]);
      } else if (at.length > 0 || !definition.reserved.includes(key)) {
        const [node] = missing(value, [...at, key], [...holder, key]);
        if (node) insertions.push({ holder, node, after });
      }
    }
  }

  compare(shipped.data, [], file.data, []);
  return { insertions, added };
}
