import {
  clone,
  getOwn,
  getPath,
  groupBy,
  isContainer,
  isMapping,
  type Mapping,
  setOwn,
} from '../base/data.js';
import { type Key, type Path, pathTo, startsWith } from '../base/key-path.js';
import { branchesOf, shapesUnder } from '../schema/navigate.js';
import { isReplaced, isWatched } from '../schema/notes.js';
import { ANYTHING, hasNote, type Shape } from '../schema/shape.js';
import { admits } from './admission.js';
import { coerce, isBareText } from './coerce.js';
import {
  inOneBranch,
  itemsOf,
  type Join,
  joinOf,
  joinUnder,
  leadsToItem,
  unreplaced,
  withIndexes,
} from './merge.js';
import { type Fail, prepare } from './prepare.js';
import { type Cell, cellsIn, type Setting, trailing } from './setting.js';
import type { Walk } from './walk.js';

/** For each list or mapping that was merged here, the highest cell of each value in it. */
const origins = new WeakMap<object, Map<string, Cell>>();

/** The cells on the way from a setting into its value, as far as a layer has that. No settings lie there. */
export function cellsAlong({ top, input }: Setting, rest: Path): Cell[] {
  const cells: Cell[] = [];
  let [parent, holder] = [top, input];
  for (const key of rest) {
    const merged = origins.get(holder as object);
    const value = getOwn(parent?.value, key);
    if (merged) parent = merged.get(String(key));
    else
      parent =
        parent && value !== undefined ? { layer: parent.layer, parent, key, value } : undefined;
    if (!parent) break;
    cells.push(parent);
    holder = getOwn(holder, key);
  }
  return cells;
}

/** A place in a value that is passed on. Its shapes are guesses: a preprocess may respell a key, or pick any branch. */
interface Guess {
  shapes: readonly Shape[];
  path: Path;
  join: Join;
}

function guessUnder({ shapes, path, join }: Guess, key: Key): Guess {
  const inner = shapesUnder(shapes, key);
  return { shapes: inner, path: [...path, key], join: joinUnder(join, inner) };
}

/** Merges the values that the walk does not read, such as those under a preprocess, as they are. */
export class PassOn {
  /** The texts of variables that stand where the schema, after its preprocess, wants another type. */
  private readonly readings: { path: Path; value: unknown }[] = [];

  constructor(
    private readonly walk: Walk,
    private readonly failAt: (path: Path) => Fail,
  ) {}

  /** The merged value of a setting's cells. The shape still says who may set a key, and how values merge. */
  inputOf(setting: Setting, cells: readonly Cell[]): unknown {
    const { shape } = setting;
    const [only, other] = cells as [Cell, Cell?];
    const { layer } = only;
    const isIndirect = this.walk.rules.expandEnv || layer.tagAt || layer.variable !== undefined;
    const mayLose = this.walk.isPicky || hasNote(shape, 'scopes') || hasNote(shape, 'deprecated');
    if (!other && !isIndirect && !mayLose) return clone(only.value);
    const path = pathTo(setting);
    const holder = { input: this.merge({ shapes: [shape], path, join: joinOf(setting) }, cells) };
    // A variable cannot help being text, so it is coerced if the schema refuses it as that.
    const parsed = this.readings.length > 0 ? shape.tryParse(clone(holder.input)) : undefined;
    const faults = parsed?.success === false ? parsed.error.issues : [];
    for (const reading of this.readings) {
      const inner = reading.path.slice(path.length);
      const way = ['input', ...inner];
      if (faults.some((fault) => startsWith(inner, fault.path)))
        setOwn(getPath(holder, way.slice(0, -1)) as Mapping, way.at(-1) as Key, reading.value);
    }
    return holder.input;
  }

  private scalar({ shapes, path }: Guess, cell: Cell): unknown {
    const branches = isBareText(cell) ? shapes.flatMap(branchesOf) : [];
    const value = branches.map((branch) => coerce(branch, cell)).find((each) => each !== undefined);
    if (value !== undefined && value !== cell.value) this.readings.push({ path, value });
    return clone(cell.value);
  }

  /** The value of some cells that are ready to be read. */
  private merge(guess: Guess, given: readonly Cell[]): unknown {
    const { shapes, path } = guess;
    // Which branch a value takes is not known here, and a default never crosses into another.
    const isUnion = given.length > 1 && shapes.some(({ kind }) => kind === 'union');
    const cells = isUnion
      ? inOneBranch(shapes, given, () => path, this.walk).filter(
          ({ layer }) => layer.source !== 'default',
        )
      : withIndexes(given);
    const top = cells.at(-1);
    if (!top || !isContainer(top.value)) return top && this.scalar(guess, top);
    const isList = Array.isArray(top.value);
    const [merged, tops] = [isList ? [] : {}, new Map<string, Cell>()];
    for (const [key, own] of isList ? this.items(guess, cells) : this.entries(guess, cells)) {
      const inner = guessUnder(guess, key);
      const ready = this.ready(inner, own);
      const value = this.merge(inner, ready);
      if (value === undefined && !isList) continue;
      setOwn(merged, key, value);
      tops.set(String(key), ready.at(-1) as Cell);
    }
    origins.set(merged, tops);
    return merged;
  }

  private admits(guess: Guess, cell: Cell): boolean {
    const { shapes, path } = guessUnder(guess, cell.key);
    const watched = shapes.filter(isWatched);
    return (watched.length > 0 ? watched : [ANYTHING]).every((shape) =>
      admits(cell, shape, () => path, this.walk),
    );
  }

  private entries(guess: Guess, cells: readonly Cell[]): Iterable<[Key, Cell[]]> {
    const inner = trailing(cells, isMapping).flatMap(cellsIn);
    const admitted = inner.filter((cell) => cell.value !== undefined && this.admits(guess, cell));
    return groupBy(admitted, ({ key }) => key);
  }

  private items(guess: Guess, cells: readonly Cell[]): Iterable<[Key, Cell[]]> {
    const inputOf = (cell: Cell): unknown => prepare(cell, true, this.walk.rules, () => {}).value;
    const reader = { admits: (cell: Cell) => this.admits(guess, cell), inputOf };
    return itemsOf(cells, guess.join, reader, this.walk)
      .map((item) => item.cells)
      .entries();
  }

  /** Those of a key's cells that no higher one replaces, with their references and tags resolved. */
  private ready({ shapes, path, join }: Guess, given: readonly Cell[]): Cell[] {
    const cells = shapes.some(isReplaced) ? given.filter(unreplaced(given, this.walk)) : given;
    const ready: Cell[] = [];
    for (const typed of cells.toReversed()) {
      const cell = prepare(typed, false, this.walk.rules, this.failAt(path));
      ready.unshift(cell);
      if (!isMapping(cell.value) && !(join && Array.isArray(cell.value)) && !leadsToItem(cell))
        break;
    }
    return ready;
  }
}
