// Gives each key that is kept to some scopes the value that it has without the other files. No rule about merging
// can promise that, since a preprocess, a pipe or a catch may make anything of a key's parent. So the config is read
// both ways, and if the two differ, as much of the other files is let in again as changes no such key.

import { distinctBy, isContainer, isMapping, leavesIn } from '../base/data.js';
import { equal } from '../base/equality.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { ignoredHere, isInScopes, whoMaySet } from '../layers/admission.js';
import { isKeptTo, type KeptChange, keptChanges, keptShapesUnder } from '../layers/kept-changes.js';
import {
  type Cell,
  cellsIn,
  type Finding,
  type Layer,
  type Setting,
  settingNear,
  topCell,
} from '../layers/setting.js';
import { CellSet } from '../layers/walk.js';
import { shapesAt, shapesUnder } from '../schema/navigate.js';
import { allowedScopes } from '../schema/notes.js';
import { hasNote, type Shape, someShape } from '../schema/shape.js';
import type { Validated, Validating } from './evaluation.js';

/**
 * How many readings the search may take for some files. What is not let in by then stays out. A few values in the
 * way take a few dozen, and a stranger's large file must not take minutes.
 */
function readingsFor(files: readonly Cell[]): number {
  const values = files.flatMap(({ value }) => leavesIn(value)).length;
  return Math.max(20, Math.min(200, 250_000 / values));
}

/** The lists of scopes that a schema's keys are kept to. */
function scopeListsIn(shape: Shape): (readonly string[])[] {
  const lists: (readonly string[])[] = [];
  const tops = new Set([shape]);
  for (const top of tops)
    someShape(top, (each) => {
      const scopes = allowedScopes(each);
      if (scopes) lists.push(scopes);
      for (const later of each.later) tops.add(later);
      return false;
    });
  return distinctBy(lists, (scopes) => JSON.stringify(scopes));
}

function errorsIn({ findings }: Validated): Finding[] {
  return findings.filter(({ severity }) => severity === 'error');
}

const nameOfError = ({ path }: Finding): string => formatPath(path);
const nameOfChange = ({ kind, path }: KeptChange): string => `${kind} ${formatPath(path)}`;

/** The setting whose check has found an error, which may name a key in it. There is none for the whole config's. */
function sectionRefusing({ root }: Validated, { path }: Finding): Setting | undefined {
  let at = settingNear(root, path);
  while (at.parent && at.declared.tryParse(at.input)?.success !== false) at = at.parent;
  return at.parent && at;
}

/** Finds the values that are in the way of the keys which are kept to one list of scopes. */
class ScopeGuard {
  /** The values that stay out so far, each with the kept key that it is known to change. */
  private out = new Map<Cell, Path | undefined>();
  private without!: Validated;
  private unsteady: Set<string> | undefined;
  /** Where the config may be invalid. An error that no kept key has a part in stays an error. */
  private ownErrors = new Set<string>();
  private readingsLeft = 0;

  constructor(
    private readonly shape: Shape,
    private readonly scopes: readonly string[],
    private readonly layers: readonly Layer[],
    private readonly validating: Validating,
  ) {}

  /** The warnings for the values that `all` must do without. */
  *inTheWay(all: Validated): Task<Finding[]> {
    const others = this.layers
      .filter((layer) => !isInScopes(layer, this.scopes) && !equal(layer.data, {}))
      .map(topCell);
    if (others.length === 0) return [];
    this.out = new Map(others.map((cell) => [cell, undefined]));
    this.without = yield* this.validating(others);
    this.ownErrors = new Set(
      [...errorsIn(this.without), ...(yield* this.withoutClashes(all))].map(nameOfError),
    );
    const harm = yield* this.harmIn(all);
    if (!harm) return [];
    this.readingsLeft = readingsFor(others);
    for (const cell of others) yield* this.letIn([cell]);
    // A value may have been refused only for lack of another, which has come in since.
    for (const cell of [...this.out.keys()]) yield* this.tryIn([cell]);
    return [...this.out].map(([cell, path = harm]) => {
      const [own, who] = [pathTo(cell), whoMaySet(this.scopes)];
      const what = this.isKept(path) ? `"${formatPath(path)}", which` : 'a key that';
      const why =
        equal(own, path) && this.isKept(path)
          ? `${who} may set it`
          : `it is in the way of ${what} ${who} may set`;
      return ignoredHere(cell, own, why);
    });
  }

  private isKept(path: Path): boolean {
    return path.reduce(keptShapesUnder, [this.shape]).some((shape) => isKeptTo(shape, this.scopes));
  }

  /** The values of kept keys in a cell. */
  private keptIn(cell: Cell, shapes: readonly Shape[]): Cell[] {
    if (shapes.some((shape) => isKeptTo(shape, this.scopes))) return [cell];
    if (!isContainer(cell.value) || !shapes.some((shape) => hasNote(shape, 'scopes'))) return [];
    return cellsIn(cell).flatMap((inner) => this.keptIn(inner, keptShapesUnder(shapes, inner.key)));
  }

