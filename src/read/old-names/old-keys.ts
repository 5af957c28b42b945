import { distinctBy, entriesOf, getPath, groupBy, isMapping } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import type { Issue } from '../../base/errors.js';
import { formatPath, type Path, type Pattern, pathTo } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { type Resolution, resolve } from '../../layers/resolve.js';
import type { Cell, Finding, Layer } from '../../layers/setting.js';
import { fillIn, isUnder } from '../../migrate/helpers/patterns.js';
import { fateInWords, fateOf, type OldName, oldNamesOf } from '../../migrate/history/old-names.js';
import { unseenChangeOf, unseenInWords } from '../../migrate/history/unseen-changes.js';
import { refusal } from '../key-errors.js';
import { carryValue } from './carry-value.js';
import { moveOldKeys, type OldKey } from './move-keys.js';

/** The paths at and under a value that a pattern matches. */
function matchesIn(value: unknown, path: Path, pattern: Pattern): Path[] {
  if (!isUnder(path, pattern.slice(0, path.length)) || pattern.length < path.length) return [];
  if (pattern.length === path.length) return [path];
  // An item cannot move without its list, so the list goes first.
  return isMapping(value)
    ? entriesOf(value).flatMap(([key, inner]) => matchesIn(inner, [...path, key], pattern))
    : [];
}

/** The old keys in an unknown one. One that holds others waits until those have moved. */
function oldKeysIn(finding: Finding, names: readonly OldName[], { shape }: Definition): OldKey[] {
  const { cell } = finding;
  if (!finding.unknown || !cell) return [];
  const at = pathTo(cell);
  const found = names.flatMap((name) =>
    name.patterns.flatMap((pattern) =>
      matchesIn(cell.value, at, pattern).flatMap((path): OldKey[] => {
        const former = fillIn(name.patterns[0], pattern, path);
        const fate = fateOf(name, former, shape);
        const unseen = fate && 'to' in fate ? unseenChangeOf(name, former) : undefined;
        return fate ? [{ name, path, former, fate, unseen, finding }] : [];
      }),
    ),
  );
  const newest = distinctBy(found, ({ path }) => formatPath(path));
  const moving = newest.filter(({ fate }) => 'to' in fate);
  const holders = new Set(
    moving.flatMap(({ path }) => path.map((_, i) => formatPath(path.slice(0, i)))),
  );
  return newest.filter(({ path }) => !holders.has(formatPath(path)));
}

/** The old keys in a value of the wrong form for its key, as `model: m` is once it has moved to `model.name`. */
function oldKeysAt(cell: Cell, names: readonly OldName[], definition: Definition): OldKey[] {
  const severity = definition.unknownKeys === 'error' ? 'error' : 'warning';
  const path = pathTo(cell);
  const finding: Finding = { severity, path, message: '', cell, points: 'key', unknown: true };
  return oldKeysIn(finding, names, definition).filter(
    (oldKey) => 'to' in oldKey.fate && !equal(oldKey.fate.to, oldKey.path),
  );
}

/** A section may have been renamed, and a key in it before that. Each round undoes one such level. */
const MOST_ROUNDS = 10;

/** Layers whose old keys have gone to their new places, and what those layers come to. */
export function* adoptOldKeys(
  definition: Definition,
  given: readonly Layer[],
  first: Resolution,
  repairs = false,
): Task<{ layers: readonly Layer[]; resolution: Resolution; issues: Issue[] }> {
  const names = yield* oldNamesOf(definition.steps);
  let [layers, resolution] = [given, first];
  const issues: Issue[] = [];
  for (let round = 0; ; round++) {
    const oldKeys = [
      ...resolution.findings.flatMap((finding) => oldKeysIn(finding, names, definition)),
      // Only once, since the value may be as wrong in its new place.
      ...(round > 0 ? [] : first.misshapen).flatMap((cell) => oldKeysAt(cell, names, definition)),
    ];
    const moving = oldKeys.filter(({ fate, unseen }) => 'to' in fate && !unseen?.isLikely);
    if (moving.length === 0 || round === MOST_ROUNDS) {
      for (const { finding, path, fate, unseen } of oldKeys) {
        const key = `"${formatPath(path)}"`;
        const isOwn = path.length === finding.path.length;
        finding.message = isOwn
          ? `unknown key ${key}. ${fateInWords('It', fate)}`
          : `${finding.message}. ${fateInWords(key, fate)}`;
        if (!unseen) continue;
        finding.message += `. ${unseenInWords(unseen, false)}`;
        finding.isUnconverted = true;
      }
      return { layers, resolution, issues };
    }
    const rank = new Map(names.map((name, index) => [name, index]));
    moving.sort((a, b) => (rank.get(a.name) ?? 0) - (rank.get(b.name) ?? 0));
    for (const [layer, own] of groupBy(moving, ({ finding }) => finding.cell?.layer as Layer)) {
      const moved = yield* moveOldKeys(
        definition,
        layer,
        own,
        repairs && layer.file === definition.file.path,
      );
      layers = layers.map((each) => (each === layer ? moved.layer : each));
      for (const issue of moved.issues) issues.push(issue);
    }
    resolution = resolve(definition.shape, layers, definition);
  }
}

/** The old name that a whole path starts with, and the path as it was then. */
export function oldNameAt(
  names: readonly OldName[],
  path: Path,
): { name: OldName; former: Path } | undefined {
  const found = names.flatMap((name) =>
    name.patterns.flatMap((pattern) =>
      isUnder(path, pattern)
        ? {
            name,
            length: pattern.length,
            former: [...fillIn(name.patterns[0], pattern, path), ...path.slice(pattern.length)],
          }
        : [],
    ),
  );
  return found.sort((a, b) => b.length - a.length)[0];
}

/** Where an old key that a caller has named leads. */
export interface Followed {
  path: Path;
  value: unknown;
  warning: Issue;
  /** The part of the warning which says that the value is not converted. */
  caveat: string | undefined;
}

/**
 * For a key that a caller has named and the schema lacks: the key that it is now, with a warning. A value is
 * taken through the transforms on the way; `isText` says that it is from a command line. A removed key is an error.
 * So is a value that cannot be surely converted, unless it `isFleeting`, as a flag's is, and no step names its key.
 */
export function* followOldKey(
  definition: Definition,
  path: Path,
  given?: { value: unknown; isText?: boolean; isFleeting?: boolean },
): Task<Followed | undefined> {
  const old = oldNameAt(yield* oldNamesOf(definition.steps), path);
  const fate = old && fateOf(old.name, old.former, definition.shape);
  if (!fate) return undefined;
  const unseen = given && 'to' in fate ? unseenChangeOf(old.name, old.former) : undefined;
  const isUsed = !unseen || (given?.isFleeting === true && !unseen.isLikely);
  const caveat = unseen && unseenInWords(unseen, isUsed);
  const message =
    fateInWords(`the key "${formatPath(path)}"`, fate) + (caveat ? `. ${caveat}` : '');
  if (!('to' in fate) || !isUsed) throw refusal(definition.file.path, path, message);
  const data = given && (yield* carryValue(definition, old.name, old.former, given));
  return {
    path: fate.to,
    caveat,
    value: getPath(data, fate.to),
    warning: { severity: 'warning', path: formatPath(path), message, source: 'override' },
  };
}
