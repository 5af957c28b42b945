import { clone, getOwn, getPath, isInstance, isMapping } from '../base/data.js';
import { parseTime } from '../base/dates.js';
import { differences } from '../base/differences.js';
import { equal } from '../base/equality.js';
import { formatPath, type Key, type Path, pathTo, startsWith } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import { type Alignment, alignItems } from '../edit/align.js';
import { Fingerprints } from '../edit/fingerprint.js';
import { resolvePath } from '../file/places.js';
import { rootAt } from '../layers/prepare.js';
import type { Layer } from '../layers/setting.js';
import { applyHook } from '../read/hooks.js';
import { tryEncode } from '../schema/encode.js';
import { type AppValue, asMapping, type Intent, withLists } from './app-value.js';
import { isFromElsewhere } from './borrowed.js';
import { notNormalised } from './normalised.js';
import { layerName, type Origin } from './origin.js';
import { type Destination, type KeyNote, ONE_WAY } from './target.js';

/** The keys that do not read back as they were asked for. */
export interface Mismatches {
  /** Those that stop a write, and those that are only told. */
  misses: KeyNote[];
  notes: KeyNote[];
  /** Those of the notes that are about a key which the schema does not have. */
  unknown: Path[];
}

/** Whether a key always has a value, so that leaving it out can only ask for its default. */
function isNeverAbsent({ setting, parent, key }: Origin): boolean {
  if (!setting || !parent?.setting?.shape.fields.has(String(key))) return false;
  return setting.declared.fallback !== undefined || !setting.declared.optional;
}

/** Whether the schema has no such key. */
function isUndeclared({ parent, key }: Origin): boolean {
  const shape = parent?.setting?.shape;
  if (!shape) return parent !== undefined && isUndeclared(parent);
  return shape.kind === 'object' && !shape.child(key);
}

function meansTheSame(root: string, origin: Origin, wanted: unknown, found: unknown): boolean {
  const { setting, top, parent } = origin;
  if (wanted === undefined) {
    if (found === null && Array.isArray(parent?.input)) return true;
    if (!top)
      return origin.children.every((child) => meansTheSame(root, child, undefined, undefined));
    return !origin.isSet && isNeverAbsent(origin);
  }
  const { field, conversion } = setting?.shape ?? {};
  if (!setting || conversion !== 'codec') return false;
  if (typeof wanted === 'string') {
    if (field?.kind === 'time') return parseTime(wanted) === found;
    const base = resolvePath(field?.root ?? '.', rootAt(setting, root));
    return field?.kind === 'path' && resolvePath(wanted, base) === found;
  }
  // Two instances with private state can be compared only by what they are written as.
  if (!isInstance(wanted) || (wanted instanceof Date && field?.kind !== 'date')) return false;
  // That also makes a day of a moment in `field.date()`.
  const input = tryEncode(setting.shape, wanted);
  return input !== undefined && equal(input, tryEncode(setting.shape, found));
}

function haveSameHolders({ parent: a }: Origin, { parent: b }: Origin): boolean {
  if (!a || !b) return true;
  const isSameKind = isMapping(a.input) === isMapping(b.input);
  return isSameKind && a.setting?.shape.core === b.setting?.shape.core && haveSameHolders(a, b);
}

/** Whether the files besides the written one are others, as after a change to the key that names presets. */
function hasOtherFiles({ file }: Destination, before: AppValue, after: AppValue): boolean {
  const [a, b] = [before, after].map(({ origin }) =>
    origin.cells.map(({ layer }) => layer.file).filter((each) => each && each !== file.file),
  );
  return !equal(a, b);
}

/** Tells the keys that the app has left alone, and that may have another value all the same. */
class Followers {
  private readonly prints = new Fingerprints();
  private readonly alignments = new Map<unknown, Alignment>();

  constructor(
    private readonly before: AppValue,
    private readonly asked: unknown,
    /** Where other values may come into force: the file's own that were passed over, or those of new presets. */
    private readonly loose: PathSet,
  ) {}

  /** The path that a key had before the app moved the items around it, unless it has changed or is in a new item. */
  private formerOf(path: Path): { former: Path; isShifted: boolean } | undefined {
    const former: Key[] = [];
    let isShifted = false;
    let [old, now] = [this.before.shown, this.asked];
    for (const key of path) {
      if (Array.isArray(old) && Array.isArray(now) && !this.alignments.has(now))
        this.alignments.set(now, alignItems(old, now, this.prints));
      const oldKey = this.alignments.has(now) ? this.alignments.get(now)?.[key as number] : key;
      if (oldKey === undefined) return undefined;
      former.push(oldKey);
      isShifted ||=
        oldKey !== key ||
        (Array.isArray(old) && old.length !== (now as unknown[] | undefined)?.length);
      [old, now] = [getOwn(old, oldKey), getOwn(now, key)];
    }
    return equal(old, now) ? { former, isShifted } : undefined;
  }

  /** Whether a key only follows what has changed: it is computed from that, or has come into force by it. */
  has(path: Path, after: AppValue): boolean {
    const { former, isShifted } = this.formerOf(path) ?? {};
    if (!former) return false;
    if (this.loose.covers(former)) return true;
    const [old, now] = [this.before.origin.at(former), after.origin.at(path)];
    // `afterRead` may have sorted a list, and then another item than the one that was meant has come or gone.
    if (equal(getPath(this.before.value, former), getPath(after.value, path)))
      return !(isShifted && now.isSet);
    if (!haveSameHolders(old, now) || (old.input === undefined) !== (now.input === undefined))
      return false;
    const isComputed = now.way.some(({ setting }) => setting?.shape.conversion === 'one-way');
    if (old.isSet || now.isSet) return isComputed && equal(old.input, now.input);
    // One default may differ each time. That of another section is another value, which the app has not asked for.
    const [was, is] = [old, now].map(({ top }) => top && pathTo(top).length);
    return was === is;
  }
}

