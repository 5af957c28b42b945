import type { Key, Path } from '../base/key-path.js';
import type { Span } from '../base/text.js';
import type { Outline, Site } from './format.js';

/** A value in the text. Each format adds what it needs to know. */
export interface Syntax<E extends Entry = Entry> {
  kind: 'scalar' | 'map' | 'list' | 'alias';
  start: number;
  end: number;
  /** Where the value proper starts, if an anchor or a tag comes first. */
  content?: number | undefined;
  /** The entries stand between brackets, apart by commas. */
  flow: boolean;
  entries: E[];
  /** The entry whose value this is. */
  holder?: E | undefined;
}

/** A key with its value, or a list item. It ends where its value does. */
export interface Entry {
  key: Key;
  /** The position among its parent's entries. */
  index: number;
  start: number;
  /** Where the key ends; `start` for an item with no dash. */
  keyEnd: number;
  value: Syntax;
  parent: Syntax;
}

const indexes = new WeakMap<Syntax, Map<Key, Entry>>();

/** The entry in force for a key: the last of that name. */
export function entryOf<E extends Entry>(node: Syntax<E>, key: Key): E | undefined {
  if (node.kind === 'list') return node.entries[Number(key)];
  if (node.entries.length < 16) return node.entries.findLast((entry) => entry.key === String(key));
  let index = indexes.get(node);
  if (!index) {
    index = new Map(node.entries.map((entry) => [entry.key, entry]));
    indexes.set(node, index);
  }
  return index.get(String(key)) as E | undefined;
}

/** The spans of an entry's key and value. */
function siteOf({ start, keyEnd, value }: Entry): Site {
  return { key: { start, end: keyEnd }, value: { start: value.start, end: value.end } };
}

/** The outline of a syntax tree that mirrors the data, with no aliases. */
export function outlineOf(root: Syntax | undefined, comments: readonly Span[]): Outline {
  const find = (path: Path): Site | undefined => {
    let node = root;
    for (const key of path) node = node && entryOf(node, key)?.value;
    if (node?.holder) return siteOf(node.holder);
    return (
      node && {
        key: { start: node.start, end: node.start },
        value: { start: node.start, end: node.end },
      }
    );
  };
  return { find, comments };
}

/** How far from an entry its neighbours are asked for their manner. */
const NEIGHBOURHOOD = 12;

/** The first answer from an entry's own value, then from those before it, then from those after it. */
export function askNeighbours<V extends Syntax, T>(
  near: Entry | undefined,
  ask: (value: V) => T | undefined,
): T | undefined {
  if (!near) return undefined;
  const { index, parent } = near;
  const before = parent.entries.slice(Math.max(0, index - NEIGHBOURHOOD), index + 1).reverse();
  for (const { value } of [...before, ...parent.entries.slice(index + 1, index + NEIGHBOURHOOD)]) {
    const answer = ask(value as V);
    if (answer) return answer;
  }
  return undefined;
}

/** The index of the first span that starts at or after `offset`. */
export function firstFrom(spans: readonly Span[], offset: number): number {
  let low = 0;
  for (let high = spans.length; low < high; ) {
    const middle = (low + high) >> 1;
    if ((spans[middle] as Span).start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Those of the ordered `spans` that start in a stretch of text. */
export function spansWithin<T extends Span>(spans: readonly T[], start: number, end: number): T[] {
  return spans.slice(firstFrom(spans, start), firstFrom(spans, end));
}
