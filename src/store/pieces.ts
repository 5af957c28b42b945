// How a config's data is put together from a section of a file, and from the files that it includes.
//
// A directive is the key or tag that includes files. A part is one inclusion of a file, or the config's own file.
// A piece is a value of the whole data, and a share is what one part has at that piece's place.

import { entriesOf, getOwn, isContainer } from '../base/data.js';
import { indexOfKey, type Key, type Path } from '../base/key-path.js';
import type { ConfigFile } from '../definition/config-file.js';
import type { Document, FilePath, Parts } from '../layers/document.js';

/** One inclusion of a file, or the config's own file. */
export interface Part {
  readonly file: ConfigFile;
  /** The file by itself. */
  readonly document: Document;
  /** The part that includes it. */
  readonly parent: Part | undefined;
}

/** What one part has at a place of the whole data. */
export interface Share {
  readonly part: Part;
  /** Its path in that file. */
  readonly path: Path;
  /** The value as typed; of a directive, the keys beside it, if it has any. */
  readonly value: unknown;
  /** It is all of its part. Its key in the whole data is spelled by the directive's share. */
  readonly isTop?: boolean;
  readonly directive?: 'key' | 'tag';
}

/** The share of a key or item inside another. */
export function shareIn({ part, path, value }: Share, key: Key): Share {
  return { part, path: [...path, key], value: getOwn(value, key) };
}

/** A value of the whole data. */
export class Piece {
  value: unknown;
  /** The pieces inside. Where one file gives all of them, they are made on demand. */
  readonly inner = new Map<string, Piece>();
  /** It is put together from several shares, or has a directive somewhere inside. */
  isJoined = false;

  constructor(
    readonly parent: Piece | undefined,
    readonly key: Key,
    /** Lowest first, with directives and overridden values. */
    readonly shares: readonly Share[],
    /** The shares that its value is made of. */
    readonly givers: readonly Share[],
    /** The part that takes a new key or item of it. */
    readonly home: Part,
  ) {
    this.value = givers.at(-1)?.value;
  }

  /** The piece under a key or index. */
  child(name: Key): Piece | undefined {
    const [giver] = this.givers;
    const key = Array.isArray(this.value) ? indexOfKey(name) : String(name);
    if (key === undefined) return undefined;
    if (giver && !this.isJoined && !this.inner.has(String(key))) {
      const shares = [shareIn(giver, key)];
      if (shares[0]?.value !== undefined)
        this.inner.set(String(key), new Piece(this, key, shares, shares, giver.part));
    }
    return this.inner.get(String(key));
  }

  /** The highest share that spells its key, and is not overridden. The top of the data has none. */
  get keyShare(): Share | undefined {
    return this.shares.findLast(
      (share) => !share.isTop && (share.directive || this.givers.includes(share)),
    );
  }
}

function leafPaths(value: unknown, path: Path): Path[] {
  return isContainer(value)
    ? entriesOf(value).flatMap(([key, child]) => leafPaths(child, [...path, key]))
    : [path];
}

/** The pieces of one document, and the parts that they are from. */
export class Pieces implements Parts {
  readonly files: readonly Document[];

  constructor(
    readonly top: Piece,
    /** The config's own first. */
    readonly parts: readonly Part[],
    private readonly overridden: readonly Share[],
    /** The value of each directive. */
    private readonly names: readonly Share[],
  ) {
    this.files = [...new Set(parts.map(({ document }) => document))];
  }

  private pieceAt(path: Path): Piece | undefined {
    return path.reduce<Piece | undefined>((piece, key) => piece?.child(key), this.top);
  }

  holderOf(path: Path, of: 'key' | 'value'): FilePath | undefined {
    const piece = this.pieceAt(path);
    if (!piece) return undefined;
    const own = piece.shares.find(({ part }) => part === piece.home) ?? piece.givers.at(-1);
    const share = of === 'key' ? (piece.keyShare ?? piece.shares.at(-1)) : own;
    return share && { document: share.part.document, path: share.path };
  }

  pathIn(file: string, path: Path): Path | undefined {
    return this.pieceAt(path)?.shares.findLast(({ part }) => part.file.path === file)?.path;
  }

  /** The files whose value at a path another file overrides. */
  overriddenAt(path: Path): string[] {
    const { shares = [], givers = [] } = this.pieceAt(path) ?? {};
    return shares.flatMap((share) =>
      givers.includes(share) || (share.value ?? null) === null ? [] : share.part.file.path,
    );
  }

  overriddenIn(file: string): Path[] {
    return this.overridden.flatMap(({ part, path, value }) =>
      part.file.path === file ? leafPaths(value, path) : [],
    );
  }

  directivesIn(file: string): Path[] {
    return this.names.flatMap(({ part, path }) => (part.file.path === file ? [path] : []));
  }
}
