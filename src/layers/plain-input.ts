import { clone, entriesOf, getOwn, isContainer, isMapping, type Mapping } from '../base/data.js';
import { accepts } from '../schema/accepts.js';
import { branchesTaking } from '../schema/branches.js';
import { isWatched } from '../schema/notes.js';
import type { Shape } from '../schema/shape.js';
import { isUnderlaid, readsDefault } from '../schema/underlaid.js';
import type { Tally } from './tally.js';

/** Stands for a value that the walk has to look at. */
export const NOT_PLAIN: unique symbol = Symbol('not plain');

/** Whether a default has nothing to add to a value: it is empty, or the value has all of its keys. */
function isMoot(shape: Shape, value: unknown): boolean {
  if (value !== undefined && !isUnderlaid(shape)) return true;
  const fallback = shape.fallback?.value();
  return (
    isContainer(fallback) &&
    shape.kind !== 'union' &&
    entriesOf(fallback).every(([key, each]) => !isMapping(each) && getOwn(value, key) !== undefined)
  );
}

/** Whether a value may have a reference in it. */
export function hasReference(value: unknown): boolean {
  if (typeof value === 'string') return value.includes('$');
  return isContainer(value) && Object.values(value).some(hasReference);
}

/** Whether a field type makes something of a value's place or spelling. */
function readsSource({ field }: Shape): boolean {
  return field !== undefined && (field.kind === 'path' || field.kind === 'decimal');
}

/**
 * The walk's stride over one layer's value in which nothing is special: no key is respelled or unknown,
 * and no value needs more than the schema. It records no origins, and so needs next to no memory.
 */
export class PlainInput {
  /** The containers on the way to something special. The walk enters these, and would ask again at each level. */
  private readonly special = new Set<unknown>();

  constructor(
    private readonly expands: boolean,
    private readonly tally: Pick<Tally, 'liberties'>,
  ) {}

  /** The input for a value, which is that value with its absent sections filled, or else `NOT_PLAIN`. */
  of(shape: Shape, value: unknown): unknown {
    return this.special.has(value) ? NOT_PLAIN : this.value(shape, value);
  }

  private value(shape: Shape, value: unknown): unknown {
    const { kind } = shape;
    if (value !== undefined && (readsSource(shape) || isWatched(shape))) return NOT_PLAIN;
    if (typeof value === kind && kind !== 'object')
      return this.expands && hasReference(value) ? NOT_PLAIN : value;
    if (readsDefault(shape) && !isMoot(shape, value)) return NOT_PLAIN;
    if (value === undefined) {
      const isSection = (kind === 'object' || kind === 'record') && !shape.opaque;
      const isFilled = isSection && (readsDefault(shape) || !(shape.optional || shape.nullable));
      if (isFilled && !shape.fallback) this.tally.liberties++;
      return isFilled ? this.mapping(shape, {}) : value;
    }
    if (value === null) return shape.nullable ? value : NOT_PLAIN;
    if (shape.opaque) return NOT_PLAIN;
    if (!isContainer(value) || kind === 'any') return this.leaf(shape, value);
    const input = kind === 'union' ? this.union(shape, value) : this.container(shape, value);
    if (input === NOT_PLAIN) this.special.add(value);
    return input;
  }

  private leaf(shape: Shape, value: unknown): unknown {
    if (this.expands && hasReference(value)) return NOT_PLAIN;
    if (shape.kind !== 'union')
      return accepts(shape, value) && !(value instanceof Set) ? clone(value) : NOT_PLAIN;
    const branches = branchesTaking(shape, value);
    const isSure = (branch: Shape): boolean =>
      (branch.kind === 'choice' && !branch.opaque && !branch.lenient) ||
      branch.tryParse(value)?.success === true;
    return !branches.some(readsSource) && branches.some(isSure) ? value : NOT_PLAIN;
  }

  private union(shape: Shape, value: unknown): unknown {
    const [only, other] = branchesTaking(shape, value);
    return only && !other ? this.value(only, value) : NOT_PLAIN;
  }

  private container(shape: Shape, value: Mapping | unknown[]): unknown {
    if (!accepts(shape, value) || shape.isSet) return NOT_PLAIN;
    if (!Array.isArray(value)) return this.mapping(shape, value);
    let input = value;
    for (let index = 0; index < value.length; index++) {
      const item = shape.child(index);
      const plain = item ? this.value(item, value[index]) : NOT_PLAIN;
      if (plain === NOT_PLAIN) return plain;
      if (plain === value[index]) continue;
      if (input === value) input = [...value];
      input[index] = plain;
    }
    return input;
  }

  private mapping(shape: Shape, mapping: Mapping): unknown {
    const { fields } = shape;
    let input = mapping;
    let declared = 0;
    for (const key in mapping) {
      const field = fields.get(key);
      if (field) declared++;
      // Beside declared keys, any other may be a spelling or an alias of one.
      const part = field ?? (fields.size === 0 ? shape.child(key) : undefined);
      const value = mapping[key];
      const plain =
        part && key !== '__proto__' && value !== undefined ? this.value(part, value) : NOT_PLAIN;
      if (plain === NOT_PLAIN) return plain;
      if (plain === value) continue;
      if (input === mapping) input = { ...mapping };
      input[key] = plain;
    }
    if (declared === fields.size) return input;
    for (const [key, field] of fields) {
      const plain = Object.hasOwn(mapping, key) ? undefined : this.value(field, undefined);
      if (plain === undefined) continue;
      if (plain === NOT_PLAIN || key === '__proto__') return NOT_PLAIN;
      if (input === mapping) input = { ...mapping };
      input[key] = plain;
    }
    return input;
  }
}
