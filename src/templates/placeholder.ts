import { type Mapping, setOwn } from '../base/data.js';
import { isRequired } from '../schema/accepts.js';
import { isWithin } from '../schema/bounds.js';
import { textsFor } from '../schema/sample-text.js';
import type { Bounds, Shape } from '../schema/shape.js';

/** The moment of a date that nothing bounds. */
const SOME_DAY = Date.UTC(2024, 2, 4);

const DAY = 86_400_000;

/** Numbers that may keep within some bounds: `usual`, then those at and beside each end. */
function numbersFor(bounds: Bounds, usual: number, step: number): number[] {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf, integer } = bounds;
  const [low = -Infinity, high = Infinity] = [
    minimum ?? exclusiveMinimum,
    maximum ?? exclusiveMaximum,
  ];
  const unit = multipleOf ?? (integer ? 1 : undefined);
  return [usual, low, low + step, high, high - step, (low + high) / 2, usual + step]
    .filter((value) => Math.abs(value) < Number.MAX_SAFE_INTEGER)
    .flatMap((value) =>
      // A product such as 3 * 0.1 has stray last digits.
      unit
        ? [Math.ceil, Math.floor].map((round) =>
            Number((round(value / unit) * unit).toPrecision(15)),
          )
        : value,
    );
}

function listFor(shape: Shape, open: readonly object[]): unknown[] {
  const { items, rest, bounds, isSet } = shape;
  const length = Math.max(items.length, Math.min(bounds.minItems ?? 0, 1000));
  const others = new Set<unknown>();
  for (const value of rest && length > items.length ? fitting(rest, open) : [])
    if (others.add(value).size >= (isSet ? length : 1)) break;
  const distinct = [...others];
  return Array.from({ length }, (_, i) =>
    items[i]
      ? placeholder(items[i], open)
      : ((isSet ? distinct[i] : undefined) ?? distinct[0] ?? ''),
  );
}

function mappingFor({ fields }: Shape, open: readonly object[]): Mapping {
  const mapping: Mapping = {};
  for (const [key, field] of fields) {
    const isNeeded = isRequired(field) || (!field.optional && field.kind === 'object');
    if (isNeeded) setOwn(mapping, key, placeholder(field, open));
  }
  return mapping;
}

/** Values that a shape other than a union may take, the plainest first. */
function valuesFor(shape: Shape, open: readonly object[]): unknown[] {
  const { kind, bounds } = shape;
  switch (kind) {
    case 'choice':
      return shape.values;
    case 'number':
      return numbersFor(bounds, 0, 1);
    case 'bigint':
      return numbersFor({ ...bounds, integer: true }, 0, 1).map(BigInt);
    case 'date':
      return numbersFor(bounds, SOME_DAY, DAY).map((moment) => new Date(moment));
    case 'boolean':
      return [false, true];
    case 'list':
      return [listFor(shape, open)];
    case 'object':
    case 'record':
      return [mappingFor(shape, open)];
    default:
      return shape.field?.kind === 'path'
        ? ['.']
        : [...textsFor(bounds, ''), ...textsFor(bounds, 'x'), '1', 'true'];
  }
}

/**
 * Values that a shape may take, its examples first. `around` has the shapes that it lies in, where a schema recurs.
 * Each is made only when it is asked for, since all branches of nested unions would be too many.
 */
function* candidatesFor(shape: Shape, around: readonly object[]): Generator<unknown> {
  if (around.includes(shape.core)) return;
  const open = [...around, shape.core];
  const isValue = (value: unknown): boolean => value !== null && value !== undefined;
  yield* (shape.meta.examples ?? []).filter(isValue);
  if (shape.kind !== 'union') yield* valuesFor(shape, open).filter(isValue);
  for (const option of shape.options) yield* fitting(option, open);
}

function* fitting(shape: Shape, open: readonly object[]): Generator<unknown> {
  for (const value of candidatesFor(shape, open)) if (fits(shape, value)) yield value;
}

function fits(shape: Shape, value: unknown): boolean {
  const input = shape.isSet && Array.isArray(value) ? new Set(value) : value;
  const size = value instanceof Date || typeof value === 'bigint' ? Number(value) : value;
  return shape.tryParse(input)?.success ?? isWithin(shape.bounds, size);
}

/** The value that a template shows for a key with no default: a valid one, unless a custom check refuses all that are tried. */
export function placeholder(shape: Shape, open: readonly object[] = []): unknown {
  let first: unknown;
  for (const value of candidatesFor(shape, open)) {
    if (fits(shape, value)) return value;
    first ??= value;
  }
  return first ?? '';
}
