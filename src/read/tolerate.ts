// `invalidValues: 'warn'`: passes over the least that makes the rest valid.

import { entriesOf, isContainer, isMapping } from '../base/data.js';
import type { Key, Path } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import { type Join, joinUnder, leadsToItem } from '../layers/merge.js';
import { cellsAlong } from '../layers/pass-on.js';
import type { Rules } from '../layers/prepare.js';
import { type Cell, childSetting, type Finding, type Setting } from '../layers/setting.js';
import { CellSet } from '../layers/walk.js';
import { accepts } from '../schema/accepts.js';
import { branchesOf, fieldNamed, shapesUnder } from '../schema/navigate.js';
import { mustBeValid } from '../schema/notes.js';
import { hasNote, type Shape } from '../schema/shape.js';
import type { Validated, Validating } from './evaluation.js';

/** A value on the way from the top of a config to a fault. */
interface Enclosing {
  parent: Enclosing | undefined;
  key: Key;
  shapes: readonly Shape[];
  join: Join;
  /** The highest layer's value, unless none has one. */
  cell: Cell | undefined;
}

/** The value at a path, with those around it. The settings stop at a preprocess, and cells go on. */
function levelAt(root: Setting, path: Path): Enclosing {
  const shapes = [root.declared];
  let level: Enclosing = {
    parent: undefined,
    key: '',
    shapes,
    join: joinUnder(undefined, shapes),
    cell: root.top,
  };
  let [setting, rest]: [Setting, Key[]] = [root, []];
  for (const key of path) {
    const child = rest.length === 0 ? childSetting(setting, key) : undefined;
    if (child) setting = child;
    else rest = [...rest, key];
    const shapes = child ? [child.declared] : shapesUnder(level.shapes, key);
    level = { parent: level, key, shapes, join: joinUnder(level.join, shapes), cell: undefined };
    if (!child) level.cell = cellsAlong(setting, rest)[rest.length - 1];
    // An empty item or entry is there all the same.
    else level.cell = child.top ?? (isMember(level) ? child.cells.findLast(isNull) : undefined);
  }
  return level;
}

const isNull = ({ value }: Cell): boolean => value === null;

/** Whether a value is an item of a list or an entry of a record, which the schema does not ask for by name. */
function isMember({ parent, key }: Enclosing): boolean {
  const holders = parent?.shapes.flatMap(branchesOf).filter(({ kind }) => kind !== 'any') ?? [];
  const isOpen = holders.some((holder) => holder.child(key));
  return isOpen && holders.every((holder) => fieldNamed(holder, key) === undefined);
}

const listsOfMappings = new WeakMap<object, { some: boolean; every: boolean }>();

/** Whether a value can go by itself. An item whose position may matter cannot. */
function standsAlone({ parent, shapes, cell }: Enclosing): boolean {
  if (!cell?.parent || typeof cell.key !== 'number' || leadsToItem(cell.parent)) return true;
  if (parent?.shapes.flatMap(branchesOf).some(({ items }) => items.length > 0)) return false;
  const list = cell.parent.value as Iterable<unknown> & object;
  const mappings = listsOfMappings.get(list) ?? {
    some: [...list].some(isMapping),
    every: [...list].every(isMapping),
  };
  listsOfMappings.set(list, mappings);
  const wantsMappings = shapes
    .flatMap(branchesOf)
    .every(({ kind }) => kind === 'object' || kind === 'record');
  return parent?.join !== undefined || mappings.every || (mappings.some && wantsMappings);
}

/** Whether a value is, has or may be meant for a key that is marked `invalid: 'error'`. */
function holdsVital(shapes: readonly Shape[], value: unknown): boolean {
  if (!shapes.some((shape) => hasNote(shape, 'invalid'))) return false;
  if (
    shapes.some(mustBeValid) ||
    !isContainer(value) ||
    !shapes.some((shape) => accepts(shape, value))
  )
    return true;
  return entriesOf(value).some(([key, part]) => holdsVital(shapesUnder(shapes, key), part));
}

