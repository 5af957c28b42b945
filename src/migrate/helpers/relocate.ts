import { type Container, getOwn, getPath, isMapping, setOwn } from '../../base/data.js';
import { equivalent } from '../../base/equivalence.js';
import { formatPath, type Key, type Path, parsePattern, startsWith } from '../../base/key-path.js';
import { accepts } from '../../schema/accepts.js';
import type { Taken } from './mover.js';
import { destinationOf, fillIn, type Relocation } from './patterns.js';
import type { Workbench } from './workbench.js';

function put(bench: Workbench, from: Path, to: Path, taken: Taken): void {
  const way = bench.makeWay(to);
  if ('blocked' in way)
    throw new Error(
      `"${formatPath(from)}" cannot move to "${formatPath(to)}", because "${formatPath(way.blocked)}" is not a mapping`,
    );
  const key = to.at(-1) as Key;
  if (getOwn(way.holder, key) === null) bench.mover.supersede(way.holder, key);
  bench.put(way.holder, key, taken);
}

/** Whether the value that a move is to wrap, as `model` to `model.name`, has the new form already. */
function isWrapped(bench: Workbench, from: Path, to: Path): boolean {
  const value = getPath(bench.data, from);
  if (!isMapping(value)) return false;
  if (getPath(bench.data, to.slice(0, from.length + 1)) !== undefined) return true;
  const [outer, inner] = [bench.shapesAt(from, 'after'), bench.shapesAt(to, 'after')];
  const isInnerKey = (key: string): boolean =>
    inner.some((shape) => shape.kind !== 'object' || shape.respell(key) !== undefined) &&
    !outer.some((shape) => shape.respell(key) !== undefined);
  const takesMapping = inner.some((shape) => accepts(shape, value));
  return inner.length > 0 && !(takesMapping && Object.keys(value).some(isInnerKey));
}

/** Whether making the mappings on the way to a key would switch on a section that may be absent. */
function opensSection(bench: Workbench, to: Path): boolean {
  return to.some(
    (_, depth) =>
      !isMapping(getPath(bench.data, to.slice(0, depth))) &&
      bench
        .shapesAt(to.slice(0, depth), 'after')
        .some(({ kind, optional, fallback }) => kind !== 'object' || (optional && !fallback)),
  );
}

/** Moves a value up to a key that holds it, as `log.level` to `log`. */
function unwrap(bench: Workbench, from: Path, to: Path): void {
  const holdsOthers = from.slice(to.length).some((key, i) => {
    const holder = from.slice(0, to.length + i);
    return Object.keys(getPath(bench.data, holder) as Container).some(
      (other) => other !== String(key) && !bench.isUnset([...holder, other], 'before'),
    );
  });
  const value = getPath(bench.data, from);
  const why = `"${formatPath(from)}" was not moved, because "${formatPath(to)}" holds other keys too`;
  if (!holdsOthers) setOwn(...bench.placeOf(to), bench.mover.take(...bench.placeOf(from)).value);
  else if (bench.situation.isGoingDown) throw new Error(why.replace('was not', 'cannot be'));
  else if (isMapping(value) && !Object.hasOwn(value, from[to.length] as Key))
    mergeKeys(bench, from, to);
  else bench.warn(from, why);
}

function mergeKeys(bench: Workbench, from: Path, to: Path): void {
  for (const key of Object.keys(getPath(bench.data, from) as Container))
    moveValue(bench, [...from, key], bench.spell([...to, key]));
  bench.mover.take(...bench.placeOf(from));
}

function moveValue(bench: Workbench, from: Path, to: Path): void {
  const [value, other] = [getPath(bench.data, from), getPath(bench.data, to)];
  const isEmpty = bench.isUnset(from, 'before');
  const take = (): Taken => bench.mover.take(...bench.placeOf(from));
  const supersede = (): void => bench.mover.supersede(...bench.placeOf(from));
  if (startsWith(to, from)) {
    const stays = isEmpty || (bench.situation.isUnversioned && isWrapped(bench, from, to));
    if (!stays) put(bench, from, to, take());
  } else if (bench.isUnset(to, 'after')) {
    if (isEmpty && opensSection(bench, to)) supersede();
    else put(bench, from, to, take());
  } else if (isMapping(value) && isMapping(other)) mergeKeys(bench, from, to);
  else if (isEmpty || equivalent(value, other)) supersede();
  else {
    bench.warn(
      from,
      `"${formatPath(from)}" was dropped, because "${formatPath(to)}" is already set`,
    );
    take();
  }
}

function appendValue(bench: Workbench, from: Path, to: Path): void {
  const { data, mover } = bench;
  if (getPath(data, from) === null) {
    mover.supersede(...bench.placeOf(from));
    return;
  }
  const taken = mover.take(...bench.placeOf(from));
  const old = getPath(data, to) ?? undefined;
  if (old === undefined && Array.isArray(taken.value)) {
    put(bench, from, to, taken);
    return;
  }
  const list = Array.isArray(old) ? old : old === undefined ? [] : [old];
  if (old === undefined) put(bench, from, to, { value: list });
  else if (list !== old) setOwn(...bench.placeOf(to), list);
  const { value } = taken;
  const items = Array.isArray(value)
    ? [...value.keys()].reverse().map((index) => mover.take(value, index))
    : [taken];
  for (const item of items.reverse()) mover.put(list, list.length, item);
}

function pruneAbove(bench: Workbench, from: Path): void {
  for (let path = from.slice(0, -1); path.length > 0; path = path.slice(0, -1)) {
    const [holder, key] = bench.placeOf(path);
    const value = getOwn(holder, key);
    if (Array.isArray(holder) || !isMapping(value) || Object.keys(value).length > 0) break;
    bench.mover.take(holder, key);
  }
}

/** Renames, moves or appends wherever the path matches. With `prunes`, mappings that it empties go. */
export function relocate(bench: Workbench, helper: Relocation, prunes: boolean): void {
  const [pattern, destination] = [parsePattern(helper.path), destinationOf(helper)];
  // Taking an item out shifts those after it.
  const gone = new Map<unknown, number>();
  for (const from of bench.matches(pattern, true)) {
    const named = fillIn(destination, pattern, from);
    const to = bench.destination(named);
    const isSameKey = to.length === from.length && startsWith(to, from);
    // A helper that only respells a key would find its own source at the destination.
    if (isSameKey && formatPath(pattern) !== formatPath(destination))
      to[to.length - 1] = named.at(-1) as Key;
    const [holder, key] = bench.placeOf(from);
    if (formatPath(from) === formatPath(to)) {
      const value = getOwn(holder, key);
      if (helper.helper === 'append' && value !== null && !Array.isArray(value))
        setOwn(holder, key, [value]);
      continue;
    }
    if (Array.isArray(holder)) {
      from[from.length - 1] = Number(key) - (gone.get(holder) ?? 0);
      gone.set(holder, (gone.get(holder) ?? 0) + 1);
    }
    if (helper.helper === 'append') appendValue(bench, from, to);
    else if (startsWith(from, to)) unwrap(bench, from, to);
    else {
      moveValue(bench, from, to);
      if (prunes) pruneAbove(bench, from);
    }
  }
}
