import { getOwn, groupBy, isContainer, isMapping } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { fold, isSameName } from '../../base/key-names.js';
import {
  formatPath,
  type Key,
  type KeyPath,
  type Path,
  parsePattern,
  pathTo,
} from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Before } from '../../edit/before.js';
import { type EditNode, freshNode, type Place } from '../../edit/edit-node.js';
import { findNodes, nodeAt } from '../../edit/find-node.js';
import { TreeEditor } from '../../edit/tree-editor.js';
import { declaredNames } from '../../schema/declared-keys.js';
import { shapesAt } from '../../schema/navigate.js';
import { hasAliases, type Shape } from '../../schema/shape.js';
import { helpersIn, nameChangesIn } from '../history/name-changes.js';
import { type Attempt, type Runner, valuesRead } from './runner.js';

// A step sees what its `reads` leaves out as it was typed. This finds where that may have fooled it.

/** Another way to read a key or its value. With neither `key` nor `value`, it is absent. */
interface OtherReading {
  path: Path;
  node: EditNode;
  key?: string;
  value?: unknown;
}

type Alternative = Pick<OtherReading, 'key' | 'value'>;

function otherValue({ reader }: Runner, node: EditNode): Alternative | undefined {
  if (node.value === null) return {};
  const value =
    typeof node.value === 'string' ? reader.unquote(node.value) : reader.oddSpelling(node);
  return value === undefined ? undefined : { value };
}

const declared = new WeakMap<Shape, Map<string, string[]>>();

/** The names of a schema's keys, by their folded form. */
function namesIn(shape: Shape): Map<string, string[]> {
  let names = declared.get(shape);
  if (!names) {
    names = groupBy(declaredNames(shape), fold);
    declared.set(shape, names);
  }
  return names;
}

/** The keys of the same section that a key is an alias of. */
function aliasedBy(runner: Runner, old: Before): string[] {
  const isAlias = (alias: KeyPath): boolean => isSameName(String(alias), old.key);
  return runner
    .shapesAt(pathTo(old).slice(0, -1))
    .flatMap(({ fields }) => [...fields])
    .flatMap(([name, { meta }]) => (meta.aliases?.some(isAlias) ? name : []));
}

/** The names that the helpers of this step and of later ones have for keys, by their folded form. */
function namesInHelpers({ change, situation }: Runner): Map<string, string[]> {
  const own = helpersIn(change).map(({ path }) => parsePattern(path));
  const changes = [...nameChangesIn(change), ...(situation.later ?? [])];
  const names = [...own, ...changes.flatMap(({ from, to = [] }) => [from, to])].flat();
  return groupBy(new Set(names.filter((name) => typeof name === 'string')), fold);
}

/**
 * For each key, the other spelling or name that the step may have looked for: the schema's or a helper's.
 * One that only a function knows cannot be observed, and is for `verify` to find.
 */
function otherKeys(runner: Runner, { edit }: Attempt): (old: Before) => string | undefined {
  const { shape } = runner.situation;
  const helpers = namesInHelpers(runner);
  return (old) => {
    const { key } = old;
    if (typeof key !== 'string' || !shape) return undefined;
    const known = namesIn(shape).get(fold(key)) ?? [];
    const named = helpers.get(fold(key)) ?? [];
    if (known.includes(key) || named.includes(key)) return undefined;
    const isAliased = known.length === 0 && hasAliases(shape);
    const name = known[0] ?? named[0] ?? (isAliased ? aliasedBy(runner, old)[0] : undefined);
    // A step that has read a key and then taken it away has found it.
    const isFound = name && old.readAt > 0 && !(edit && nodeAt(edit.root, pathTo(old)));
    return isFound ? undefined : name;
  };
}

function candidatesIn(runner: Runner, first: Attempt): OtherReading[] {
  const readings = new Map<Place | undefined, Alternative[]>();
  const add = ({ node: { from } }: Before, reading: Alternative | undefined): void => {
    if (from && reading) readings.set(from, [...(readings.get(from) ?? []), reading]);
  };
  for (const old of valuesRead(first)) if (old.node.intact) add(old, otherValue(runner, old.node));
  const otherKey = otherKeys(runner, first);
  for (const { identities } of first.drafts) {
    for (const holder of identities.values()) {
      for (const old of isMapping(holder.value) ? holder.children : []) {
        const key = otherKey(old);
        if (key !== undefined && getOwn(holder.value, key) === undefined) add(old, { key });
      }
    }
  }
  const within = (node: EditNode, path: Path): OtherReading[] =>
    findNodes(node, (each) => each !== node && readings.has(each.from), path).flatMap((found) => [
      ...(readings.get(found.node.from) ?? []).map((reading) => ({ ...found, ...reading })),
      ...within(found.node, found.path),
    ]);
  const isSettled = ({ path, node, key }: OtherReading): boolean => {
    const { reads } = runner.situation;
    if (reads && shapesAt(reads, path).some(({ kind }) => kind !== 'any')) return true;
    // Where any key is allowed, another spelling is another key.
    if (key !== undefined)
      return runner.shapesAt(path.slice(0, -1)).some(({ kind, rest }) => kind === 'any' || rest);
    return runner
      .shapesAt(path)
      .some(({ kind, nullable }) =>
        node.value === null
          ? nullable && kind !== 'any'
          : kind === 'number' && typeof node.value === kind,
      );
  };
  const isItem = ({ path, node }: OtherReading): boolean =>
    node.value === null && typeof path.at(-1) === 'number';
  return readings.size === 0
    ? []
    : within(runner.input.root, []).filter(
        (candidate) => !isItem(candidate) && !isSettled(candidate),
      );
}

