// How the values of several layers for one key go together: which mappings merge, and which lists join.

import { isMapping } from '../base/data.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { count } from '../base/text.js';
import { isReplaced, mergeOf } from '../schema/notes.js';
import type { Shape } from '../schema/shape.js';
import { ignoredHere } from './admission.js';
import { branchesLeft } from './branches.js';
import { type Cell, type Setting, trailing } from './setting.js';
import type { Walk } from './walk.js';

/** How a list joins those of lower layers, if it does. */
export type Join = 'append' | 'union' | undefined;

/** How the lists at and in a value of some shapes join, given how those around it do. The nearest mark holds. */
export function joinUnder(around: Join, shapes: readonly Shape[]): Join {
  const own = shapes.map(mergeOf).find(Boolean);
  // A tuple's positions have meanings, so only its own mark makes it join.
  const isApart = shapes.some((shape) => isReplaced(shape) || shape.items.length > 0);
  return own ?? (isApart ? undefined : around);
}

/** How a setting's list, or each list in it, joins those of lower layers. */
export function joinOf({ parent, declared, shape }: Setting): Join {
  return joinUnder(parent && joinOf(parent), [declared, shape]);
}

/** Whether a file has anything at a cell. Each file has a top, even one that is missing. */
function isInFile({ layer, parent, value }: Cell): boolean {
  const isBlank = !parent && isMapping(value) && Object.keys(value).length === 0;
  return layer.source === 'file' && !isBlank;
}

/** The test for the values at and in a `replace` mapping that count: of the files', only the highest one's. */
export function unreplaced(cells: readonly Cell[], { layers }: Walk): (cell: Cell) => boolean {
  const highest = layers.findLast((layer) =>
    cells.some((cell) => cell.layer === layer && isInFile(cell)),
  );
  return ({ layer }) => layer.source !== 'file' || layer === highest || !highest;
}

/** A key's cells without the mappings of files whose branch of a union a higher file changes. */
export function inOneBranch(
  shapes: readonly Shape[],
  cells: readonly Cell[],
  path: () => Path,
  walk: Walk,
): readonly Cell[] {
  if (cells.filter(isInFile).length < 2) return cells;
  // A default says which branch a mapping with no tag is of. Variables and overrides merge key by key.
  const typed = cells.filter((cell) => isInFile(cell) || cell.layer.source === 'default');
  const left = branchesLeft(shapes, trailing(typed, isMapping), walk).filter(({ cell }) =>
    isInFile(cell),
  );
  for (const { cell, by, hasMore } of left) {
    const why = `${by.layer.file} gives it another form, and the two do not merge`;
    // Its file may set the key, so it is not `ignored` as one out of its scopes is.
    if (hasMore) walk.findings.push({ ...ignoredHere(cell, path(), why), ignored: false });
  }
  return cells.filter((cell) => !left.some((each) => each.cell === cell));
}

/** An index in a variable's name. Its layer has a list as long as that, so it has four digits at most. */
export const INDEX: RegExp = /^(?:0|[1-9]\d{0,3})$/;

/** Whether a cell is a list that only leads to the one item which a variable sets, as `APP_SERVERS__0__URL` does. */
export function leadsToItem(cell: Cell): boolean {
  const { layer, value } = cell;
  return (
    layer.path !== undefined && Array.isArray(value) && pathTo(cell).length < layer.path.length
  );
}

/** Cells in which a variable's key is an index if a list lies under it, for a value whose shape does not say. */
export function withIndexes(cells: readonly Cell[]): readonly Cell[] {
  const under = cells.findLast(({ value, layer }) => !isMapping(value) || !layer.path);
  if (!Array.isArray(under?.value)) return cells;
  return cells.map((cell) => {
    const key = isMapping(cell.value) ? cell.layer.path?.[pathTo(cell).length] : undefined;
    if (key === undefined || !INDEX.test(String(key))) return cell;
    return { ...cell, value: Object.assign([], cell.value) };
  });
}

