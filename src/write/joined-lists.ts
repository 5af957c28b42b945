import { getOwn, isMapping, mapValues } from '../base/data.js';
import { equal } from '../base/equality.js';
import { type Path, pathTo } from '../base/key-path.js';
import { joinOf } from '../layers/merge.js';
import type { Layer } from '../layers/setting.js';
import { hasNote } from '../schema/shape.js';
import { layerName, type Origin } from './origin.js';
import type { KeyNote } from './target.js';

/** Where the file's own items are in a list that `.meta({ merge })` joins from several layers. */
export interface OwnItems {
  start: number;
  end: number;
}

/** The file's stretch of a list, which may be empty, if other layers have items in that list. */
export function ownItemsIn(origin: Origin, file: Layer): OwnItems | undefined {
  if (!origin.setting || !joinOf(origin.setting) || !Array.isArray(origin.input)) return undefined;
  const ranks = (origin.way[0] as Origin).cells.map(({ layer }) => layer);
  const layers = origin.children.map(({ cells }) => cells[0]?.layer as Layer);
  if (layers.every((layer) => layer === file || layer.source === 'default')) return undefined;
  const start = layers.filter((layer) => ranks.indexOf(layer) < ranks.indexOf(file)).length;
  return { start, end: start + layers.filter((layer) => layer === file).length };
}

/** A value to write, with its joined lists in the order that the layers give. */
export interface Joined {
  value: unknown;
  /** The lists whose order has changed, and the items of other layers that were left out and are back in. */
  reordered: KeyNote[];
  restored: KeyNote[];
}

/** Puts the other layers' items of each joined list where a read finds them, since the file cannot move those. */
export function rejoin(root: Origin, old: unknown, asked: unknown, file: Layer): Joined {
  const joined: Joined = { value: asked, reordered: [], restored: [] };

  function join(
    origin: Origin,
    { start, end }: OwnItems,
    before: unknown[],
    items: unknown[],
  ): unknown[] {
    const path: Path = pathTo(origin);
    const own = [...items];
    for (const [index, item] of before.entries()) {
      if (index >= start && index < end) continue;
      const at = own[index < start ? 'findIndex' : 'findLastIndex']((each) => equal(each, item));
      const why = `${layerName(origin.child(index).cells[0]?.layer as Layer)} lists it, so the file cannot change or remove it`;
      if (at < 0) joined.restored.push({ path: [...path, index], why });
      else own.splice(at, 1);
    }
    const list = [...before.slice(0, start), ...own, ...before.slice(end)];
    if (list.length === items.length && !equal(list, items))
      joined.reordered.push({
        path,
        why: "its order is another, since each layer's items come after those of the layer under it",
      });
    return list;
  }

  function visit(origin: Origin, before: unknown, value: unknown): unknown {
    if (equal(before, value)) return value;
    if (isMapping(value))
      return mapValues(value, (child, key) => visit(origin.child(key), getOwn(before, key), child));
    const own = ownItemsIn(origin, file);
    if (own && value instanceof Set && before instanceof Set)
      return new Set(join(origin, own, [...before], [...value]));
    return own && Array.isArray(value) && Array.isArray(before)
      ? join(origin, own, before, value)
      : value;
  }

  if (root.setting && hasNote(root.setting.declared, 'merge'))
    joined.value = visit(root, old, asked);
  return joined;
}