/** The value to do without, for an error that has one. */
function culpritOf(finding: Finding, at: Enclosing, rules: Rules): Cell | undefined {
  for (let level: Enclosing | undefined = at; level; level = level.parent)
    if (level.shapes.some(mustBeValid)) return undefined;
  if (finding.unknown) return rules.unknownKeys === 'error' ? undefined : finding.cell;
  const isGiven = ({ cell }: Enclosing): boolean =>
    cell !== undefined && cell.layer.source !== 'default';
  let level: Enclosing | undefined = at;
  // What lacks a required key can go only if nothing requires it in turn.
  if (!isGiven(at)) while (level && !(isGiven(level) && isMember(level))) level = level.parent;
  while (level && !standsAlone(level)) level = level.parent;
  if (!level?.parent || !isGiven(level)) return undefined;
  return holdsVital(level.shapes, level.cell?.value) ? undefined : level.cell;
}

/** A path with each item's index as its file has it. Those in the value shift as items are passed over. */
function typedPath({ parent, key, cell }: Enclosing): Key[] {
  if (!parent) return [];
  return [...typedPath(parent), typeof cell?.key === 'number' && !parent.join ? cell.key : key];
}

/** A round passes over one layer's value for a key, or one value around it, so this is far more than it takes. */
const MOST_ROUNDS = 50;

/** Passes over bad values, besides those `ignored` already, until the rest is valid. Their errors become warnings. */
export function* tolerate(
  first: Validated,
  ignored: readonly Cell[],
  rules: Rules,
  validating: Validating,
): Task<Validated> {
  const passed: (Finding & { passedOver: Cell })[] = [];
  let [result, culprits] = [first, ignored];
  let remaining: Finding[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const out = new CellSet(culprits);
    const found: typeof passed = [];
    remaining = result.findings.map((given) => {
      if (given.severity !== 'error') return given;
      const at = levelAt(result.root, given.path);
      const finding = given.unknown ? given : { ...given, path: typedPath(at) };
      const passedOver = culpritOf(finding, at, rules);
      if (passedOver && !out.has(passedOver)) found.push({ ...finding, passedOver });
      return finding;
    });
    if (found.length === 0) break;
    const told = new CellSet(
      widen(
        passed,
        found.map(({ passedOver }) => passedOver),
      ),
    );
    // That a key is missing once it has been passed over is no news.
    for (const finding of found)
      if (!finding.missing || !told.has(finding.passedOver)) passed.push(finding);
    culprits = [...culprits, ...found.map(({ passedOver }) => passedOver)];
    if (round < MOST_ROUNDS - 1) result = yield* validating(culprits);
  }
  const errors = remaining.filter(({ severity }) => severity === 'error');
  const [failing, bad] = [errors, passed].map(
    (list) => new PathSet(list.map(({ path }) => path)),
  ) as [PathSet, PathSet];
  // Where nothing lies under a bad value, its own error says more than that the key is missing.
  const own = passed.map(
    ({ passedOver, ...finding }): Finding =>
      failing.touches(finding.path)
        ? finding
        : { ...finding, severity: 'warning', tolerated: true, passedOver },
  );
  const others = remaining.filter(
    (finding) =>
      finding.severity !== 'error' ||
      !bad.touches(finding.path) ||
      finding.unknown ||
      finding.path.length === 0,
  );
  return { ...result, findings: [...own, ...others] };
}

/** Tells earlier findings of the values around theirs that are passed over now. Gives those values. */
function widen(earlier: readonly { passedOver: Cell }[], cells: readonly Cell[]): Cell[] {
  const now = new CellSet(cells);
  return earlier.flatMap((finding) => {
    if (!now.has(finding.passedOver)) return [];
    while (finding.passedOver.parent && now.has(finding.passedOver.parent))
      finding.passedOver = finding.passedOver.parent;
    return finding.passedOver;
  });
}