/** The paths at which a config is not what was asked for, and nothing explains that. */
function* unexplained(to: Destination, intent: Intent, after: AppValue): Task<Path[]> {
  const { before, within } = intent;
  const { origin } = after;
  const [asked, next, value, shown, oldValue, oldShown] = [
    intent.asked,
    intent.next,
    after.value,
    after.shown,
    before.value,
    before.shown,
  ].map(withLists);
  const missesIn = (wanted: unknown, found: unknown): Path[] =>
    differences(getPath(wanted, within), getPath(found, within))
      .map((path) => [...within, ...path])
      .filter(
        (path) =>
          !meansTheSame(to.root, origin.at(path), getPath(wanted, path), getPath(found, path)),
      );
  const followers = new Followers(
    { ...before, value: oldValue, shown: oldShown },
    asked,
    new PathSet(hasOtherFiles(to, before, after) ? [[]] : intent.passedOver),
  );
  const exempt = new PathSet(intent.exempt);
  // A union can read a list as the set of another branch, which the comparison of their items does not show.
  const asSets = differences(intent.asked, after.shown).filter(
    (path) =>
      startsWith(path, within) &&
      Array.isArray(getPath(intent.asked, path)) &&
      getPath(after.shown, path) instanceof Set &&
      origin.at(path).setting?.declared.kind === 'union',
  );
  let paths = [...missesIn(asked, shown), ...asSets].filter(
    (path) => !exempt.covers(path) && !followers.has(path, { origin, value, shown }),
  );
  const { afterRead, beforeWrite } = to.definition.options;
  if (paths.length > 0 && intent.next !== intent.asked) {
    // `beforeWrite` may hold a value to a limit. Then what is read must be its value, or lead to that again.
    const hooked = new PathSet(differences(asked, next));
    const again = afterRead
      ? withLists(asMapping(yield* applyHook(beforeWrite, after.instance ?? clone(after.shown))))
      : shown;
    const [unwritten, unread, unsteady] = [value, shown, again].map(
      (each) => new PathSet(missesIn(next, each)),
    ) as [PathSet, PathSet, PathSet];
    paths = paths.filter(
      (path) =>
        !hooked.touches(path) ||
        unwritten.touches(path) ||
        (unread.touches(path) && unsteady.touches(path)),
    );
  }
  const declared = paths.filter((path) => !isUndeclared(origin.at(path)));
  return [
    ...paths.filter((path) => isUndeclared(origin.at(path))),
    ...(yield* notNormalised(to.definition, intent, after, declared)),
  ];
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
function hiderNear(origin: Origin | undefined, above: readonly Layer[]): Layer | undefined {
  return origin && (hiderOf(origin, above) ?? hiderNear(origin.parent, above));
}

/** The words for a key that a higher layer hides. */
export function hiddenBy(layer: Layer): string {
  return `it is written to the file, but ${layerName(layer)} overrides it`;
}

function reasonFor(to: Destination, old: Origin, origin: Origin, wanted: unknown): string {
  const { definition } = to;
  const layer = origin.top?.layer;
  if (definition.versioned && formatPath(pathTo(origin)) === definition.versionKey)
    return 'only a migration changes the version';
  if (wanted === undefined && layer)
    return `${layerName(layer)} sets it, so the file cannot remove it`;
  if (origin.setting?.shape.conversion === 'one-way') return ONE_WAY;
  if (old.top && !origin.isSet && isFromElsewhere(old, to))
    return `that would copy into the file the value that it has from ${layerName(old.top.layer)}`;
  return 'it would read back as another value, since the schema or a hook changes it. For a value that has another form in the file, use z.codec';
}

/**
 * Compares what a changed file gives with what was asked for. `unhidden` gives the config with the file on top
 * of all the layers: a key that is right there has been written, and is only hidden.
 */
export function* compare(
  to: Destination,
  intent: Intent,
  after: AppValue,
  unhidden: () => Task<AppValue | undefined>,
): Task<Mismatches> {
  const { misses, notes, unknown }: Mismatches = { misses: [], notes: [], unknown: [] };
  const paths = yield* unexplained(to, intent, after);
  const onTop = paths.length > 0 ? yield* unhidden() : undefined;
  const stillWrong = new PathSet(onTop ? yield* unexplained(to, intent, onTop) : paths);
  const asked = paths.length > 0 ? withLists(intent.asked) : undefined;
  for (const path of paths) {
    const origin = after.origin.at(path);
    const wanted = getPath(asked, path);
    const hider = !stillWrong.touches(path)
      ? hiderNear(origin, to.above)
      : (wanted === undefined || !onTop) && hiderOf(origin, to.above);
    if (hider) notes.push({ path, why: hiddenBy(hider) });
    else if (isUndeclared(origin) && wanted !== undefined) {
      unknown.push(path);
      if (to.definition.unknownKeys !== 'ignore')
        notes.push({ path, why: `unknown key "${formatPath(path)}", so it is not written` });
    } else {
      const isReset = wanted === undefined && isNeverAbsent(origin);
      const why = reasonFor(to, intent.before.origin.at(path), origin, wanted);
      (isReset ? notes : misses).push({ path, why });
    }
  }
  return { misses, notes, unknown };
}
