import { groupBy, isMapping, type Mapping } from '../base/data.js';
import { fold, type Spellings } from '../base/key-names.js';
import { parsePath } from '../base/key-path.js';
import { singleKeys } from '../schema/declared-keys.js';
import { fieldNamed } from '../schema/navigate.js';
import { hasAliases, type Shape } from '../schema/shape.js';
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
  const field = shape.fields.get(fieldNamed(shape, first) ?? first);
  return field !== undefined && (field.kind !== 'object' || isDeclared(field, rest));
}

function findAliases(shape: Shape): Alias[] {
  const matters = (part: Shape): boolean =>
    part === shape || (part.kind === 'object' && hasAliases(part));
  return singleKeys(shape, matters)
    .flatMap(({ path, shape: { meta } }) =>
      (meta.aliases ?? []).map((alias) => ({
        name: parsePath(alias).map(String),
        target: path,
      })),
    )
    .filter(({ name }) => !isDeclared(shape, name));
}

const known = new WeakMap<Shape, Alias[]>();

/** The aliases to look for in an object: those of its own fields, and of the fields of its sections. */
export function aliasesIn(shape: Shape): Alias[] {
  let aliases = known.get(shape);
  if (!aliases) {
    aliases = shape.fields.size > 0 && hasAliases(shape) ? findAliases(shape) : [];
    known.set(shape, aliases);
  }
  return aliases;
}

const byFirstName = new WeakMap<Shape, Map<string, number[]>>();

/** Those of an object's aliases that a mapping may have, going by its own keys. */
export function aliasesUsedBy(mapping: Mapping, shape: Shape): Alias[] {
  const aliases = aliasesIn(shape);
  const indexes =
    byFirstName.get(shape) ??
    groupBy(aliases.keys(), (index) => fold(aliases[index]?.name[0] ?? ''));
  byFirstName.set(shape, indexes);
  const used = new Set(Object.keys(mapping).flatMap((key) => indexes.get(fold(key)) ?? []));
  return [...used].sort((a, b) => a - b).map((index) => aliases[index] as Alias);
}

/** The cells under a name, in any spelling. */
export function cellsNamed(
  cell: Cell,
  [first, ...rest]: readonly string[],
  spellings: Spellings,
): Cell[] {
  const { value, layer } = cell;
  if (first === undefined) return [cell];
  if (!isMapping(value)) return [];
  return spellings
    .of(value, first)
    .flatMap((key) => cellsNamed({ layer, parent: cell, key, value: value[key] }, rest, spellings));
}
