import type { Key, Path } from '../base/key-path.js';
import type { PathSet } from '../base/path-set.js';
import type { Setting } from '../layers/setting.js';
import { ANYTHING, type Shape } from '../schema/shape.js';
import type { View } from './comparison.js';
import type { Origin } from './origin.js';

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

/** The keys that are written though they have not changed, or have their default. */
export interface Insistence {
  /** Those that the caller has named. Where the file has their value already, it stays as it is. */
  pinned: PathSet;
  /** Those that did not read back as they were asked for. */
  forced: PathSet;
}

/** Whether a key, or one inside it, is insisted on. */
export function insistsOn({ pinned, forced }: Insistence, path: Path): boolean {
  return pinned.touches(path) || forced.touches(path);
}

/** The target for a whole config, with nothing changed yet. */
export function topTarget({ origin, value, shown }: View): Target {
  const { declared: shape, root } = origin.setting as Setting;
  const flags = { encoded: false, isVerbatim: false, isNested: false };
  return {
    path: [],
    filePath: [],
    shape,
    origin,
    root,
    old: value,
    next: value,
    shown,
    asked: shown,
    ...flags,
  };
}

/** The shape under a key or index, which is anything where the shape itself takes anything. */
export function partOf(shape: Shape, key: Key): Shape | undefined {
  return shape.child(key) ?? (shape.kind === 'any' ? ANYTHING : undefined);
}

/** Stands in a new value for what a person has typed, which is in the file's form already. */
export class Typed {
  constructor(readonly input: unknown) {}
}
