// A schema or `afterRead` may normalise a value, as `.trim()`, a sort or a clamp does. The caller's value is
// written all the same. That is told by trying values, since a function does not say what it does.

import { clone, getPath, groupBy, isContainer, mapValues, setOwn, withPath } from '../base/data.js';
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

/** Whether the file can have a value as the caller gave it. A codec may round it, a union take it for another branch, and a default fill its place. */
function reachesSchema({ setting, top }: Origin, value: unknown): boolean {
  if (value === undefined) return top?.layer.source !== 'default';
  if (!setting) return true;
  const { declared, shape } = setting;
  if (declared.kind === 'union' && branchFor(declared, value).core !== shape.core) return false;
  if (shape.conversion !== 'codec' || shape.field) return true;
  const input = tryEncode(shape, value);
  const parsed = shape.tryParse(input);
  return equal(input, value) || (parsed?.success === true && equal(parsed.data, value));
}

/** Tries values on the schema and the hooks, in place of those of a config that has been read back. */
class Probe {
  private readonly missed: PathSet;
  /** By shape and by the path inside it, so that a thousand entries cost one try. */
  private readonly fallbacks = new Map<unknown, Map<string, { value: unknown } | undefined>>();

  constructor(
    private readonly definition: Definition,
    private readonly intent: Intent,
    private readonly origin: Origin,
    private readonly regions: readonly Path[],
    paths: readonly Path[],
  ) {
    this.missed = new PathSet(paths);
  }

  private *read(input: unknown): Task<{ app: AppValue; errors: number } | undefined> {
    try {
      const layers = [{ source: 'override', data: input } as const];
      const result = yield* evaluateLayers(this.definition, layers, undefined, { asTyped: true });
      const errors = result.findings.filter(({ severity }) => severity === 'error').length;
      return { app: yield* this.intent.appValue(result), errors };
    } catch {
      // The app's own functions need not cope with a value that no file has given them.
      return undefined;
    }
  }

  /** What the app would be given if the file had the regions just as a config has them. */
  *roundTrip(config: unknown): Task<unknown> {
    const { origin, regions, missed } = this;
    let input = clone(origin.input);
    for (const path of regions) {
      const part = inputFor(origin.at(path), getPath(config, path), missed);
      const [holder, key] = [getPath(input, path.slice(0, -1)), path.at(-1)];
      // A copy for each of a record's thousands of entries would take seconds.
      if (isContainer(holder) && key !== undefined) setOwn(holder, key, part);
      else input = withPath(input, path, part);
    }
    return withLists((yield* this.read(input))?.app.shown);
  }

  /** The value that the schema gives a key whatever the file has, as `.catch()` does, if it gives one. */
  *fallbackAt(path: Path): Task<{ value: unknown } | undefined> {
    const { origin } = this;
    const settled = origin.at(path).way.filter(({ setting }) => setting);
    const [shape, rest] = [
      settled.at(-1)?.setting?.declared,
      patternOf(path.slice(settled.length - 1)),
    ];
    const known = this.fallbacks.get(shape) ?? new Map<string, { value: unknown } | undefined>();
    if (!known.has(rest)) {
      const tried = yield* this.read(withPath(origin.input, path, NONSENSE));
      // Other keys may be invalid in any case.
      const isTaken =
        tried?.errors === 0 || (tried && tried.errors === (yield* this.read(origin.input))?.errors);
      // Behind a pipe, nonsense would not get as far as the `.catch()`.
      const behind =
        rest === '' ? shape?.later.find(({ lenient }) => lenient)?.tryParse(NONSENSE) : undefined;
      const value = behind?.success ? behind.data : getPath(withLists(tried?.app.value), path);
      const fallback = isTaken || behind?.success ? { value } : undefined;
      this.fallbacks.set(shape, known.set(rest, fallback));
    }
    return known.get(rest);
  }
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
  if (paths.length === 0) return paths;
  const { origin } = after;
  const [next, value, found] = [intent.next, after.value, after.shown].map(withLists);
  const groups = [...groupBy(paths, (path) => formatPath(listAround(path))).values()];
  const regions = groups.map(([path]) => listAround(path as Path));
  const probe = new Probe(definition, intent, origin, regions, paths);
  const made = yield* probe.roundTrip(intent.next);
  const hook = intent.next === intent.asked ? undefined : definition.options.beforeWrite;
  const again = yield* probe.roundTrip(
    asMapping(yield* applyHook(hook, after.instance ?? clone(after.shown))),
  );
  if (made === undefined || again === undefined) return paths;

  function* isNormalised(region: Path, group: Path[]): Task<boolean> {
    const missed = new PathSet(group);
    // A default in a list may differ at each read.
    const isMade = differences(getPath(made, region), getPath(found, region))
      .map((path) => [...region, ...path])
      .every((path) => !missed.touches(path) && !origin.at(path).isSet);
    if (!isMade) return false;
    for (const path of group) {
      const isWritten = origin
        .at(path)
        .way.every((each, depth) =>
          reachesSchema(each, getPath(intent.next, path.slice(0, depth))),
        );
      if (!isWritten || !equal(getPath(again, path), getPath(found, path))) return false;
      const output = getPath(value, path);
      const fallback = equal(output, getPath(next, path))
        ? undefined
        : yield* probe.fallbackAt(path);
      if (fallback && equal(fallback.value, output)) return false;
    }
    return true;
  }

  const wrong: Path[][] = [];
  for (const [index, group] of groups.entries())
    if (!(yield* isNormalised(regions[index] as Path, group))) wrong.push(group);
  return wrong.flat();
}
