import { getOwn, getPath, isContainer, isMapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import { Spellings } from '../base/key-names.js';
import { type Key, type Path, pathTo } from '../base/key-path.js';
import type { PathSet } from '../base/path-set.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import { rootOf } from '../layers/prepare.js';
import type { Layer } from '../layers/setting.js';
import type { Current } from '../read/current.js';
import { defaultInput } from '../schema/defaults.js';
import { tryEncode } from '../schema/encode.js';
import { partOf } from '../schema/navigate.js';
import { isReplaced } from '../schema/notes.js';
import { ANYTHING, type Shape } from '../schema/shape.js';
import type { AppValue } from './app-value.js';
import { type AllBorrowed, allBorrowed, type Borrowed, type Borrower } from './borrowed.js';
import { Origin } from './origin.js';
import { keyInFile, type Spelling, spellingFor } from './spell.js';

/** One key of the value that is being written. */
export interface Target {
  /** Its path in the new value, and in the file as that is now. */
  path: Path;
  filePath: Path;
  shape: Shape;
  origin: Origin;
  /** The folder that its relative paths start from. */
  root: string;
  /** The schema's output, and the value that it is to have. */
  old: unknown;
  next: unknown;
  /** The same two as the app has them: after `afterRead`, and before `beforeWrite`. */
  shown: unknown;
  asked: unknown;
  /** The values are inputs already, because a codec further up has been run backwards. */
  encoded: boolean;
  /** A preprocess further up is given the keys as they are typed. */
  isVerbatim: boolean;
  /** It lies inside a value that is written anew. */
  isNested: boolean;
}

/** Stands in a new value for data that is in the file's form already. If it `isRaw`, it may have references. */
export class Typed {
  constructor(
    readonly input: unknown,
    readonly isRaw = false,
  ) {}
}

/** Why a key cannot be written, or what else there is to say of it. */
export interface KeyNote {
  path: Path;
  why: string;
}

/** Why a key with a transform cannot be written. */
export const ONE_WAY = 'its schema has a one-way transform. Use z.codec, which has a way back';

/** The keys for which it does not count whether they have changed, or have their default. */
export interface Exceptions {
  /** The caller has named them. Where the file has their value already, it stays as it is. */
  named: PathSet;
  /** They did not read back as they were asked for, and are written out. */
  forced: PathSet;
  /** They are unknown, and the validator turned out not to keep them. */
  omitted: PathSet;
}

/** Whether a key, or one inside it, is written in any case. */
export function mustWrite({ named, forced }: Exceptions, path: Path): boolean {
  return named.touches(path) || forced.touches(path);
}

/** Whether a field can be left out, since it has this value by default. */
export function isDefault({ shape, next, encoded, path }: Target, exceptions: Exceptions): boolean {
  if (!shape.fallback || shape.values.length === 1 || mustWrite(exceptions, path)) return false;
  return equal(encoded ? next : tryEncode(shape, next), defaultInput(shape));
}

/** The file that is written, and how the keys of a value are found in it. */
export class Destination implements Borrower {
  readonly file: Document;
  readonly above: readonly Layer[];
  readonly spelling: Spelling;
  /** The folder that the file's relative paths start from. */
  readonly root: string;
  private readonly spellings = new Spellings();
  private known: AllBorrowed | undefined;

  /** `earlier` is what past reads had borrowed, which the new value may hold. */
  constructor(
    readonly definition: Definition,
    readonly current: Current,
    readonly earlier: readonly Borrowed[] = [],
  ) {
    this.file = current.migrated;
    this.above = current.surroundings.above;
    this.root = this.file.root ?? definition.root;
    this.spelling = spellingFor(definition);
  }

  /** Found on first use, as a write that changes nothing needs none. */
  get borrowed(): AllBorrowed {
    const origin = Origin.of(this.current.evaluation.root, this.definition);
    this.known ??= allBorrowed(origin, this, this.earlier);
    return this.known;
  }

  /** What the file has at a path. */
  dataAt(filePath: Path): unknown {
    return getPath(this.file.data, filePath);
  }

  /** The lower file whose `merge: 'replace'` mapping this file would hide by having any of it. */
  replacedBy({ setting, cells }: Origin): Layer | undefined {
    if (!setting || !isReplaced(setting.declared)) return undefined;
    // Each file has a top, even one that is missing.
    const holders = cells
      .filter(({ value, parent }) => isMapping(value) && (parent || !equal(value, {})))
      .map(({ layer }) => layer);
    const { below } = this.current.surroundings;
    return holders.includes(this.file)
      ? undefined
      : holders.findLast((layer) => layer.source === 'file' && below.includes(layer));
  }

  /** The target for a whole config, with nothing changed yet. */
  top({ origin, value, shown }: AppValue): Target {
    const { shape } = this.definition;
    return {
      path: [],
      filePath: [],
      shape,
      origin,
      root: rootOf(shape, this.root),
      old: value,
      next: value,
      shown,
      asked: shown,
      encoded: false,
      isVerbatim: false,
      isNested: false,
    };
  }

  /** The shape under a key, if the key can be written. Under `unknownKeys: 'keep'`, an unknown one is tried. */
  shapeIn({ shape, path }: Target, key: Key, { omitted }: Exceptions): Shape | undefined {
    const mayBeKept =
      this.definition.unknownKeys === 'keep' && shape.kind === 'object' && !shape.strict;
    const isTried = mayBeKept && !shape.conversion && !omitted.covers([...path, key]);
    return partOf(shape, key) ?? (isTried ? ANYTHING : undefined);
  }

  /** The target for a key or item of another, which had it under `oldKey`. */
  inside(target: Target, key: Key, oldKey: Key, shape: Shape): Target {
    const origin = target.origin.child(oldKey);
    const own = target.isNested ? undefined : origin.cellsIn(this.file).at(-1);
    const isVerbatim = target.isVerbatim || target.shape.opaque;
    const isAsItIs = own || isVerbatim || typeof oldKey !== 'string';
    const name = isAsItIs ? oldKey : this.nameOf(target, oldKey);
    return {
      ...target,
      path: [...target.path, key],
      filePath: own ? pathTo(own) : [...target.filePath, name],
      shape,
      origin,
      root: rootOf(shape, target.root),
      old: getOwn(target.old, oldKey),
      // An instance is shared with the draft, so what was shown in it is no longer known.
      shown: getOwn(isContainer(target.shown ?? []) ? target.shown : target.old, oldKey),
      next: getOwn(target.next, key),
      asked: getOwn(target.asked, key),
      isVerbatim,
    };
  }

  /** The name for a key that no setting has from the file. The file may have it all the same, in a mapping that was passed over. */
  private nameOf({ shape, filePath, isNested }: Target, key: string): string {
    const isRespelled = !shape.rest && this.definition.unknownKeys !== 'keep' && !isNested;
    const mapping = isRespelled && shape.respell(key) === key ? this.dataAt(filePath) : undefined;
    const [typed] = isMapping(mapping) ? this.spellings.of(mapping, key) : [];
    return typed ?? keyInFile(shape, key, this.spelling);
  }

  /** Where a format has no null, a key whose default is null gets it by being absent. */
  isImpliedNull({ next, shape }: Target): boolean {
    return next === null && !this.spelling.hasNull && shape.fallback?.value() === null;
  }
}
