// A kept key is one that `.meta({ scopes })` keeps to some scopes. The walk lets no other file set it, but such a
// file can still erase it, or change it through what the schema does with its parents. This finds where that is so.

import { getOwn, isMapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import { Spellings } from '../base/key-names.js';
import { type Key, type Path, pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { branchesTaking, fieldNamed, shapesUnder } from '../schema/navigate.js';
import { allowedScopes } from '../schema/notes.js';
import { hasNote, type Shape } from '../schema/shape.js';
import { validate } from '../schema/validate.js';
import { isInScopes } from './admission.js';
import { childSetting, type Setting } from './setting.js';

/** A kept key that two readings of a config do not agree on. */
export interface KeptChange {
  path: Path;
  /** Whether it is in what the schema is given or in what that gives; or else, that the second reading lacks it. */
  kind: 'input' | 'output' | 'gone';
}

/** A value in one of the two readings. It has no setting under a preprocess, or where a transform has made it. */
interface ReadValue {
  value: unknown;
  setting: Setting | undefined;
}

const NOTHING: ReadValue = { value: undefined, setting: undefined };

function partUnder({ value, setting }: ReadValue, key: Key): ReadValue {
  return { value: getOwn(value, key), setting: childSetting(setting, key) };
}

function itemsIn({ value, setting }: ReadValue): ReadValue[] {
  const list = value instanceof Set ? [...value] : Array.isArray(value) ? value : [];
  return list.map((_, index) => partUnder({ value: list, setting }, index));
}

/** Some shapes, and those at the far ends of their pipes. */
function withLater(shapes: Iterable<Shape>): Shape[] {
  const all = new Set(shapes);
  for (const shape of all) for (const later of shape.later) all.add(later);
  return [...all];
}

/** The shapes under a key whose marks may hold for it, at either end of a pipe. */
export function keptShapesUnder(shapes: readonly Shape[], key: Key): Shape[] {
  return withLater(shapesUnder(withLater(shapes), key));
}

/** Whether a shape is kept to just these scopes. A list or a record is if all that it can hold is. */
export function isKeptTo(shape: Shape, scopes: readonly string[]): boolean {
  const holdsOnly = shape.fields.size + shape.items.length === 0 ? shape.rest : undefined;
  return equal(allowedScopes(shape) ?? (holdsOnly && allowedScopes(holdsOnly)), scopes);
}

/** Whether a kept key has what its own schema makes of what the walk has let through. */
function hasOwnValue(shape: Shape, { value, setting }: ReadValue): boolean {
  const input = setting?.declared === shape ? setting.input : undefined;
  const output = (): unknown => {
    const parsed = shape.tryParse(input);
    return parsed?.success ? parsed.data : (input ?? shape.fallback?.value());
  };
  const first = output();
  // A random default cannot be told from any other value.
  return equal(first, value) || !equal(first, output());
}

/** Compares the kept keys in two inputs, or in two outputs: one without some files, and one with them. */
class KeptComparison {
  private readonly spellings = new Spellings();

  constructor(
    private readonly scopes: readonly string[],
    private readonly side: 'input' | 'output',
  ) {}

  changes(given: readonly Shape[], without: ReadValue, all: ReadValue, path: Path): KeptChange[] {
    const shapes = withLater(given).filter((shape) => hasNote(shape, 'scopes'));
    if (shapes.length === 0 || equal(without.value, all.value)) return [];
    const kept = shapes.find((shape) => isKeptTo(shape, this.scopes));
    if (kept) {
      // A section or an entry that only the other files have still gets its defaults.
      const isNew =
        without.value === undefined && (this.side === 'input' || hasOwnValue(kept, all));
      return isNew ? [] : [{ path, kind: all.value === undefined ? 'gone' : this.side }];
    }
    const branches = withLater(
      shapes.flatMap((shape) =>
        [without, all].flatMap(({ value, setting }) =>
          setting?.declared === shape && setting.children
            ? setting.shape
            : branchesTaking(shape, value),
        ),
      ),
    );
    return [
      ...this.inItems(branches, without, all, path),
      ...this.inKeys(branches, without, all, path),
    ];
  }

  private inKeys(branches: Shape[], without: ReadValue, all: ReadValue, path: Path): KeptChange[] {
    const [before, after] = [without, all].map(({ value }) => (isMapping(value) ? value : {})) as [
      object,
      object,
    ];
    const seen = new Set<string>();
    const old = Object.keys(before).flatMap((key) => {
      // A variable's key takes the spelling of the file that has its entry.
      const name = Object.hasOwn(after, key) ? key : (this.spellings.of(after, key)[0] ?? key);
      seen.add(name);
      const isEntry = branches.every((branch) => fieldNamed(branch, key) === undefined);
      if (isEntry && !Object.hasOwn(after, name) && isDefault(without)) return [];
      const shapes = shapesUnder(branches, key);
      return this.changes(shapes, partUnder(without, key), partUnder(all, name), [...path, key]);
    });
    const added = Object.keys(after)
      .filter((key) => !seen.has(key))
      .flatMap((key) =>
        this.changes(shapesUnder(branches, key), NOTHING, partUnder(all, key), [...path, key]),
      );
    return [...old, ...added];
  }

  /**
   * Items never merge across files, and may stand anywhere in a joined list. So each kept key that a layer has
   * set must still be in some item of the input, and no item of the output may have one that it was not given.
   */
  private inItems(branches: Shape[], without: ReadValue, all: ReadValue, path: Path): KeptChange[] {
    const isInput = this.side === 'input';
    if (isInput && isDefault(without)) return [];
    const [items, others] = (isInput ? [without, all] : [all, without]).map(itemsIn) as [
      ReadValue[],
      ReadValue[],
    ];
    const unmatched = new Set(others);
    return items.flatMap((item, index) => {
      const shapes = shapesUnder(branches, index);
      const against = (other: ReadValue): KeptChange[] =>
        this.changes(shapes, isInput ? item : other, isInput ? other : item, [...path, index]);
      const changes = against(NOTHING);
      const layer = item.setting?.top?.layer;
      // That one of the user's items has a value is no reason for another file's to have it.
      if (changes.length === 0 || (layer && !isInScopes(layer, this.scopes))) return changes;
      for (const other of unmatched)
        if (against(other).length === 0 && unmatched.delete(other)) return [];
      return changes;
    });
  }
}

/** Whether a list or a record is only its default, which any file may replace. */
function isDefault({ setting }: ReadValue): boolean {
  return setting !== undefined && (setting.top?.layer.source ?? 'default') === 'default';
}

/** Each part is run by itself too, since the whole may be invalid, or a transform around it may move its keys. */
function* changedOutputs(
  without: Setting,
  all: Setting,
  comparison: KeptComparison,
): Task<KeptChange[]> {
  const shapes = [without.declared, all.declared];
  if (!shapes.some((shape) => hasNote(shape, 'scopes'))) return [];
  const before = yield* validate(without.declared, without.input);
  const after = yield* validate(all.declared, all.input);
  const changes =
    before.success && after.success
      ? comparison.changes(
          shapes,
          { value: before.data, setting: without },
          { value: after.data, setting: all },
          pathTo(without),
        )
      : [];
  for (const child of without.shape.kind === 'list' ? [] : (without.children ?? [])) {
    const twin = childSetting(all, child.key);
    if (twin)
      for (const change of yield* changedOutputs(child, twin, comparison)) changes.push(change);
  }
  return changes;
}

/** The keys kept to some scopes that do not read with `all` the files as they do `without` those of other scopes. */
export function* keptChanges(
  without: Setting,
  all: Setting,
  scopes: readonly string[],
): Task<KeptChange[]> {
  const [before, after] = [without, all].map((setting) => ({ value: setting.input, setting })) as [
    ReadValue,
    ReadValue,
  ];
  return [
    ...new KeptComparison(scopes, 'input').changes([all.declared], before, after, []),
    ...(yield* changedOutputs(without, all, new KeptComparison(scopes, 'output'))),
  ];
}
