// A schema or `afterRead` may normalise a value, as `.trim()`, a sort or a clamp does. The caller's value is
// written all the same. That is told by trying values, since a function does not say what it does.

import { clone, getPath, groupBy, isContainer, mapValues, withPath } from '../base/data.js';
import { differences } from '../base/differences.js';
import { equal } from '../base/equality.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { evaluateLayers } from '../read/evaluate.js';
import { applyHook } from '../read/hooks.js';
import { branchFor, tryEncode } from '../schema/encode.js';
import { type AppValue, asMapping, type Intent, listAround, withLists } from './app-value.js';
import { patternOf } from './borrowed.js';
import type { Origin } from './origin.js';

/** No schema takes this, so one that gives a value for it has a fallback. */
const NONSENSE = Symbol('nonsense');

/** The input for a value where `origin` is. A part that is not `missed`, and has that value already, keeps its input. */
function inputFor(origin: Origin, value: unknown, missed: PathSet): unknown {
  const { setting } = origin;
  if (!setting || value === undefined) return value;
  if (!missed.touches(pathTo(origin)) && equal(origin.output, value)) return origin.input;
  const isOpened = isContainer(value) && setting.children && setting.shape.conversion !== 'codec';
  return isOpened
    ? mapValues(value, (part, key) => inputFor(origin.child(key), part, missed))
    : (tryEncode(setting.declared, value) ?? value);
}

/** Whether the file can have a value as the caller gave it. A codec may round it, and a union take it for another branch. */
function reachesSchema({ setting }: Origin, value: unknown): boolean {
  if (!setting || value === undefined) return true;
  const { declared, shape } = setting;
  if (declared.kind === 'union' && branchFor(declared, value).core !== shape.core) return false;
  if (shape.conversion !== 'codec' || shape.field) return true;
  const input = tryEncode(shape, value);
  const parsed = shape.tryParse(input);
  return equal(input, value) || (parsed?.success === true && equal(parsed.data, value));
}

/**
 * Those of some paths, none of which reads back as asked, that are not merely normalised. A normalised value is
 * what the schema and the hooks make of the caller's, comes out the same when it is written in its turn, and is
 * no fallback for a value that they refuse.
 */
export function* notNormalised(
  definition: Definition,
  intent: Intent,
  after: AppValue,
  paths: Path[],
): Task<Path[]> {
  const { origin } = after;
  if (paths.length === 0) return paths;
  const found = withLists(after.shown);
  const missed = new PathSet(paths);
  const groups = [...groupBy(paths, (path) => formatPath(listAround(path))).values()];
  const regions = groups.map(([path]) => listAround(path as Path));

  /** What the app would be given for an input. There is nothing if the key at `path` is refused. */
  function* read(input: unknown, path?: Path): Task<unknown> {
    try {
      const layers = [{ source: 'override', data: input } as const];
      const evaluation = yield* evaluateLayers(definition, layers, undefined, { asTyped: true });
      const errors = evaluation.findings.filter(({ severity }) => severity === 'error');
      if (path && new PathSet(errors.map((error) => error.path)).touches(path)) return undefined;
      return withLists((yield* intent.appValue(evaluation)).shown);
    } catch {
      // The app's own functions need not cope with a value that no file has given them.
      return undefined;
    }
  }
  const readBack = (value: unknown): Task<unknown> =>
    read(
      regions.reduce(
        (input, path) =>
          withPath(input, path, inputFor(origin.at(path), getPath(value, path), missed)),
        origin.input,
      ),
    );

  const made = yield* readBack(intent.next);
  const isMade = (group: Path[]): boolean => {
    const region = listAround(group[0] as Path);
    // A default in a list may differ at each read.
    return differences(getPath(made, region), getPath(found, region))
      .map((path) => [...region, ...path])
      .every((path) => !missed.touches(path) && !origin.at(path).isSet);
  };
  if (made === undefined || !groups.some(isMade)) return paths;
  const hook = intent.next === intent.asked ? undefined : definition.options.beforeWrite;
  const again = yield* readBack(
    asMapping(yield* applyHook(hook, after.instance ?? clone(after.shown))),
  );
  const fallbacks = new Map<string, unknown>();

  function* isNormalised(path: Path): Task<boolean> {
    const { way } = origin.at(path);
    const value = getPath(found, path);
    if (
      !way.every((each, depth) => reachesSchema(each, getPath(intent.next, path.slice(0, depth))))
    )
      return false;
    if (again === undefined || !equal(getPath(again, path), value)) return false;
    // Only zod tells which of its parts have a `.catch()`.
    const mayFallBack = way.some(
      ({ setting }) =>
        !setting?.shape.validator || setting.declared.lenient || setting.shape.lenient,
    );
    if (!mayFallBack) return true;
    const name = patternOf(path);
    if (!fallbacks.has(name))
      fallbacks.set(name, getPath(yield* read(withPath(origin.input, path, NONSENSE), path), path));
    return fallbacks.get(name) === undefined || !equal(fallbacks.get(name), value);
  }

  const wrong: Path[] = [];
  for (const group of groups) {
    let isRight = isMade(group);
    for (const path of group) isRight &&= yield* isNormalised(path);
    if (!isRight) for (const path of group) wrong.push(path);
  }
  return wrong;
}