/** Where two results differ by more than the ambiguous keys and values themselves. */
function disagreements(
  typed: unknown,
  other: unknown,
  candidates: readonly OtherReading[],
): Path[] {
  const twins = groupBy(candidates, ({ node }) => node.value);
  const renamed = new Map(candidates.map(({ node, key }) => [fold(String(node.key)), key]));
  const nameOf = (key: string): string => fold(renamed.get(fold(key)) ?? key);
  const folded = (value: unknown): Map<Key, unknown> =>
    Array.isArray(value)
      ? new Map(value.entries())
      : new Map(Object.entries(value ?? {}).map(([key, each]) => [nameOf(key), each]));
  const compare = (a: unknown, b: unknown, path: Path): Path[] => {
    if (equal(a ?? undefined, b ?? undefined) || twins.get(a)?.some(({ value }) => value === b))
      return [];
    if (![a, b].every((each) => each === undefined || each === null || isContainer(each)))
      return [path];
    const [left, right] = [folded(a), folded(b)];
    const spelled = new Map<Key, Key>(Object.keys(a ?? {}).map((key) => [nameOf(key), key]));
    return [...new Set([...left.keys(), ...right.keys()])].flatMap((key) =>
      compare(left.get(key), right.get(key), [...path, spelled.get(key) ?? key]),
    );
  };
  return compare(typed, other, []);
}

/** How many candidates are tried apart. More than that share their runs, so that these do not grow with the file. */
const MOST_GROUPS = 8;

function inGroups(candidates: readonly OtherReading[]): OtherReading[][] {
  const size = Math.ceil(candidates.length / MOST_GROUPS);
  return Array.from({ length: Math.ceil(candidates.length / size) }, (_, i) =>
    candidates.slice(i * size, (i + 1) * size),
  );
}

function hasRead(attempt: Attempt, { node }: OtherReading): boolean {
  return valuesRead(attempt).some((old) => old.node.from === node.from);
}

function* culpritsAmong(
  runner: Runner,
  first: Attempt,
  candidates: readonly OtherReading[],
): Task<OtherReading[]> {
  const editor = new TreeEditor(runner.input.root);
  for (const { path, key, value } of candidates) {
    editor.update(path, (node) => {
      if (key !== undefined) return { ...node, key };
      return value === undefined ? undefined : freshNode(node.key, value);
    });
  }
  const other = yield* runner.run({ ...runner.input, root: editor.finish() });
  const { edit } = other;
  const [only] = candidates.length === 1 ? candidates : [];
  // A step that reads a key only as it is typed asks for that very spelling.
  if (only?.key !== undefined && hasRead(first, only) && !hasRead(other, only)) return [];
  // A step that fails on the other reading cannot have meant it.
  if (!edit && only) return [];
  const paths = edit ? disagreements(first.edit?.root.value, edit.root.value, candidates) : [[]];
  if (!(yield* runner.isTelling(paths))) return [];
  if (only) return [only];
  const culprits: OtherReading[] = [];
  for (const group of inGroups(candidates))
    if (culprits.length < MOST_WARNINGS)
      culprits.push(...(yield* culpritsAmong(runner, first, group)));
  return culprits;
}

/** Each costs a run of the step, so the search ends after about this many. */
const MOST_WARNINGS = 10;

function wordsFor({ path, node, key, value }: OtherReading): string {
  const name = `"${formatPath(path)}"`;
  if (key !== undefined)
    return `${name} was passed over by a step that looks for "${key}". Check the result`;
  const cause =
    value === undefined
      ? 'is empty, and a step has computed from that as if it were a value'
      : `can be read as text or as ${typeof (typeof value === 'string' ? node.value : value) === 'boolean' ? 'true or false' : 'a number'}, and a step has computed from it as ${typeof node.value === 'string' ? 'text' : 'a number'}`;
  return `${name} ${cause}. Check the result`;
}

/** Warns of each key whose other reading would have given another result. */
export function* warnOfOtherReadings(runner: Runner, first: Attempt): Task<void> {
  const candidates = candidatesIn(runner, first);
  // One key may be ambiguous both ways, and a run can try only one of them.
  for (const kind of groupBy(candidates, ({ key }) => key === undefined).values()) {
    for (const candidate of yield* culpritsAmong(runner, first, kind))
      runner.situation.warn(runner.input, candidate.path, wordsFor(candidate));
  }
}
