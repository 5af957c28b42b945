import { getPath, isContainer, isMapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import { formatPath, indexOfKey, type Path, pathTo } from '../base/key-path.js';
import type { Definition } from '../definition/definition.js';
import { rootOf } from '../layers/prepare.js';
import { resolve } from '../layers/resolve.js';
import type { Setting } from '../layers/setting.js';
import { findKey, type Named } from '../layers/sources/from-text.js';
import { shapesAt } from '../migrate/history/name-changes.js';
import type { Current } from '../read/current.js';
import { refusal, unknownKey } from '../read/key-errors.js';
import { tryEncode } from '../schema/encode.js';
import type { Shape } from '../schema/shape.js';
import { isUnderlaid } from '../schema/underlaid.js';
import { pathInFile } from './file-path.js';
import type { Loan } from './loans.js';
import { nameOf, Origin } from './origin.js';
import { ownItemsIn } from './own-items.js';
import { keyInFile, spellingFor } from './spell.js';

/** What a key is set to: typed text, data for the file, or a value in memory that may hold `earlier` loans. */
export type Given =
  | { text: string; literal: boolean }
  | { input: unknown }
  | { value: unknown; earlier: readonly Loan[] };

/** A value in the config and in the file. */
export interface Spot {
  path: Path;
  filePath: Path;
  shape: Shape;
  root: string;
  /** It lies under a preprocess. */
  isVerbatim: boolean;
}

/** A key to set, and the value that is written for it: its own, or one around it that the file has only whole. */
export interface KeyTarget {
  key: Spot;
  holder: Spot;
  /** The shapes on the way to it, from the top. */
  around: Shape[];
}

/** A key among the file's own settings: what lies above the file must not decide which branch of a union it is in. */
export function nameKey(
  definition: Definition,
  { migrated, surroundings }: Current,
  typed: Path,
  exact = false,
): Named {
  if (typed.length === 0) throw new ConfigError('DEFINITION', 'name a key, such as server.port');
  return findKey(
    resolve(definition.shape, [...surroundings.below, migrated], definition).root,
    typed,
    exact,
  );
}

function settingsTo(setting: Setting | undefined): Setting[] {
  return setting ? [...settingsTo(setting.parent), setting] : [];
}

/** Refuses a path that leads through a single value, or past the end of a list. */
function confirmReachable(file: string, data: unknown, path: Path, replacesScalars: boolean): void {
  for (const [depth, key] of path.entries()) {
    const holder = getPath(data, path.slice(0, depth));
    const where = formatPath(path.slice(0, depth));
    if (Array.isArray(holder) && (indexOfKey(key) ?? Infinity) > holder.length)
      throw refusal(
        file,
        path,
        `"${where}" is a list of ${holder.length}, so the next item is ${holder.length}`,
      );
    if (!Array.isArray(holder) && typeof key === 'number')
      throw refusal(file, path, `the file has no list "${where}". Set all of it`);
    if (holder !== undefined && holder !== null && !isContainer(holder) && !replacesScalars)
      throw refusal(file, path, `"${where}" is a single value, and has no keys`);
  }
}

/** Whether a setting has keys that the file does not spell, and that would go if the file were given just one. */
function isWhole(definition: Definition, { migrated }: Current, setting: Setting): boolean {
  const { cells, shape, top, input, declared } = setting;
  const own = cells.findLast(({ layer }) => layer === migrated);
  if (own && isContainer(getPath(migrated.data, pathTo(own)))) return false;
  const isDefault =
    declared.fallback !== undefined && (top?.layer.source ?? 'default') === 'default';
  if (isDefault && shape.kind !== 'list' && !(declared.kind === 'object' && isUnderlaid(declared)))
    return true;
  return shape.opaque
    ? !isMapping(input)
    : isMapping(input) && Origin.of(setting, definition).lenderOf(own) !== undefined;
}

/** In a joined list, an index counts the lower layers' items too. Gives the keys under the last setting as the file has them. */
function inOwnList(
  definition: Definition,
  { migrated }: Current,
  { setting, path }: Named,
  keys: Path,
): Path {
  const [root, ...inner] = settingsTo(setting) as [Setting, ...Setting[]];
  for (const { key, parent, cells } of inner) {
    const lister = cells[0]?.layer;
    if (
      typeof key === 'number' &&
      parent?.declared.meta.merge &&
      lister?.source === 'file' &&
      lister !== migrated
    )
      throw refusal(
        definition.file.path,
        path,
        `${nameOf(lister)} lists that item, so this file cannot change it`,
      );
  }
  const own = ownItemsIn(Origin.of(root, definition).at(pathTo(setting)), migrated);
  const [index, ...rest] = keys;
  if (!own || typeof index !== 'number') return keys;
  const items = getPath(migrated.data, pathInFile(migrated, setting, spellingFor(definition)));
  return [index - own.end + (Array.isArray(items) ? items.length : 0), ...rest];
}

/** Finds where a key is set. A value in memory may be a part of what a codec makes, or pick another branch. */
export function findTarget(
  definition: Definition,
  current: Current,
  typed: Path,
  given: Given,
): KeyTarget {
  const value = 'value' in given ? given.value : undefined;
  const named = nameKey(definition, current, typed, value !== undefined);
  const { path, setting, rest } = named;
  const spelling = spellingFor(definition);
  const outer = settingsTo(rest.length > 0 ? setting : setting.parent);
  const around = [...outer.map(({ shape }) => shape), ...rest.map(([holder]) => holder)];
  const spotOf = (each: Setting): Spot => ({
    path: pathTo(each),
    filePath: pathInFile(current.migrated, each, spelling),
    shape: each.declared,
    root: each.root,
    isVerbatim: false,
  });
  const codec =
    value !== undefined ? outer.find(({ shape }) => shape.conversion === 'codec') : undefined;
  const fitting =
    named.shape && value !== undefined
      ? [named.shape, ...shapesAt(definition.shape, path)].find(
          (each) => tryEncode(each, value) !== undefined,
        )
      : undefined;
  const shape = fitting ?? named.shape ?? codec?.declared;
  if (!shape) throw unknownKey(definition.file.path, named);
  const isVerbatim = around.some(({ opaque }) => opaque);
  const keys = rest.map(([holder, key]) =>
    typeof key === 'string' && !isVerbatim ? keyInFile(holder, key, spelling) : key,
  );
  const filePath = [...spotOf(setting).filePath, ...inOwnList(definition, current, named, keys)];
  const key = {
    path,
    filePath,
    shape,
    root: rest.length > 0 ? rootOf(shape, setting.root) : setting.root,
    isVerbatim,
  };
  // The other keys of a branch are not kept when its discriminator changes.
  const [fixed, ...others] = named.shape?.values ?? [];
  const switches =
    fixed !== undefined &&
    others.length === 0 &&
    String(fixed) !== String('text' in given ? given.text : 'input' in given ? given.input : value);
  const whole =
    codec ??
    outer.find(
      (each) => !(switches && each === setting.parent) && isWhole(definition, current, each),
    );
  if (!whole)
    confirmReachable(
      definition.file.path,
      current.migrated.data,
      filePath,
      shape.kind !== 'any' || shape.field !== undefined,
    );
  return { key, holder: whole ? { ...spotOf(whole), shape: whole.shape } : key, around };
}
