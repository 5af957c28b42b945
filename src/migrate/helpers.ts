import {
  type Container,
  clone,
  getOwn,
  getPath,
  isContainer,
  isMapping,
  setOwn,
} from '../base/data.js';
import {
  formatPath,
  indexOfKey,
  type Key,
  type Path,
  type Pattern,
  parsePattern,
  startsWith,
  WILDCARD,
} from '../base/key-path.js';
import { settle, type Task } from '../base/task.js';
import type { Mover } from './mover.js';
import type { Helper } from './steps.js';

/** A helper, or the inverse of a move, which also removes the mappings that it empties. */
export type Action = Helper & { prune?: boolean };

/** What a helper works with. */
export interface Workbench {
  data: unknown;
  mover: Mover;
  warn(path: Path, message: string): void;
  /** The error for a promise in a sync call. */
  refusal(): Error;
}

/** The paths of the values that a pattern matches, in order. */
function matches(value: unknown, pattern: Pattern, path: Key[] = [], into: Key[][] = []): Key[][] {
  const next = pattern[path.length];
  if (next === undefined) into.push(path);
  else if (isContainer(value)) {
    const keys =
      next !== WILDCARD ? [next] : Array.isArray(value) ? value.keys() : Object.keys(value);
    for (const key of keys) {
      const child = getOwn(value, key);
      if (child !== undefined) matches(child, pattern, [...path, key], into);
    }
  }
  return into;
}

function placeOf(data: unknown, path: Path): [Container, Key] {
  return [getPath(data, path.slice(0, -1)) as Container, path.at(-1) as Key];
}

/** The container for the last key of a path, with missing or empty ones made; or the path that blocks it. */
function makeWay(
  { data, mover }: Workbench,
  path: Path,
): { holder: Container } | { blocked: Path } {
  let holder = data;
  for (const [depth, key] of path.entries()) {
    const fits =
      isMapping(holder) ||
      (Array.isArray(holder) && (indexOfKey(key) ?? Infinity) <= holder.length);
    if (!fits) return { blocked: path.slice(0, depth) };
    if (depth === path.length - 1) break;
    const child = getOwn(holder, key);
    const made = typeof path[depth + 1] === 'number' ? [] : {};
    if (child === undefined) mover.put(holder as Container, key, { value: made });
    else if (child === null) setOwn(holder as Container, key, made);
    holder = child ?? made;
  }
  return { holder: holder as Container };
}

function moveOne(bench: Workbench, from: Path, to: Path, prune: boolean): void {
  const { data, mover } = bench;
  const [source, target] = [formatPath(from), formatPath(to)];
  if (source === target) return;
  const unwraps = startsWith(from, to);
  if (
    unwraps &&
    from
      .slice(to.length)
      .some(
        (_, i) => Object.keys(getPath(data, from.slice(0, to.length + i)) as Container).length > 1,
      )
  ) {
    bench.warn(from, `"${source}" was not moved, because "${target}" holds other keys too`);
    return;
  }
  const isTaken = !unwraps && !startsWith(to, from) && getPath(data, to) !== undefined;
  const taken = mover.take(...placeOf(data, from));
  if (unwraps) {
    setOwn(...placeOf(data, to), taken.value);
    return;
  }
  if (isTaken) bench.warn(from, `"${source}" was dropped, because "${target}" is already set`);
  else {
    const way = makeWay(bench, to);
    if ('blocked' in way)
      throw new Error(
        `"${source}" cannot move to "${target}", because "${formatPath(way.blocked)}" is not a mapping`,
      );
    mover.put(way.holder, to.at(-1) as Key, taken);
  }
  for (let path = from.slice(0, -1); prune && path.length > 0; path = path.slice(0, -1)) {
    const [holder, key] = placeOf(data, path);
    if (Array.isArray(holder) || Object.keys(getOwn(holder, key) as Container).length > 0) break;
    mover.take(holder, key);
  }
}

/** The destination of a rename or move, as a pattern. */
export function destinationOf(helper: Helper & { helper: 'rename' | 'move' }): Pattern {
  if (helper.helper === 'move') return parsePattern(helper.to);
  if (typeof helper.to !== 'string') throw new Error('rename takes a path and a new key');
  return [...parsePattern(helper.path).slice(0, -1), helper.to];
}

function moveAll(bench: Workbench, from: Pattern, to: Pattern, prune: boolean): void {
  const wild = [...from.keys()].filter((index) => from[index] === WILDCARD);
  if (to.length === 0 || to.filter((key) => key === WILDCARD).length > wild.length) {
    throw new Error(`"${formatPath(to)}" is no destination for "${formatPath(from)}"`);
  }
  const paths = matches(bench.data, from);
  // Taking an item out shifts those after it.
  const gone = new Map<unknown, number>();
  for (const path of paths) {
    let next = 0;
    const target = to.map((key) =>
      key === WILDCARD ? (path[wild[next++] as number] as Key) : key,
    );
    const [holder, key] = placeOf(bench.data, path);
    if (Array.isArray(holder) && formatPath(path) !== formatPath(target)) {
      path[path.length - 1] = Number(key) - (gone.get(holder) ?? 0);
      gone.set(holder, (gone.get(holder) ?? 0) + 1);
    }
    moveOne(bench, path, target, prune);
  }
}

function setDefaults(bench: Workbench, pattern: Pattern, value: unknown): void {
  const fixed = pattern.lastIndexOf(WILDCARD) + 1;
  for (const start of matches(bench.data, pattern.slice(0, fixed))) {
    const path = [...start, ...(pattern.slice(fixed) as Path)];
    const way = getPath(bench.data, path) === undefined && makeWay(bench, path);
    if (way && 'holder' in way)
      bench.mover.put(way.holder, path.at(-1) as Key, { value: clone(value) });
  }
}

/** Applies one helper wherever its path matches. */
export function* applyHelper(bench: Workbench, action: Action): Task<void> {
  const pattern = parsePattern(action.path);
  if (pattern.length === 0) throw new Error(`${action.helper} needs the path of a key`);
  if (action.helper === 'rename' || action.helper === 'move')
    moveAll(bench, pattern, destinationOf(action), action.prune === true);
  else if (action.helper === 'setDefault') setDefaults(bench, pattern, action.value);
  else if (action.helper === 'remove') {
    for (const path of matches(bench.data, pattern).reverse())
      bench.mover.take(...placeOf(bench.data, path));
  } else {
    for (const path of matches(bench.data, pattern)) {
      const place = placeOf(bench.data, path);
      const value = yield* settle(action.change(getOwn(...place)), bench.refusal);
      if (value !== undefined) setOwn(...place, value);
    }
  }
}