  /**
   * A reading's errors, but for those of checks that leave a kept key without its value: one of a section in which a
   * layer sets such a key, and one of the whole config that passes without those keys.
   */
  private *withoutClashes(all: Validated): Task<Finding[]> {
    const errors = errorsIn(all);
    if (!errors.some(({ custom }) => custom)) return errors;
    const kept = this.layers
      .filter((layer) => isInScopes(layer, this.scopes))
      .flatMap((layer) => this.keptIn(topCell(layer), [this.shape]));
    const holders = new CellSet(kept);
    const left = new Set(errorsIn(yield* this.validating(kept)).map(nameOfError));
    // Without a required key, the check has not run.
    const known = new Set(errors.map(nameOfError));
    const hasRun = [...left].every((name) => known.has(name));
    const clashes = (error: Finding): boolean =>
      this.isKept(error.path) ||
      (hasRun && !left.has(nameOfError(error))) ||
      sectionRefusing(all, error)?.cells.some((cell) => holders.touches(cell)) === true;
    return errors.filter((error) => !error.custom || !clashes(error));
  }

  /** The key at which a reading is not what it must be, if there is one. */
  private *harmIn(reading: Validated): Task<Path | undefined> {
    const { without, scopes } = this;
    const changes = yield* keptChanges(without.root, reading.root, scopes);
    if (changes.length > 0 && !this.unsteady) {
      // A random default differs between any two readings.
      const others = this.layers.filter((layer) => !isInScopes(layer, scopes));
      const again = yield* this.validating(others.map(topCell));
      this.unsteady = new Set(
        (yield* keptChanges(without.root, again.root, scopes)).map(nameOfChange),
      );
    }
    const change = changes.find((each) => !this.unsteady?.has(nameOfChange(each)));
    return (change ?? errorsIn(reading).find((error) => !this.ownErrors.has(nameOfError(error))))
      ?.path;
  }

  /** Lets some values in, but for the parts of them that are to stay out, if that does no harm. */
  private *tryIn(cells: readonly Cell[], parts: readonly Cell[] = []): Task<boolean> {
    if (this.readingsLeft-- <= 0) return false;
    const next = new Map(this.out);
    for (const cell of cells) next.delete(cell);
    for (const cell of parts) next.set(cell, undefined);
    const harm = yield* this.harmIn(yield* this.validating([...next.keys()]));
    if (!harm) this.out = next;
    else if (cells.length === 1 && parts.length === 0) this.out.set(cells[0] as Cell, harm);
    return !harm;
  }

  /** Lets in as much of some values as does no harm, half by half and key by key. */
  private *letIn(cells: readonly Cell[]): Task<void> {
    const [first, second] = cells;
    if (!first || this.readingsLeft <= 0 || (yield* this.tryIn(cells))) return;
    if (second) {
      yield* this.letIn(cells.slice(0, cells.length / 2));
      return yield* this.letIn(cells.slice(cells.length / 2));
    }
    const [before, parts] = [this.out, isMapping(first.value) ? cellsIn(first) : []];
    if (parts.length === 0 || !(yield* this.tryIn(cells, parts))) return;
    yield* this.letIn(parts);
    // Without the key that picks its branch, the rest of a mapping would mean something else.
    const shapes = shapesAt(this.shape, pathTo(first));
    const mayPickBranch = (part: Cell): boolean =>
      this.out.has(part) &&
      !shapesUnder(shapes, part.key).some((shape) => hasNote(shape, 'scopes'));
    if (shapes.some(({ kind }) => kind === 'union') && parts.some(mayPickBranch)) this.out = before;
  }
}

/** A reading of some layers in which no file changes a key that it may not set. `first` has all their values. */
export function* guardScopes(
  shape: Shape,
  layers: readonly Layer[],
  first: Validated,
  validating: Validating,
): Task<Validated> {
  const lists = scopeListsIn(shape);
  const warnings: Finding[] = [];
  const without: Validating = (more) =>
    validating([...warnings.map(({ cell }) => cell as Cell), ...more]);
  let result = first;
  // What is ignored for one list of scopes may matter to another, so it goes round until each in turn finds nothing.
  for (let turn = 0, quiet = 0; quiet < lists.length; turn++) {
    const scopes = lists[turn % lists.length] as readonly string[];
    const found = yield* new ScopeGuard(shape, scopes, layers, without).inTheWay(result);
    const told = new CellSet(warnings.map(({ cell }) => cell as Cell));
    const fresh = found.filter(({ cell }) => !told.has(cell as Cell));
    quiet = fresh.length > 0 ? 1 : quiet + 1;
    for (const warning of fresh) warnings.push(warning);
    if (fresh.length > 0) result = yield* without([]);
  }
  return { ...result, findings: [...warnings, ...result.findings] };
}
