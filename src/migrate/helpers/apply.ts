import { clone, getOwn, getPath, isContainer, setOwn } from '../../base/data.js';
import {
  formatPath,
  type Key,
  type Path,
  type Pattern,
  parsePattern,
  WILDCARD,
} from '../../base/key-path.js';
import { settle, type Task } from '../../base/task.js';
import type { Helper } from '../steps.js';
import { relocate } from './relocate.js';
import type { Workbench } from './workbench.js';

/** A helper, or the inverse of a move, which also removes the mappings that it empties. */
export type Action = Helper & { prune?: boolean };

/** The error for a step's promise in a sync call. */
export function asyncRefusal(): Error {
  return new Error('it is async, so it needs the async calls, such as readAsync()');
}

function* setDefaults(bench: Workbench, pattern: Pattern, value: unknown): Task<void> {
  const { takesDefault } = bench.situation;
  const fixed = pattern.lastIndexOf(WILDCARD) + 1;
  for (const start of bench.matches(pattern.slice(0, fixed))) {
    const path = bench.destination([...start, ...(pattern.slice(fixed) as Path)]);
    if (!bench.isUnset(path, 'after')) continue;
    if (takesDefault && !(yield* takesDefault(path, bench.latestPath(path, 'after') ?? path)))
      continue;
    const way = bench.makeWay(path);
    if (!('holder' in way)) continue;
    const key = path.at(-1) as Key;
    if (getOwn(way.holder, key) === null) setOwn(way.holder, key, clone(value));
    else bench.put(way.holder, key, { value: clone(value) });
  }
}

function replaceComments(bench: Workbench, pattern: Pattern, was: readonly string[]): void {
  if (!Array.isArray(was) || !was.every((text) => typeof text === 'string'))
    throw new Error('replaceComment takes a path and the old words, as one text or several');
  const noteAt = bench.situation.commentAt;
  if (noteAt)
    for (const path of bench.matches(pattern))
      bench.mover.reword(...bench.placeOf(path), { was, noteAt });
}

/** A key with no value is how YAML spells a section with nothing in it. */
function isHollow(bench: Workbench, path: Path): boolean {
  const value = getPath(bench.data, path);
  if (isContainer(value)) return Object.keys(value).length === 0;
  return value === null && (!bench.situation.shape || bench.isUnset(path, 'before'));
}

/** Applies one helper wherever its path matches. */
export function* applyHelper(bench: Workbench, action: Action): Task<void> {
  const pattern = parsePattern(action.path);
  if (pattern.length === 0) throw new Error(`${action.helper} needs the path of a key`);
  if (action.helper === 'needs') return;
  if ('to' in action) relocate(bench, action, action.prune === true);
  else if (action.helper === 'replaceComment') replaceComments(bench, pattern, action.was);
  else if (action.helper === 'setDefault') yield* setDefaults(bench, pattern, action.value);
  else if (action.helper === 'transform') {
    for (const path of bench.matches(pattern)) {
      if (bench.isUnset(path, 'before')) continue;
      const place = bench.placeOf(path);
      const value = yield* settle(action.change(getOwn(...place)), asyncRefusal);
      if (value !== undefined) setOwn(...place, value);
    }
  } else {
    const paths = bench
      .matches(pattern, true)
      .filter((path) => action.helper === 'remove' || isHollow(bench, path));
    if (action.helper === 'remove' && action.reason !== undefined)
      for (const path of paths)
        bench.warn(path, `"${formatPath(path)}" was removed: ${action.reason}`);
    for (const path of paths.reverse()) bench.mover.take(...bench.placeOf(path));
  }
}
