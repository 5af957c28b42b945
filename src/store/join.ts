// Puts a document's data together from its section and its includes. pieces.ts has the words.

import {
  entriesOf,
  getOwn,
  getPath,
  groupBy,
  isContainer,
  isMapping,
  type Mapping,
  setOwn,
} from '../base/data.js';
import { equal } from '../base/equality.js';
import { ParseError, restate, VersionError } from '../base/errors.js';
import type { Key, Path } from '../base/key-path.js';
import { limitError } from '../base/limits.js';
import type { ConfigFile } from '../definition/config-file.js';
import type { Definition } from '../definition/definition.js';
import { Budget, type Directive, filesNamed, missingFile } from '../definition/named-files.js';
import type { Reading } from '../formats/format.js';
import type { Document } from '../layers/document.js';
import { type Join, joinUnder } from '../layers/merge.js';
import { branchesOf, branchesTaking, fieldNamed, shapesUnder } from '../schema/navigate.js';
import { isReplaced } from '../schema/notes.js';
import type { Shape } from '../schema/shape.js';
import { FileIndex, type Marks } from './file-index.js';
import { type Part, Piece, Pieces, type Share, shareIn } from './pieces.js';
import { versionKeyIn } from './version.js';

/** Gives a file by itself, which has no text if it is missing. */
export type Loader = (file: ConfigFile) => Document;

/** A place of the whole data, with what the schema says of it. Under a key that it lacks, it says nothing. */
interface Level {
  path: Path;
  shapes: readonly Shape[];
  /** How lists join here, by their own mark or that of a section around them. */
  join: Join;
}

function levelIn({ path, shapes, join }: Level, key: Key): Level {
  const inner = shapesUnder(shapes, key);
  return { path: [...path, key], shapes: inner, join: joinUnder(join, inner) };
}

function chainOf(part: Part | undefined): Part[] {
  return part ? [...chainOf(part.parent), part] : [];
}

/** The innermost part that is, or includes, each of some parts. */
function commonPart(parts: readonly Part[]): Part | undefined {
  const [first = [], ...others] = parts.map(chainOf);
  return first.findLast((part, depth) => others.every((chain) => chain[depth] === part));
}

function depthOf(value: unknown): number {
  if (!isContainer(value)) return 0;
  return 1 + Object.values(value).reduce((most: number, each) => Math.max(most, depthOf(each)), 0);
}

/** The first share of a part. A file without the section has no value. */
function topShare(part: Part): Share {
  const { file, document } = part;
  const path = file.section ?? [];
  return {
    part,
    path,
    value: path.length > 0 ? getPath(document.reading.data, path) : (document.reading.data ?? null),
    isTop: true,
  };
}

/** Whether a lower mapping gives way as a whole to higher ones: it is marked so, or is of another branch. */
function givesWay(lower: unknown, higher: readonly Share[], { shapes }: Level): boolean {
  return shapes.some((shape) => {
    if (isReplaced(shape) || shape.kind !== 'union') return isReplaced(shape);
    const own = branchesTaking(shape, lower);
    return higher.some(({ value }) => {
      const taking = branchesTaking(shape, value);
      return taking.length > 0 && !own.some((each) => taking.includes(each));
    });
  });
}

class Joiner {
  readonly parts: Part[] = [];
  readonly overridden: Share[] = [];
  readonly names: Share[] = [];
  readonly marks: Marks = { tags: [], warnings: [] };
  private readonly indexes = new Map<Document, FileIndex>();
  private readonly includeKey: string | undefined;
  private readonly budget: Budget;

  constructor(
    private readonly definition: Definition,
    private readonly load: Loader | undefined,
  ) {
    this.includeKey = load && definition.options.includeKey;
    this.budget = new Budget(definition.limits);
  }

  indexOf(document: Document): FileIndex {
    const index = this.indexes.get(document) ?? new FileIndex(document, this.includeKey);
    this.indexes.set(document, index);
    return index;
  }

  add(part: Part, directive?: Directive): Share {
    const { file, document } = part;
    this.parts.push(part);
    this.budget.spend(file.path, document.stored?.bytes.length ?? 0, document.data, directive);
    return topShare(part);
  }

