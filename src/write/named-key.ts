// Where the key that `set` or `unset` names lies: in the schema, and in the file.

import { getPath, isContainer, isMapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import { formatPath, indexOfKey, type Path, pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { joinOf } from '../layers/merge.js';
import { findKey, type Named } from '../layers/sources/from-text.js';
import { evaluateLayers } from '../read/evaluate.js';
import { refusal, unknownKey } from '../read/key-errors.js';
import { isUnderlaid } from '../schema/defaults.js';
import { tryEncode } from '../schema/encode.js';
import { partOf, shapesAt } from '../schema/navigate.js';
import { ANYTHING, type Shape } from '../schema/shape.js';
import { layerName, Origin } from './origin.js';
import { pathsIn } from './spell.js';
import type { Destination, Target } from './target.js';

/** A key to set, with no values yet. */
export interface KeyTargets {
  key: Target;
  /** The value that is written for it: its own, or one around it that the file has only whole. */
  holder: Target;
  /** The shapes on the way to it, from the top. */
  around: Shape[];
  /** The folder that relative paths start from in the value around it. */
  base: string;
}

/**
 * The origins of the file's own values, bad ones too. What lies above the file must not decide which branch
 * of a union a key is in, nor which item an index means.
 */
export function* ownOrigin({ definition, current, file, above }: Destination): Task<Origin> {
  const { evaluation, surroundings } = current;
  const isOwn = above.length === 0 && !evaluation.findings.some(({ tolerated }) => tolerated);
  const { root } = isOwn
    ? evaluation
    : yield* evaluateLayers(definition, [...surroundings.below, file], file, { asTyped: true });
  return Origin.of(root, definition);
}

/** A key in the schema's own spelling. */
export function nameKey({ setting }: Origin, typed: Path, exact = false): Named {
  if (typed.length === 0 || !setting)
    throw new ConfigError('DEFINITION', 'name a key, such as server.port');
  return findKey(setting, typed, exact);
}

/** The paths under which the file has a key. There are several only where it has two spellings. */
export function pathsInFile(to: Destination, { setting, rest }: Named): Path[] {
  return (setting.parent ? pathsIn(to.file, setting) : [[]])
    .map((holder) => [...holder, ...rest.map(([, key]) => key)])
    .filter((path) => to.dataAt(path) !== undefined);
}

/** Refuses a path that leads through a single value, or past the end of a list. */
function confirmReachable(to: Destination, { filePath }: Target, replacesScalars: boolean): void {
  const refuse = (why: string): Error => refusal(to.file.file, filePath, why);
  for (const [depth, key] of filePath.entries()) {
    const holder = to.dataAt(filePath.slice(0, depth));
    const where = formatPath(filePath.slice(0, depth));
    if (Array.isArray(holder) && (indexOfKey(key) ?? Infinity) > holder.length)
      throw refuse(
        `"${where}" is a list of ${holder.length}, so the next item is ${holder.length}`,
      );
    if (!Array.isArray(holder) && typeof key === 'number')
      throw refuse(`the file has no list "${where}". Set all of it`);
    if (holder !== undefined && holder !== null && !isContainer(holder) && !replacesScalars)
      throw refuse(`"${where}" is a single value, and has no keys`);
  }
}

/** Whether a value has keys that the file does not spell, and that would go if the file were given just one. */
function isWhole(to: Destination, origin: Origin): boolean {
  const { setting, input } = origin;
  const own = origin.cellsIn(to.file).at(-1);
  if (to.replacedBy(origin)) return true;
  if (!setting || (own && isContainer(getPath(to.file.data, pathTo(own))))) return false;
  const { declared, shape } = setting;
  if (declared.fallback && !origin.isSet && shape.kind !== 'list' && !isUnderlaid(declared))
    return true;
  return shape.opaque ? !isMapping(input) : isMapping(input) && !!origin.indirectAround(own);
}

/** The target for an item. In a joined list, an index counts the lower layers' items too. */
function itemIn(to: Destination, list: Target, item: Target, path: Path): Target {
  const { setting, children } = list.origin;
  const lister = item.origin.cells[0]?.layer;
  if (setting && joinOf(setting) && lister?.source === 'file' && lister !== to.file)
    throw refusal(
      to.file.file,
      path,
      `${layerName(lister)} lists that item, so this file cannot change it`,
    );
  const items = to.dataAt(list.filePath);
  if (lister || !Array.isArray(items) || !Array.isArray(list.origin.input)) return item;
  const index = Number(item.origin.key) - children.length + items.length;
  return { ...item, filePath: [...list.filePath, index] };
}

/** Finds where a key is set. The value that it is `given` may pick another branch, and one in memory may be a part of what a codec makes. */
export function targetsFor(
  to: Destination,
  own: Origin,
  typed: Path,
  given: unknown,
  isInMemory: boolean,
): KeyTargets {
  const value = isInMemory ? given : undefined;
  const { definition } = to;
  const named = nameKey(own, typed, value !== undefined);
  const { path, rest } = named;
  const settled = own.at(path).way.slice(0, Math.min(path.length, path.length - rest.length + 1));
  const around = [
    ...settled.slice(0, path.length - rest.length).map(({ setting }) => setting?.shape ?? ANYTHING),
    ...rest.map(([holder]) => holder),
  ];
  const targets = [to.top({ origin: own, value: undefined, shown: undefined })];
  for (const [depth, key] of path.entries()) {
    const outer = { ...(targets[depth] as Target), shape: around[depth] as Shape };
    const shape = outer.origin.child(key).setting?.declared ?? partOf(outer.shape, key) ?? ANYTHING;
    const inner = to.inside(outer, key, key, shape);
    targets[depth] = outer;
    targets.push(typeof key === 'number' ? itemIn(to, outer, inner, path) : inner);
  }
  const outers = targets.slice(0, settled.length);
  const codec =
    value === undefined ? undefined : outers.find(({ shape }) => shape.conversion === 'codec');
  const fitting =
    named.shape && value !== undefined
      ? [named.shape, ...shapesAt(definition.shape, path)].find(
          (each) => tryEncode(each, value) !== undefined,
        )
      : undefined;
  const mayBeKept =
    definition.unknownKeys === 'keep' && !named.holder.strict ? ANYTHING : undefined;
  const shape = fitting ?? named.shape ?? codec?.origin.setting?.declared ?? mayBeKept;
  if (!shape) throw unknownKey(to.file.file, named);
  const key = { ...(targets.at(-1) as Target), shape };
  // The other keys of a branch are not kept when its tag changes.
  const [tag, ...others] = named.shape?.values ?? [];
  const switches =
    tag !== undefined &&
    others.length === 0 &&
    (typeof given === 'object' || String(tag) !== String(given));
  const holder =
    codec ??
    outers.find((each) => !(switches && each === targets.at(-2)) && isWhole(to, each.origin));
  if (!holder) confirmReachable(to, key, shape.kind !== 'any' || shape.field !== undefined);
  return { key, holder: holder ?? key, around, base: targets.at(-2)?.root ?? to.root };
}
