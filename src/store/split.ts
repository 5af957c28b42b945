// Turns an edit of a document's whole data into one edit for each file. pieces.ts has the words.

import { getPath, isContainer, isMapping } from '../base/data.js';
import { formatPath, type Key, type Path } from '../base/key-path.js';
import type { FileName } from '../definition/config-file.js';
import type { Definition } from '../definition/definition.js';
import {
  copyNode,
  type Edit,
  type EditNode,
  freshNode,
  type Place,
  startEdit,
  withChildren,
} from '../edit/edit-node.js';
import { childOf, nodeAt } from '../edit/find-node.js';
import { TreeEditor } from '../edit/tree-editor.js';
import { UnwritableError } from '../file/system-errors.js';
import type { Part, Piece, Pieces, Share } from './pieces.js';

/** The mapping or list that some nodes go into. */
interface Receiver {
  /** What it was. A key that was in that stays in its file. */
  piece: Piece | undefined;
  /** The parts from which a key may move into it, since they have keys in it. */
  hosts: ReadonlySet<Part>;
  /** The part that takes a new key. */
  home: Part;
}

/** What a node of the whole has to do with the data as it was. */
interface Past {
  /** The piece whose value it has, or has a copy of. */
  source: Piece | undefined;
  /** The piece whose key it has. */
  seat: Piece | undefined;
  /** The piece whose shares become this node, with their directives. */
  piece: Piece | undefined;
}

/** A change to a key that cannot be shared out among the files. */
export class SplitError extends UnwritableError {
  constructor(
    file: string,
    readonly path: Path,
    readonly why: string,
  ) {
    super('EDIT', `${formatPath(path) || 'the config'} cannot be written: ${why}`, { file });
  }
}

function hasDirective(piece: Piece | undefined): boolean {
  return piece?.shares.some(({ directive }) => directive) === true;
}

function isSameKind(a: unknown, b: unknown): boolean {
  return isContainer(a) && isContainer(b) && Array.isArray(a) === Array.isArray(b);
}

/**
 * A part's own order for the keys of a mapping that it shares with others. A new key follows the one before it, or else
 * the directive; but one that is `first` or `last` in the whole mapping is that here too.
 */
function inOwnOrder(
  nodes: readonly EditNode[],
  old: EditNode,
  [first, last]: readonly (Key | undefined)[],
  directive: EditNode | undefined,
): EditNode[] {
  const ranks = new Map(old.children().map(({ slot }, index) => [slot, index]));
  const ends = new Map([
    [last, ranks.size],
    [first, -1],
  ]);
  let rank = ranks.get(directive?.slot) ?? -1;
  const ranked = [...nodes, ...(directive ? [directive] : [])].map((node): [EditNode, number] => {
    rank = ranks.get(node.slot) ?? ends.get(node.key) ?? Math.floor(rank) + 0.5;
    return [node, rank];
  });
  return ranked.sort((a, b) => a[1] - b[1]).map(([node]) => node);
}

function isUntouched(nodes: readonly EditNode[], old: EditNode): boolean {
  const before = old.children();
  const isSame = ({ key, slot, from, intact, note }: EditNode, index: number): boolean => {
    const was = before[index] as EditNode;
    return intact && !note && key === was.key && slot === was.slot && from === was.from;
  };
  return before.length === nodes.length && nodes.every(isSame);
}

class Splitter {
  /** What each part's data has become. One whose directive has gone is not here. */
  readonly tops = new Map<Part, EditNode>();
  /** Where each key that lives on is now, in the whole. */
  private readonly paths = new Map<Piece, Path>();
  private readonly starts = new Map<Part, Edit>();
  private readonly known = new Map<Place, Piece | undefined>();
  /** The pieces whose value lives on in some node. */
  private readonly living = new Set<Piece | undefined>();