  private include(file: ConfigFile, parent: Part, directive: Directive): Share {
    const { definition } = this;
    const { limits, versioned } = definition;
    const document = this.load?.(file) as Document;
    const share = this.add({ file, document, parent }, directive);
    if (!document.stored || share.value === undefined) throw missingFile(directive, file);
    const depth = directive.path.length;
    if (depth + depthOf(share.value) > limits.depth)
      throw restate(limitError('depth', limits), {
        file: parent.file.path,
        ...directive.position(),
      });
    if (depth === 0 && share.value === null) return { ...share, value: {} };
    const key = depth === 0 && versioned ? versionKeyIn(definition, share.value) : undefined;
    if (key === undefined || getOwn(share.value, key) === undefined) return share;
    const reason = `an included file has no version of its own. Move "${key}" to ${this.parts[0]?.file.path}`;
    throw new VersionError('VERSION_INVALID', reason, document.locate([...share.path, key], 'key'));
  }

  /** A share, after those of the files that it includes. */
  private open(share: Share, path: Path): Share[] {
    const { includeKey = '', definition } = this;
    const { part, value } = share;
    const isTag = includeKey[0] === '!';
    const isDirective = isTag
      ? part.document.tagAt?.(share.path) === includeKey.slice(1)
      : includeKey !== '' && isMapping(value) && Object.hasOwn(value, includeKey);
    if (!isDirective) return [share];
    const named = isTag ? share : shareIn(share, includeKey);
    const { [includeKey]: _, ...beside } = isTag ? {} : (value as Mapping);
    this.names.push(named);
    const directive: Directive = {
      chain: chainOf(part).map(({ file }) => file),
      path,
      value: named.value,
      position: () => {
        const site = part.document.siteNear(named.path);
        return site && part.document.lines.position(site.value.start);
      },
    };
    const included = filesNamed(definition, directive).flatMap((file) =>
      this.open(this.include(file, part, directive), path),
    );
    const hasKeys = Object.keys(beside).length > 0;
    const odd =
      (hasKeys || path.length === 0) && included.find(({ value }) => !isMapping(value ?? {}));
    if (odd) {
      const why = hasKeys
        ? `the keys beside ${includeKey} cannot join it`
        : 'it cannot be included at the top';
      const place = { file: part.file.path, line: 1, column: 1, ...directive.position() };
      throw new ParseError(`${odd.part.file.path} has no mapping, so ${why}`, place);
    }
    const own = { value: hasKeys ? beside : undefined, directive: isTag ? 'tag' : 'key' } as const;
    return [...included, { ...share, ...own }];
  }

  /** The shares that make up a value, as layers would: the highest, and those under it that it merges with. */
  private giversAmong(shares: readonly Share[], level: Level): Share[] {
    const given = shares.filter(({ value }) => value !== undefined);
    if (given.length < 2) return given;
    const takesNull = level.shapes.some(({ nullable }) => nullable);
    const set = given.filter(
      ({ value, part }) => !part.document.reading.empty && (value !== null || takesNull),
    );
    const top = (set.at(-1) ?? given.at(-1)) as Share;
    const isTagged = ({ part, path }: Share): boolean => part.document.tagAt?.(path) !== undefined;
    const givers = [top];
    for (const share of isTagged(top) ? [] : set.slice(0, -1).reverse()) {
      const merges = isMapping(top.value)
        ? isMapping(share.value) && !givesWay(share.value, givers, level)
        : Array.isArray(top.value) && Array.isArray(share.value) && level.join !== undefined;
      if (!merges || isTagged(share)) break;
      givers.push(share);
    }
    return givers.reverse();
  }

  /** The part that gives all of a mapping, or else the one whose directive joins those that do. */
  private homeOf(shares: readonly Share[], givers: readonly Share[]): Part {
    const top = givers.at(-1) ?? (shares[0] as Share);
    if (!isMapping(top.value)) return top.part;
    const hasNoSettings = ({ isTop, part, value }: Share): boolean =>
      isTop === true &&
      !part.parent &&
      Object.keys(value as Mapping).every((key) => this.definition.reserved.includes(key));
    return (
      commonPart(givers.filter((each) => !hasNoSettings(each)).map(({ part }) => part)) ?? top.part
    );
  }

  /** The tags and warnings of a share, by their paths in the whole. */
  private takeMarks({ part, path }: Share, level: Level, isDeep: boolean): void {
    const { tags = [], warnings = [] } = this.indexOf(part.document).marksUnder(path) ?? {};
    const take = <Mark extends { path: Path }>(marks: Mark[], into: Mark[]): void => {
      for (const mark of marks)
        if (isDeep || mark.path.length === path.length)
          into.push({ ...mark, path: [...level.path, ...mark.path.slice(path.length)] });
    };
    take(tags, this.marks.tags);
    take(warnings, this.marks.warnings);
  }