/** One item of a merged list. */
export interface Item {
  /** Its value in a list, and then those of the variables that set it or keys in it. */
  cells: Cell[];
  /** The equal items of higher layers, which a `union` leaves out. */
  repeats?: Cell[];
}

/** A text that is the same for equal values. */
function printOf(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => {
    if (isMapping(part))
      return {
        sorted: Object.keys(part)
          .sort()
          .flatMap((key) => [key, part[key]]),
      };
    const isLost = typeof part === 'bigint' || (typeof part === 'number' && !Number.isFinite(part));
    return isLost ? { exact: String(part) } : part instanceof Set ? [...part] : part;
  });
}

/** The items of some lists, lowest layer first, without those that a lower layer has already. */
function unite(lists: readonly Item[][], inputOf: (cell: Cell) => unknown): Item[] {
  const lower = new Map<string, Item>();
  return lists.flatMap((list) => {
    const printed = list.map((item) => [printOf(inputOf(item.cells[0] as Cell)), item] as const);
    const fresh = printed.filter(([print, { cells }]) => {
      const first = lower.get(print);
      first?.repeats?.push(...cells);
      return !first;
    });
    for (const [print, item] of fresh.toReversed())
      lower.set(print, Object.assign(item, { repeats: [] }));
    return fresh.map(([, item]) => item);
  });
}

/** Lays the values of variables over the items that they name. The index after the last adds an item. */
function setItems(items: Item[], variables: readonly Cell[], reader: ItemReader, walk: Walk): void {
  const cells = variables.map((parent): Cell => {
    const key = (parent.value as unknown[]).length - 1;
    return { layer: parent.layer, parent, key, value: (parent.value as unknown[])[key] };
  });
  for (const cell of cells.sort((a, b) => Number(a.key) - Number(b.key))) {
    if (!reader.admits(cell)) continue;
    if (cell.key === items.length) items.push({ cells: [] });
    const item = items[Number(cell.key)];
    const why = `"${formatPath(pathTo(cell).slice(0, -1))}" has ${count(items.length, 'item')}, so the next is number ${items.length}`;
    if (item) item.cells.push(cell);
    else walk.findings.push(ignoredHere(cell, pathTo(cell), why));
  }
}

/** How the items of a list are read. */
export interface ItemReader {
  /** Whether an item counts. */
  admits(cell: Cell): boolean;
  /** What a `union` compares of it. */
  inputOf(cell: Cell): unknown;
}

/** The items of one layer's list. Node optimises this loop once, and a chain of `map` and `filter` several times. */
function itemsIn(parent: Cell, reader: ItemReader): Item[] {
  const items: Item[] = [];
  let key = 0;
  for (const value of parent.value as Iterable<unknown>) {
    const cell = { layer: parent.layer, parent, key: key++, value };
    if (reader.admits(cell)) items.push({ cells: [cell] });
  }
  return items;
}

/** The items that a key's cells give, of which the highest is a list. */
export function itemsOf(
  cells: readonly Cell[],
  join: Join,
  reader: ItemReader,
  walk: Walk,
): Item[] {
  const first = cells[0] as Cell;
  if (cells.length === 1 && !leadsToItem(first)) return itemsIn(first, reader);
  const lists = trailing(cells, (value) => Array.isArray(value) || value instanceof Set);
  const whole = lists.filter((cell) => !leadsToItem(cell));
  const top = whole.at(-1);
  // A default is only for when no layer has a list.
  const counted = whole.filter((cell) => cell === top || (join && cell.layer.source !== 'default'));
  const groups = counted.map((list) => itemsIn(list, reader));
  const items =
    join === 'union' && groups.length > 1 ? unite(groups, reader.inputOf) : groups.flat();
  const above = join || !top ? lists : lists.slice(lists.indexOf(top));
  setItems(items, above.filter(leadsToItem), reader, walk);
  return items;
}
