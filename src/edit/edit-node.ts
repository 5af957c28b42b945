import { entriesOf, isContainer, type Mapping, setOwn } from '../base/data.js';
import type { Key, Path } from '../base/key-path.js';

/** A key or item of the file as it was read. Each place is one object, so places compare by identity. */
export interface Place {
  readonly parent: Place | undefined;
  readonly key: Key;
  readonly value: unknown;
}

/** Comments for a key that is new to the file, without comment markers. */
export interface Note {
  /** Lines above the key. `null` is a blank line. */
  readonly above: readonly (string | null)[];
  /** A comment after the key, on its line. */
  readonly after?: string | undefined;
  /** Lines below the key that belong to no key, such as commented-out settings. */
  readonly below?: readonly (string | null)[] | undefined;
  /** Such lines in a section that has no keys. */
  readonly inside?: readonly (string | null)[] | undefined;
}

/** A value of the changed data, and where in the file it came from. */
export interface EditNode {
  readonly key: Key;
  readonly value: unknown;
  /** The key or item that this one was: it inherits that one's comments and position. */
  readonly slot?: Place | undefined;
  /** The value that this one was: it inherits that one's spelling. Differs from `slot` once wrapped. */
  readonly from?: Place | undefined;
  /** Keys that were joined into this key, or whose items start with this item. Their comments come along. */
  readonly absorbed?: readonly Place[] | undefined;
  /** The key that this one was split from, though another part has its comments. It stands beside that part. */
  readonly beside?: Place | undefined;
  /** Nothing in the value differs from `from`. */
  readonly intact: boolean;
  /** The value is a copy of `from`, which lives on elsewhere with its comments. */
  readonly copy?: boolean | undefined;
  /** The keys or items inside, in the order of the data. */
  children(): readonly EditNode[];
  /** Its keys are written in the order of `children()`, as a list's items are. Else old keys keep the file's order. */
  readonly isOrdered?: boolean | undefined;
  note?: Note | undefined;
  /** The text of a number that is new to the file, such as `12.0`. It must be valid JSON. */
  readonly spelling?: string | undefined;
}

/** A comment that has gone out of date. */
export interface Rewording {
  /** The key whose comment it is, wherever that ends up. */
  readonly place: Place;
  /** The texts that it may have, line breaks and spacing aside. */
  readonly was: readonly string[];
  /** The comment for the key at its last path. With none, the old one stays. */
  noteAt(path: Path): Note | undefined;
}

/** All that changed between a file's data and new data, blind to format. */
export interface Edit {
  readonly root: EditNode;
  /** Keys that are gone but may have moved; their comments stay where they are. */
  readonly unsure: ReadonlySet<Place>;
  /** Mappings and lists that lost all their entries. Comments that were none's stay, even if these go too. */
  readonly emptied?: ReadonlySet<Place> | undefined;
  /** Values that must lose their tag, because they are now given outright. */
  readonly untagged: ReadonlySet<Place>;
  /** Comments to replace, in this order. */
  readonly rewordings?: readonly Rewording[] | undefined;
  /** Texts that were made from what references gave, in a migration that is held. They are not expanded again. */
  readonly expanded?: ReadonlySet<string> | undefined;
}

function lazyChildren(
  value: unknown,
  make: (key: Key, child: unknown) => EditNode,
): () => readonly EditNode[] {
  if (!isContainer(value)) return noChildren;
  let made: EditNode[] | undefined;
  return () => {
    made ??= entriesOf(value).map(([key, child]) => make(key, child));
    return made;
  };
}

/** The `children` of a scalar. */
export function noChildren(): readonly EditNode[] {
  return [];
}

/** The `children` of a container. Made here, the closure keeps nothing else alive. */
export function givenChildren(children: readonly EditNode[]): () => readonly EditNode[] {
  return () => children;
}

function originalNode(place: Place): EditNode {
  const { key, value } = place;
  const children = lazyChildren(value, (key, value) => originalNode({ parent: place, key, value }));
  return { key, value, slot: place, from: place, intact: true, children };
}

/** A node with no past. */
export function freshNode(key: Key, value: unknown): EditNode {
  return { key, value, intact: false, children: lazyChildren(value, freshNode) };
}

/** A node that borrows another's spelling, and none of its comments. */
export function copyNode(key: Key, source: EditNode): EditNode {
  const { value, from, intact } = source;
  let made: EditNode[] | undefined;
  const children = (): EditNode[] => {
    made ??= source.children().map((child) => copyNode(child.key, child));
    return made;
  };
  return { key, value, from, intact, copy: true, children };
}

/** A node with other keys or items. An empty value becomes a mapping. */
export function withChildren(node: EditNode, children: readonly EditNode[]): EditNode {
  const mapping: Mapping = {};
  const isList = Array.isArray(node.value);
  if (!isList) for (const child of children) setOwn(mapping, child.key, child.value);
  const value = isList ? children.map((child) => child.value) : mapping;
  return { ...node, value, intact: false, children: () => children };
}

/** The edit that gives this tree, with no origin in doubt and no tag dropped. */
export function editTo(root: EditNode): Edit {
  return { root, unsure: new Set(), untagged: new Set() };
}

/** The edit that changes nothing in `data`. */
export function startEdit(data: unknown): Edit {
  return editTo(originalNode({ parent: undefined, key: '', value: data }));
}

/** The edit so far of a document, which may be none. */
export function editOf(document: { edit?: Edit | undefined; data: unknown }): Edit {
  return document.edit ?? startEdit(document.data);
}
