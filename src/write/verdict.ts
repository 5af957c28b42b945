import { clone, getPath, isMapping } from '../base/data.js';
import { differences } from '../base/differences.js';
import { formatPath, type Path, pathTo, startsWith } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Layer } from '../layers/setting.js';
import { applyHook } from '../read/hooks.js';
import {
  asMapping,
  Followers,
  isNeverAbsent,
  isUndeclared,
  missesIn,
  type View,
  withLists,
} from './comparison.js';
import type { Loan } from './loans.js';
import { nameOf, type Origin } from './origin.js';
import { ONE_WAY, type Refusal } from './value-writer.js';

/** What a write is to bring about. */
export interface Intent {
  before: View;
  /** The whole config as the app asked for it, and as `beforeWrite` has left that. */
  asked: unknown;
  next: unknown;
  /** Only the keys in here are compared, and none of those in `exempt`. */
  within: Path;
  exempt: readonly Path[];
  /** The loans of earlier reads, which the values may hold. */
  earlier?: readonly Loan[] | undefined;
}

/** The keys that do not read back as they were asked for: those that stop a write, and those that are only told. */
export interface Verdict {
  misses: Refusal[];
  notes: Refusal[];
}

/** The paths at which a view is not what was asked for, and nothing explains that. */
function* unexplained({ options }: Definition, intent: Intent, view: View): Task<Path[]> {
  const { origin } = view;
  const [asked, next, value, shown, oldValue, oldShown] = [
    intent.asked,
    intent.next,
    view.value,
    view.shown,
    intent.before.value,
    intent.before.shown,
  ].map(withLists);
  const followers = new Followers({ ...intent.before, value: oldValue, shown: oldShown }, asked);
  const exempt = new PathSet(intent.exempt);
  // A union can read a list as the set of another branch, which the comparison of their items does not show.
  const asSets = differences(intent.asked, view.shown).filter(
    (path) =>
      Array.isArray(getPath(intent.asked, path)) &&
      getPath(view.shown, path) instanceof Set &&
      origin.at(path).setting?.declared.kind === 'union',
  );
  const paths = [...missesIn(origin, asked, shown), ...asSets].filter(
    (path) =>
      (startsWith(path, intent.within) || startsWith(intent.within, path)) &&
      !exempt.covers(path) &&
      !followers.has(path, { origin, value, shown }),
  );
  if (paths.length === 0 || intent.next === intent.asked) return paths;
  // `beforeWrite` may hold a value to a limit. Then what is read must be its value, or lead to that again.
  const hooked = new PathSet(differences(asked, next));
  const again = options.afterRead
    ? withLists(
        asMapping(yield* applyHook(options.beforeWrite, view.instance ?? clone(view.shown))),
      )
    : shown;
  const [unwritten, unread, unsteady] = [value, shown, again].map(
    (each) => new PathSet(missesIn(origin, next, each)),
  ) as [PathSet, PathSet, PathSet];
  return paths.filter(
    (path) =>
      !hooked.touches(path) ||
      unwritten.touches(path) ||
      (unread.touches(path) && unsteady.touches(path)),
  );
}

/** The higher layer that gives a value, or the list or the text that it lies in. */
function hiderOf(origin: Origin | undefined, above: readonly Layer[]): Layer | undefined {
  const layer = origin?.top?.layer;
  if (layer && above.includes(layer)) return layer;
  return origin?.parent && !isMapping(origin.parent.input)
    ? hiderOf(origin.parent, above)
    : undefined;
}

/** The higher layer that has a say in the nearest section around a key, such as by picking its branch. */
function meddlerOf(origin: Origin | undefined, above: readonly Layer[]): Layer | undefined {
  return origin && (hiderOf(origin, above) ?? meddlerOf(origin.parent, above));
}

/** The words for a key that a higher layer hides. */
export function hiddenBy(layer: Layer): string {
  return `it is written to the file, but ${nameOf(layer)} overrides it`;
}

function reasonFor(origin: Origin, wanted: unknown): string {
  const layer = origin.top?.layer;
  if (wanted === undefined && layer)
    return `${nameOf(layer)} sets it, so the file cannot remove it`;
  if (origin.setting?.shape.conversion === 'one-way') return ONE_WAY;
  return 'it would read back as another value, since the schema or a hook changes it. For a value that has another form in the file, use z.codec';
}

/**
 * Compares what a changed file gives with what was asked for. `unhidden` is the view with the file on top
 * of all the layers: a key that is right there has been written, and is only hidden.
 */
export function* judge(
  definition: Definition,
  intent: Intent,
  view: View,
  above: readonly Layer[],
  unhidden: () => Task<View | undefined>,
): Task<Verdict> {
  const verdict: Verdict = { misses: [], notes: [] };
  const paths = yield* unexplained(definition, intent, view);
  const onTop = paths.length > 0 ? yield* unhidden() : undefined;
  const stillWrong = new PathSet(onTop ? yield* unexplained(definition, intent, onTop) : paths);
  const asked = paths.length > 0 ? withLists(intent.asked) : undefined;
  for (const path of paths) {
    const origin = view.origin.at(path);
    const wanted = getPath(asked, path);
    const hider = !stillWrong.touches(path)
      ? meddlerOf(origin, above)
      : (wanted === undefined || !onTop) && hiderOf(origin, above);
    if (hider) verdict.notes.push({ path, why: hiddenBy(hider) });
    else if (isUndeclared(origin) && wanted !== undefined) {
      if (definition.unknownKeys !== 'ignore')
        verdict.notes.push({
          path,
          why: `unknown key "${formatPath(pathTo(origin))}", so it is not written`,
        });
    } else {
      const isReset = wanted === undefined && isNeverAbsent(origin);
      const isVersion = definition.versioned && formatPath(path) === definition.versionKey;
      const why = isVersion ? 'only a migration changes the version' : reasonFor(origin, wanted);
      (isReset ? verdict.notes : verdict.misses).push({ path, why });
    }
  }
  return verdict;
}