  constructor(
    private readonly pieces: Pieces,
    root: EditNode,
    private readonly includeKey: string | undefined,
    private readonly reserved: readonly string[],
  ) {
    const visit = (node: EditNode): void => {
      if (!node.copy) this.living.add(this.pieceOf(node.from));
      if (!node.intact) node.children().forEach(visit);
    };
    visit(root);
  }

  pieceOf(place: Place | undefined): Piece | undefined {
    if (!place?.parent) return place && this.pieces.top;
    if (!this.known.has(place)) this.known.set(place, this.pieceOf(place.parent)?.child(place.key));
    return this.known.get(place);
  }

  /** Where a key is now. One inside a value that has not changed follows that value. */
  pathOf(piece: Piece | undefined): Path | undefined {
    if (!piece || this.paths.has(piece)) return piece && this.paths.get(piece);
    const around = this.pathOf(piece.parent);
    return around && [...around, piece.key];
  }

  startOf(part: Part): Edit {
    const start = this.starts.get(part) ?? startEdit(part.document.data);
    this.starts.set(part, start);
    return start;
  }

  /** A share as its file has it. */
  original({ part, path }: Share): EditNode {
    return nodeAt(this.startOf(part).root, path) ?? freshNode(path.at(-1) ?? '', {});
  }

  /** The key of a piece in one part, if that part spells it. */
  private keyIn(part: Part, piece: Piece | undefined): Place | undefined {
    const share = piece?.shares.findLast((each) => each.part === part && !each.isTop);
    return share && this.original(share).slot;
  }

  private pastOf(node: EditNode, isRoot: boolean): Past {
    const [source, seat] = [this.pieceOf(node.from), this.pieceOf(node.slot)];
    const own = node.copy ? undefined : source;
    const left = this.living.has(seat) ? undefined : seat;
    const piece = isRoot ? this.pieces.top : ([own, left].find(hasDirective) ?? own ?? left);
    return { source, seat, piece };
  }

  /** The part that a new node is made from: that of the first old value in it. */
  private originOf(node: EditNode): Part | undefined {
    const piece = this.pieceOf(node.from ?? node.slot ?? node.absorbed?.[0]);
    const own = piece?.keyShare?.part;
    if (own) return own;
    for (const child of node.children()) {
      const part = this.originOf(child);
      if (part) return part;
    }
    return undefined;
  }

  private crossing(path: Path, from: Part, to: Part): SplitError {
    const why = `a value would pass from ${from.file.path} to ${to.file.path}`;
    return new SplitError(from.file.path, path, why);
  }

  /** A node of the whole as each part has it that spells its key. */
  split(node: EditNode, path: Path, destination: Receiver): Map<Part, EditNode> {
    const past = this.pastOf(node, path.length === 0);
    const { source, seat, piece } = past;
    if (seat) this.paths.set(seat, path);
    const isAsItWas = node.intact && piece?.value !== undefined && piece === source && !node.copy;
    const made = isAsItWas
      ? new Map(piece.shares.map((share) => [share.part, this.original(share)]))
      : this.remake(node, path, past, destination);
    const origin = piece ?? source;
    const hasMoved =
      origin !== undefined && (origin !== piece || origin.parent !== destination.piece);
    const shares = new Map(piece?.shares.map((share) => [share.part, share]));
    const keys = new Map<Part, EditNode>();
    for (const [part, own] of made) {
      const share = shares.get(part);
      if (share?.isTop) {
        this.tops.set(part, own);
        continue;
      }
      if (hasMoved && !destination.hosts.has(part))
        throw this.crossing(path, part, destination.home);
      const keyOf = (place: Place | undefined): Place | undefined =>
        this.keyIn(part, this.pieceOf(place));
      keys.set(part, {
        ...own,
        key: share && node.key === piece?.key ? (share.path.at(-1) as Key) : node.key,
        slot: keyOf(node.slot),
        beside: keyOf(node.beside),
        absorbed: node.absorbed?.flatMap((place) => keyOf(place) ?? []),
        note: node.note,
      });
    }
    return keys;
  }

