import { clone, getPath, isMapping, type Mapping, setOwn } from '../base/data.js';
import type { Key, Path } from '../base/key-path.js';
import { startsWith } from '../base/key-path.js';
import { branchesOf } from '../schema/branches.js';
import { isWatched, mergeOf } from '../schema/notes.js';
import { type Shape, someShape } from '../schema/shape.js';
import { isPassedOver, remarkOn } from './admission.js';
import { coerce, isBareText } from './coerce.js';
import { uniteLists } from './join-lists.js';
import type { Rules } from './prepare.js';
import { type Cell, cellsIn, type Finding, joinedCells, trailing } from './setting.js';

/** The shapes that the value under a key may have. A preprocess may respell the key, or pick any branch. */
function guessesAt(shapes: readonly Shape[], key: Key): Shape[] {
  const guesses = shapes.flatMap((shape) => {
    if (shape.kind === 'union') return guessesAt(shape.options, key);
    const name = shape.fields.has(String(key)) ? key : (shape.respell(String(key)) ?? key);
    return shape.child(name) ?? [];
  });
  return [...new Set(guesses)];
}

const watching = new WeakMap<Shape, boolean>();

/** Merges the values that the walk does not read, such as those under a preprocess, as they are. */
export class PassOn {
  /** The texts of variables that stand where the schema, after its preprocess, wants another type. */
  private readonly readings: { path: Path; value: unknown }[] = [];

  constructor(
    private readonly rules: Rules,
    private readonly findings: Finding[],
  ) {}

  /** The merged value of some cells. The shape still says who may set a key, and how lists join. */
  inputOf(shape: Shape, cells: readonly Cell[], path: Path): unknown {
    if (!watching.has(shape)) watching.set(shape, someShape(shape, isWatched));
    const [only, other] = cells as [Cell, Cell?];
    const isSimple = !other && !isBareText(only) && !this.rules.isIgnored && !watching.get(shape);
    if (isSimple) return clone(only.value);
    const holder = { input: this.merge([shape], cells, path) };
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

  private scalar(shapes: readonly Shape[], cell: Cell, path: Path): unknown {
    const branches = isBareText(cell)
      ? shapes.flatMap((each) => (each.kind === 'union' ? branchesOf(each) : each))
      : [];
    const value = branches.map((branch) => coerce(branch, cell)).find((each) => each !== undefined);
    if (value !== undefined && value !== cell.value) this.readings.push({ path, value });
    return clone(cell.value);
  }

  private merge(shapes: readonly Shape[], given: readonly Cell[], path: Path): unknown {
    // Which branch a value takes is not known here, and a default never crosses into another.
    const isUnion = given.length > 1 && shapes.some(({ kind }) => kind === 'union');
    const cells = isUnion ? given.filter(({ layer }) => layer.source !== 'default') : given;
    const top = cells.at(-1);
    if (Array.isArray(top?.value)) return this.list(shapes, cells, path);
    if (!isMapping(top?.value)) return top && this.scalar(shapes, top, path);
    const byKey = new Map<Key, Cell[]>();
    for (const cell of trailing(cells, isMapping).flatMap(cellsIn))
      byKey.set(cell.key, [...(byKey.get(cell.key) ?? []), cell]);
    const merged: Mapping = {};
    for (const [key, own] of byKey) {
      const value = this.part(guessesAt(shapes, key), own, [...path, key]);
      if (value !== undefined) setOwn(merged, key, value);
    }
    return merged;
  }

  private list(shapes: readonly Shape[], cells: readonly Cell[], path: Path): unknown[] {
    const merge = shapes.map(mergeOf).find(Boolean);
    const lists = (merge ? joinedCells(cells) : cells.slice(-1)).map(cellsIn);
    const items = merge === 'union' ? uniteLists(lists, ({ value }) => value) : lists.flat();
    return items.map((cell, index) =>
      this.part(guessesAt(shapes, index), [cell], [...path, index]),
    );
  }

  private part(shapes: readonly Shape[], cells: readonly Cell[], path: Path): unknown {
    const watched = shapes.filter(isWatched);
    const admitted = cells.filter((cell) => {
      const remark = watched.map((shape) => remarkOn(shape, cell, path)).find(Boolean);
      if (remark) this.findings.push(remark);
      const isOut = watched.some((shape) => isPassedOver(shape, cell, this.rules));
      return cell.value !== undefined && !isOut && !this.rules.isIgnored?.(cell);
    });
    return this.merge(shapes, admitted, path);
  }
}
