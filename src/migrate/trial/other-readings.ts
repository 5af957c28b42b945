import { getOwn, groupBy, isContainer, isMapping } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { fold } from '../../base/key-names.js';
import { formatPath, type Key, type KeyPath, type Path, pathTo } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Before } from '../../edit/draft.js';
import { type EditNode, freshNode, type Place } from '../../edit/edit-node.js';
import { declaredNames } from '../../schema/declared-keys.js';
import { hasAliases, type Shape } from '../../schema/shape.js';
import { shapesAt } from '../history/name-changes.js';
import { findNodes, rebuildAt } from '../rebuild.js';
import { type Attempt, inGroups, type Trial, valuesRead } from './trial.js';

// A step sees what its `reads` leaves out as it was typed. This finds where that may have fooled it.

/** Another way to read a key or its value. With neither `key` nor `value`, it is absent. */
interface Doubt {
  path: Path;
  node: EditNode;
  key?: string;
  value?: unknown;
}

type Reading = Pick<Doubt, 'key' | 'value'>;

function otherValue({ reader }: Trial, node: EditNode): Reading | undefined {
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
function aliasedBy(trial: Trial, old: Before): string[] {
  const isAlias = (alias: KeyPath): boolean => fold(String(alias)) === fold(String(old.key));
  return trial
    .shapesAt(pathTo(old).slice(0, -1))
    .flatMap(({ fields }) => [...fields])
    .flatMap(([name, { meta }]) => (meta.aliases?.some(isAlias) ? name : []));
}

/** For each key, the other spelling or name that the step may have looked for. */
function otherKeys(trial: Trial): (old: Before) => string | undefined {
  const { source, situation } = trial;
  const { shape } = situation;
  const words = new Set([...(source.match(/\w+/g) ?? []), ...(source.match(/[\w-]+/g) ?? [])]);
  const named = groupBy(words, fold);
  return (old) => {
    const { key, readAt } = old;
    if (typeof key !== 'string' || (readAt > 0 && words.has(key))) return undefined;
    const known = (shape && namesIn(shape).get(fold(key))) ?? [];
    const names = [...(named.get(fold(key)) ?? []), ...(known.includes(key) ? [] : known)];
    const isAliased = known.length === 0 && shape !== undefined && hasAliases(shape);
    return names.find((name) => name !== key) ?? (isAliased ? aliasedBy(trial, old)[0] : undefined);
  };
}

function doubtsOf(trial: Trial, first: Attempt): Doubt[] {
  const readings = new Map<Place | undefined, Reading[]>();
  const add = ({ node: { from } }: Before, reading: Reading | undefined): void => {
    if (from && reading) readings.set(from, [...(readings.get(from) ?? []), reading]);
  };
  for (const old of valuesRead(first)) if (old.node.intact) add(old, otherValue(trial, old.node));
  const otherKey = otherKeys(trial);
  for (const { identities } of first.drafts) {
    for (const holder of identities.values()) {
      for (const old of isMapping(holder.value) ? holder.children : []) {
        const key = otherKey(old);
        if (key !== undefined && getOwn(holder.value, key) === undefined) add(old, { key });
      }
    }
  }
  const within = (node: EditNode, path: Path): Doubt[] =>
    findNodes(node, (each) => each !== node && readings.has(each.from), path).flatMap((found) => [
      ...(readings.get(found.node.from) ?? []).map((reading) => ({ ...found, ...reading })),
      ...within(found.node, found.path),
    ]);
  const isSettled = ({ path, node, key }: Doubt): boolean => {
    const { reads } = trial.situation;
    if (reads && shapesAt(reads, path).some(({ kind }) => kind !== 'any')) return true;
    if (key !== undefined)
      return trial.shapesAt(path.slice(0, -1)).some(({ kind }) => kind === 'record');
    return trial
      .shapesAt(path)
      .some(({ kind, nullable }) =>
        node.value === null
          ? nullable && kind !== 'any'
          : kind === 'number' && typeof node.value === kind,
      );
  };
  const isItem = ({ path, node }: Doubt): boolean =>
    node.value === null && typeof path.at(-1) === 'number';
  return readings.size === 0
    ? []
    : within(trial.input.root, []).filter((doubt) => !isItem(doubt) && !isSettled(doubt));
}

/** Where two results differ by more than the doubtful keys and values themselves. */
function disagreements(typed: unknown, other: unknown, doubts: readonly Doubt[]): Path[] {
  const twins = groupBy(doubts, ({ node }) => node.value);
  const renamed = new Map(doubts.map(({ node, key }) => [fold(String(node.key)), key]));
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

function* culpritsAmong(trial: Trial, first: Attempt, doubts: readonly Doubt[]): Task<Doubt[]> {
  const root = rebuildAt(trial.input.root, doubts, (node, doubt) => {
    if (!doubt) return node;
    if (doubt.key !== undefined) return { ...node, key: doubt.key };
    return doubt.value === undefined ? undefined : freshNode(node.key, doubt.value);
  });
  const { edit } = yield* trial.run({ ...trial.input, root: root as EditNode });
  // A step that fails on the other reading cannot have meant it.
  if (!edit && doubts.length === 1) return [];
  const paths = edit ? disagreements(first.edit?.root.value, edit.root.value, doubts) : [[]];
  if (!(yield* trial.isTelling(paths, first))) return [];
  if (doubts.length === 1) return [...doubts];
  const culprits: Doubt[] = [];
  for (const group of inGroups(doubts))
    if (culprits.length < MOST_WARNINGS)
      culprits.push(...(yield* culpritsAmong(trial, first, group)));
  return culprits;
}

/** Each costs a run of the step, so the search ends after about this many. */
const MOST_WARNINGS = 10;

function wordsFor({ path, node, key, value }: Doubt): string {
  const name = `"${formatPath(path)}"`;
  if (key !== undefined)
    return `${name} was passed over by a step that looks for "${key}". Check the result`;
  const doubt =
    value === undefined
      ? 'is empty, and a step has computed from that as if it were a value'
      : `can be read as text or as ${typeof (typeof value === 'string' ? node.value : value) === 'boolean' ? 'true or false' : 'a number'}, and a step has computed from it as ${typeof node.value === 'string' ? 'text' : 'a number'}`;
  return `${name} ${doubt}. Check the result`;
}

/** Warns of each key whose other reading would have given another result. */
export function* warnOfDoubts(trial: Trial, first: Attempt): Task<void> {
  const doubts = doubtsOf(trial, first);
  // One key may be in doubt both ways, and a run can try only one of them.
  for (const kind of groupBy(doubts, ({ key }) => key === undefined).values()) {
    for (const doubt of yield* culpritsAmong(trial, first, kind))
      trial.situation.warn(trial.input, doubt.path, wordsFor(doubt));
  }
}