  /** The destination for the keys or items of a node, whose own part is `owner`. */
  private destinationIn(
    node: EditNode,
    { piece, source }: Past,
    owner: Part,
    around: Receiver,
  ): Receiver {
    if (piece && isSameKind(node.value, piece.value) && (source ?? piece) === piece) {
      const { givers, home } = piece;
      const parts = givers.map(({ part }) => part);
      // A file that has only the version and a directive leaves all keys to the one that it includes.
      const isLeftToOne = parts.length === 2 && parts[0] === home;
      return { piece, home, hosts: new Set(isLeftToOne ? [home] : [home, ...parts]) };
    }
    // Files merge by key, so each may have a share of a new mapping.
    const isShared = isMapping(node.value) && !hasDirective(piece) && around.hosts.has(owner);
    return { piece: undefined, home: owner, hosts: isShared ? around.hosts : new Set([owner]) };
  }

  /** The keys or items of a node, for each part that has any. */
  private splitInside(node: EditNode, path: Path, destination: Receiver): Map<Part, EditNode[]> {
    const groups = new Map<Part, EditNode[]>();
    const main = this.pieces.parts[0] as Part;
    for (const child of node.children()) {
      const isReserved = path.length === 0 && this.reserved.includes(String(child.key));
      const into = isReserved ? { ...destination, home: main } : destination;
      for (const [part, own] of this.split(child, [...path, child.key], into)) {
        const group = groups.get(part) ?? [];
        groups.set(part, group);
        group.push(Array.isArray(node.value) ? { ...own, key: group.length } : own);
      }
    }
    return groups;
  }

  /** Throws if a node is made from a value that another part has. */
  private confirmOwn(node: EditNode, path: Path, { source, piece }: Past, owner: Part): void {
    const absorbed = isContainer(node.value) ? [] : (node.absorbed ?? []);
    const foreign = [
      ...(source && source !== piece ? source.givers : []),
      ...absorbed.map((place) => this.pieceOf(place)?.keyShare),
    ].find((share) => share && share.part !== owner);
    if (foreign) throw this.crossing(path, foreign.part, owner);
  }

  /** A changed or new node, as each part has it. */
  private remake(node: EditNode, path: Path, past: Past, around: Receiver): Map<Part, EditNode> {
    const { source, piece } = past;
    const giver = piece?.givers.at(-1);
    const owner = giver?.part ?? piece?.home ?? this.originOf(node) ?? around.home;
    if (!piece && owner !== around.home && !around.hosts.has(owner))
      throw this.crossing(path, owner, around.home);
    this.confirmOwn(node, path, past, owner);
    const model = source?.givers.find(({ part }) => part === owner);
    if (node.intact && model && !piece && !source?.isJoined)
      return new Map([[owner, copyNode(node.key, this.original(model))]]);
    const destination = this.destinationIn(node, past, owner, around);
    const groups = this.splitInside(node, path, destination);
    const withValue = (part: Part): EditNode => {
      const own = {
        ...node,
        from: part === owner && model ? this.original(model).from : undefined,
      };
      return isContainer(node.value) ? withChildren(own, groups.get(part) ?? []) : own;
    };
    const made = new Map<Part, EditNode>();
    const giving = new Set(destination.piece?.givers);
    const isRenamed = typeof node.key === 'string' && node.key !== piece?.key;
    const hasMoved = isRenamed || piece?.parent !== around.piece;
    for (const share of piece?.shares ?? []) {
      const { part, directive } = share;
      const [old, group] = [this.original(share), groups.get(part)];
      if (share === giver && !destination.piece) made.set(part, withValue(part));
      else if (group || giving.has(share))
        made.set(part, this.refill(share, node, path, group ?? [], piece as Piece));
      else if (hasMoved && !directive && !share.isTop && share.value !== null)
        throw new SplitError(
          part.file.path,
          path,
          `${part.file.path} has a value for it that another file overrides`,
        );
      else made.set(part, old);
    }
    for (const part of groups.size > 0 || piece ? groups.keys() : [owner])
      if (!made.has(part)) made.set(part, withValue(part));
    return made;
  }

