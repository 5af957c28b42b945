import { entriesOf, getOwn, isContainer, isMapping, type Mapping } from '../base/data.js';
import { accepts } from '../schema/accepts.js';
import { readsDefault } from '../schema/defaults.js';
import type { Shape } from '../schema/shape.js';

/** Stands for a value that `resolve` has to look at. */
export const NOT_PLAIN: unique symbol = Symbol('not plain');

function plainMapping(shape: Shape, mapping: Mapping): unknown {
  const { fields, rest } = shape;
  let [input, declared] = [mapping, 0];
  const put = (key: string, field: Shape | undefined, value: unknown): boolean => {
    const plain = field && key !== '__proto__' ? plainInput(field, value) : NOT_PLAIN;
    if (plain === value || plain === NOT_PLAIN) return plain === value;
    if (input === mapping) input = { ...mapping };
    input[key] = plain;
    return true;
  };
  for (const key in mapping) {
    const field = fields.get(key);
    if (field) declared++;
    // Beside declared keys, any other may be a spelling or an alias of one.
    if (!put(key, field ?? (fields.size === 0 ? rest : undefined), mapping[key])) return NOT_PLAIN;
  }
  if (declared === fields.size) return input;
  for (const [key, field] of fields)
    if (!Object.hasOwn(mapping, key) && !put(key, field, undefined)) return NOT_PLAIN;
  return input;
}

/** Whether a default has nothing to add to a value: it is empty, or the value has all of its keys. */
function isMoot(shape: Shape, value: unknown): boolean {
  if (value !== undefined && shape.kind !== 'object') return true;
  const fallback = shape.fallback?.value();
  return (
    isContainer(fallback) &&
    shape.kind !== 'union' &&
    entriesOf(fallback).every(([key, each]) => !isMapping(each) && getOwn(value, key) !== undefined)
  );
}

/**
 * What `resolve` would give for one file's value, where that is just the value with its absent sections filled.
 * It records no origins, so a clean file costs one walk and next to no memory.
 */
export function plainInput(shape: Shape, value: unknown): unknown {
  const { kind } = shape;
  if (shape.opaque || shape.field?.kind === 'path' || shape.field?.kind === 'decimal')
    return NOT_PLAIN;
  if (typeof value === kind && kind !== 'object') return value;
  if (readsDefault(shape) && !isMoot(shape, value)) return NOT_PLAIN;
  if (kind === 'object' || kind === 'record') {
    const isFilled = readsDefault(shape) || !(shape.optional || shape.nullable);
    const given = value === undefined && isFilled ? {} : value;
    return isMapping(given) ? plainMapping(shape, given) : value === undefined ? value : NOT_PLAIN;
  }
  if (value === undefined) return value;
  if (kind === 'list' && Array.isArray(value) && !shape.isSet) {
    let input = value;
    for (let index = 0; index < value.length; index++) {
      const item = shape.child(index);
      const plain = item ? plainInput(item, value[index]) : NOT_PLAIN;
      if (plain === NOT_PLAIN) return plain;
      if (plain === value[index]) continue;
      if (input === value) input = [...value];
      input[index] = plain;
    }
    return input;
  }
  const isLeaf =
    kind !== 'list' &&
    (kind !== 'union' ||
      (typeof value !== 'object' &&
        shape.options.every((each) => !each.field && !each.options.length)));
  return isLeaf && accepts(shape, value) ? value : NOT_PLAIN;
}