  /** The piece that some shares, lowest first, make up with the files that they include. */
  join(parent: Piece | undefined, key: Key, given: readonly Share[], level: Level): Piece {
    const shares = given.flatMap((share) => this.open(share, level.path));
    const givers = this.giversAmong(shares, level);
    const piece = new Piece(parent, key, shares, givers, this.homeOf(shares, givers));
    const giving = new Set(givers);
    for (const share of shares)
      if (share.value !== undefined && !giving.has(share)) this.overridden.push(share);
    const hasDirective = ({ part, value, directive }: Share): boolean =>
      isContainer(value) &&
      (directive !== undefined || this.indexOf(part.document).aroundDirectives.has(value));
    piece.isJoined = givers.length > 1 || givers.some(hasDirective);
    for (const share of givers) this.takeMarks(share, level, !piece.isJoined);
    if (Array.isArray(piece.value) && piece.isJoined) this.joinItems(piece, level);
    else if (piece.isJoined) this.joinKeys(piece, level);
    // A glob that matches no file.
    else if (givers.length === 0 && shares.some(({ directive }) => directive))
      piece.value = level.shapes.flatMap(branchesOf).some(({ kind }) => kind === 'list') ? [] : {};
    return piece;
  }

  private joinItems(piece: Piece, level: Level): void {
    const items: Share[][] = [];
    for (const giver of piece.givers) {
      const lower = level.join === 'union' ? [...items] : [];
      for (const [index, value] of entriesOf(giver.value as unknown[])) {
        // An item that a lower file has too is one item, which both files spell.
        const same = lower.find(([first]) => equal(first?.value, value));
        if (same) same.push(shareIn(giver, index));
        else items.push([shareIn(giver, index)]);
      }
    }
    piece.value = items.map((shares, index) => {
      const item = this.join(piece, index, shares, {
        ...levelIn(level, index),
        join: undefined,
      });
      piece.inner.set(String(index), item);
      return item.value;
    });
  }

  private joinKeys(piece: Piece, level: Level): void {
    const { givers } = piece;
    const branches = givers.length > 1 ? level.shapes.flatMap(branchesOf) : [];
    const sharesOf = (giver: Share): Share[] =>
      Object.keys(giver.value as Mapping).map((key) => shareIn(giver, key));
    const keyOf = ({ path }: Share): string => path.at(-1) as string;
    // Two files may spell one key differently. Two spellings in one file stay apart, and are an error later.
    const names = new Map<Share, string>();
    for (const giver of givers) {
      const taken = new Set(Object.keys(giver.value as Mapping));
      for (const share of sharesOf(giver)) {
        const field = branches
          .map((each) => (each.rest ? undefined : fieldNamed(each, keyOf(share))))
          .find(Boolean);
        const name = field === undefined || taken.has(field) ? keyOf(share) : field;
        taken.add(name);
        names.set(share, name);
      }
    }
    const groups = groupBy(names.keys(), (share) => names.get(share));
    // The keys that stand above the directive come first, as `$schema` must.
    const top = givers.at(-1) as Share;
    const typed = top.directive
      ? Object.keys(getPath(top.part.document.reading.data, top.path) as Mapping)
      : [];
    const leading = typed.slice(0, Math.max(0, typed.indexOf(this.includeKey as string)));
    const value: Mapping = {};
    for (const key of leading) setOwn(value, key, undefined);
    for (const shares of groups.values()) {
      const key = keyOf(shares.at(-1) as Share);
      const child = this.join(piece, key, shares, levelIn(level, key));
      piece.inner.set(key, child);
      setOwn(value, key, child.value);
    }
    piece.value = value;
  }
}

/**
 * The data of a file's section, with what it includes. There is none for a whole file that includes nothing.
 * Without `load`, a directive is a key like any other.
 */
export function joinParts(
  definition: Definition,
  file: ConfigFile,
  document: Document,
  load: Loader | undefined,
): { reading: Reading; pieces: Pieces } | undefined {
  const { shape } = definition;
  const joiner = new Joiner(definition, load);
  if (!file.section && joiner.indexOf(document).aroundDirectives.size === 0) return undefined;
  const share = joiner.add({ file, document, parent: undefined });
  const top = joiner.join(undefined, '', [share], {
    path: [],
    shapes: [shape],
    join: joinUnder(undefined, [shape]),
  });
  const empty = share.value === undefined || share.value === null;
  return {
    reading: { data: top.value ?? {}, empty, ...joiner.marks },
    pieces: new Pieces(top, joiner.parts, joiner.overridden, joiner.names),
  };
}