  /** A part's share of a mapping or list with other keys or items. A directive stays where it is. */
  private refill(
    share: Share,
    node: EditNode,
    path: Path,
    nodes: EditNode[],
    piece: Piece,
  ): EditNode {
    const { part, directive } = share;
    const old = this.original(share);
    if (directive === 'tag' || (directive && !isMapping(node.value)))
      throw new SplitError(
        part.file.path,
        path,
        `no one file gives all of it, and no key or item can stand beside ${this.includeKey}`,
      );
    const kept = directive && childOf(old, this.includeKey as string);
    const isShared = isMapping(old.value) && (kept || piece.givers.length > 1);
    const keys = node.children().map(({ key }) => key);
    // Only the version is put first on purpose.
    const first = path.length === 0 ? keys[0] : undefined;
    const children = isShared ? inOwnOrder(nodes, old, [first, keys.at(-1)], kept) : nodes;
    if (isSameKind(old.value, node.value) && node.from && isUntouched(children, old)) return old;
    const from = node.from || isShared || share.isTop ? old.from : undefined;
    return withChildren({ ...node, from }, children);
  }
}

/** The tree of all of a file, with another node for its section. */
export function withSection(
  { path, section = [] }: FileName,
  start: EditNode,
  top: EditNode,
): EditNode {
  const way = section.map((_, depth) => getPath(start.value, section.slice(0, depth)));
  if (way.some((value) => !isContainer(value ?? {})))
    throw new SplitError(
      path,
      [],
      `the file has a value in the way of its section ${formatPath(section)}`,
    );
  const inPlace = (old: EditNode | undefined): EditNode => ({
    ...top,
    key: old?.key ?? (section.at(-1) as Key),
    slot: old?.slot,
  });
  return new TreeEditor(start).set(section, inPlace).finish();
}

/**
 * The edit of each part that an edit of the whole changes. Each key stays in its file, and a new one goes into the
 * file that gives all of its mapping, or else beside the directive. `reserved` keys go into the config's own file.
 */
export function splitEdit(
  pieces: Pieces,
  edit: Edit,
  { options: { includeKey }, reserved }: Definition,
): Map<Part, Edit> {
  const splitter = new Splitter(pieces, edit.root, includeKey, reserved);
  const home = pieces.parts[0] as Part;
  splitter.split(edit.root, [], { piece: undefined, home, hosts: new Set([home]) });
  const edits = new Map<Part, Edit>();
  for (const [part, top] of splitter.tops) {
    const placesIn = (place: Place): Place[] =>
      (splitter.pieceOf(place)?.shares ?? []).flatMap((share) =>
        share.part === part ? (splitter.original(share).from ?? []) : [],
      );
    const own = (places: Iterable<Place> = []): Set<Place> =>
      new Set([...places].flatMap(placesIn));
    const rewordings = (edit.rewordings ?? []).flatMap(({ place, was, noteAt }) => {
      const path = splitter.pathOf(splitter.pieceOf(place));
      const keys = path ? placesIn(place).filter(({ parent }) => parent) : [];
      return keys.map((key) => ({ place: key, was, noteAt: () => noteAt(path as Path) }));
    });
    const start = splitter.startOf(part).root;
    const isChanged = !top.intact || top.from !== nodeAt(start, part.file.section ?? [])?.from;
    if (!isChanged && rewordings.length === 0) continue;
    edits.set(part, {
      root: isChanged ? withSection(part.file, start, top) : withChildren(start, start.children()),
      unsure: own(edit.unsure),
      emptied: own(edit.emptied),
      untagged: own(edit.untagged),
      rewordings,
    });
  }
  return edits;
}
