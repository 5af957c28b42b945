import { isMapping } from '../base/data.js';
import { fold } from '../base/key-names.js';
import { parsePath } from '../base/key-path.js';
import type { Shape } from '../schema/shape.js';
import type { Cell } from './setting.js';

/** Another name for a field, as seen from an object that the field lies in. */
export interface Alias {
  name: readonly string[];
  /** The way from that object to the field. */
  target: readonly string[];
}

/** Whether a path names a key that the schema has a use of its own for. */
function isDeclared(shape: Shape, [first, ...rest]: readonly string[]): boolean {
  if (first === undefined) return true;
  const field = shape.fields.get(shape.fields.has(first) ? first : (shape.respell(first) ?? first));
  return field !== undefined && (field.kind !== 'object' || isDeclared(field, rest));
}

function collect(
  shape: Shape,
  prefix: readonly string[],
  open: readonly object[],
  into: Alias[],
): Alias[] {
  for (const [key, field] of shape.fields) {
    for (const alias of field.meta.aliases ?? []) {
      into.push({ name: parsePath(alias).map(String), target: [...prefix, key] });
    }
    if (field.kind === 'object' && !open.includes(field.core))
      collect(field, [...prefix, key], [...open, field.core], into);
  }
  return into;
}

const known = new WeakMap<Shape, Alias[]>();

/** The aliases to look for in an object: those of its own fields, and of the fields of its sections. */
export function aliasesIn(shape: Shape): Alias[] {
  let aliases = known.get(shape);
  if (!aliases) {
    aliases = collect(shape, [], [shape.core], []).filter(({ name }) => !isDeclared(shape, name));
    known.set(shape, aliases);
  }
  return aliases;
}

/** The cells under a name, in any spelling. */
export function cellsNamed(cell: Cell, [first, ...rest]: readonly string[]): Cell[] {
  const { value, layer } = cell;
  if (first === undefined) return [cell];
  if (!isMapping(value)) return [];
  const keys = Object.keys(value).filter((key) => fold(key) === fold(first));
  return keys.flatMap((key) => cellsNamed({ layer, parent: cell, key, value: value[key] }, rest));
}
