// Made-up values that a shape takes: for the keys of a template, and for the samples of `verify`.
// Snapshots record how their samples fared, so a change to the first texts or numbers needs a new SAMPLES_REVISION.

import { type Mapping, setOwn } from '../base/data.js';
import { isRequired } from './accepts.js';
import { isWithin } from './bounds.js';
import type { Bounds, Shape } from './shape.js';

/** A typical text in each named format. */
export const FORMATS: Record<string, string> = {
  email: 'sample@example.com',
  uri: 'https://example.com/sample',
  hostname: 'example.com',
  uuid: '123e4567-e89b-42d3-a456-426614174000',
  ipv4: '192.0.2.1',
  ipv6: '2001:db8::1',
  cidrv4: '192.0.2.0/24',
  cidrv6: '2001:db8::/32',
  date: '2024-03-04',
  time: '09:30:00',
  'date-time': '2024-03-04T09:30:00Z',
  duration: 'PT90S',
  e164: '+15555550100',
  mac: '00:00:5e:00:53:01',
  emoji: '\u{1f600}',
  jwt: 'eyJhbGciOiJub25lIn0.e30.',
};

const PIECE =
  /(\((?:\?:|\?<\w+>)?|\)|\||\[(?:[^\]\\]|\\.)*\]|\\.|.)(?:([*+?])|\{(\d+)(?:,\d*)?\})?\??/gs;

/** A short text for a simple pattern: the first of each alternative, and one of each repeat. It may not match. */
function fromPattern(pattern: string): string {
  const groups = [{ text: '', closed: false }];
  for (const [, atom = '', repeat, times] of pattern.matchAll(PIECE)) {
    let piece = '';
    if (atom.startsWith('(')) groups.push({ text: '', closed: false });
    else if (atom === ')' && groups.length > 1) piece = groups.pop()?.text as string;
    else if (/^\\[^\w]$/.test(atom)) piece = atom.slice(1);
    else if (/^[[\\.]/.test(atom))
      piece =
        [...'a1A_-./: '].find((char) => matches(`^${atom}$`, char)) ??
        atom.replace(/^\[\\?/, '').charAt(0);
    else if (!/[|^$]/.test(atom)) piece = atom;
    const group = groups.at(-1) as (typeof groups)[number];
    group.closed ||= atom === '|';
    if (!group.closed)
      group.text += piece.repeat(times ? Math.min(Number(times), 1000) : repeat === '?' ? 0 : 1);
  }
  return groups[0]?.text as string;
}

function matches(pattern: string, text: string): boolean {
  try {
    return new RegExp(pattern, pattern.includes('\\p{') ? 'u' : '').test(text);
  } catch {
    return false;
  }
}

/** Texts that may keep within some bounds, the likeliest first. `plain` serves where any text will do. */
export function textsFor(
  { format = '', patterns = [], minLength = 0, maxLength = Infinity }: Bounds,
  plain: string,
): string[] {
  const parts = patterns.map(({ source }) => fromPattern(source));
  const typical = Object.hasOwn(FORMATS, format) ? [FORMATS[format] as string] : [];
  // Each of several patterns may ask for one part, as a start and an end do.
  const joined = parts.length > 1 ? [parts.join(''), parts.toReversed().join('')] : [];
  return [...typical, plain, ...parts, ...joined].flatMap((text) => {
    const filler = (text.at(-1) ?? 'x').repeat(
      Math.max(0, Math.min(minLength, 10_000) - text.length),
    );
    return [text, (text + filler).slice(0, maxLength), filler + text];
  });
}

/**
 * Some numbers within bounds, the best first: `near` itself, and then those at `margins` from each end.
 * There may be none.
 */
export function numbersFor(bounds: Bounds, near: number, margins: readonly number[]): number[] {
  const { integer, multipleOf: unit = integer ? 1 : 0 } = bounds;
  const endAt = (bound: number | undefined): number =>
    bound !== undefined && Math.abs(bound) < Number.MAX_SAFE_INTEGER ? bound : Number.NaN;
  const low = endAt(bounds.exclusiveMinimum ?? bounds.minimum);
  const high = endAt(bounds.exclusiveMaximum ?? bounds.maximum);
  const rough = [
    near,
    ...margins.map((margin) => low + margin),
    ...margins.map((margin) => high - margin),
    ...[(low + high) / 2, low + 1, high - 1, low, high],
  ].filter(Number.isFinite);
  // A product such as 3 * 0.1 has wrong last digits.
  const tidy = (value: number): number =>
    Number.isInteger(unit) ? value + 0 : Number(value.toPrecision(15));
  const rounded = (round: (value: number) => number): number[] =>
    [...new Set(rough.map((value) => (unit ? tidy(round(value / unit) * unit) : value)))].filter(
      (value) => isWithin(bounds, value),
    );
  const upwards = rounded(Math.ceil);
  return upwards.length > 0 ? upwards : rounded(Math.floor);
}

/** The moment of a date that nothing bounds. */
const SOME_DAY = Date.UTC(2024, 2, 4);

const DAY = 86_400_000;

/** `usual` or the numbers at and beside the bounds, and then another, should a check refuse those. */
function plainNumbers(bounds: Bounds, usual: number, step: number): number[] {
  return [usual, usual + step].flatMap((near) => numbersFor(bounds, near, [0, step])).concat(usual);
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
      return plainNumbers(bounds, 0, 1);
    case 'bigint':
      return plainNumbers({ ...bounds, integer: true }, 0, 1).map(BigInt);
    case 'date':
      return plainNumbers(bounds, SOME_DAY, DAY).map((moment) => new Date(moment));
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
