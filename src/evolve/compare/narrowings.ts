import { LOWER, UPPER } from '../../schema/bounds.js';
import { FORMATS } from '../../schema/samples.js';
import type { Bounds, Shape } from '../../schema/shape.js';
import { LIBRARY_LENGTH, namedFormat } from '../snapshots/forms.js';

type Limit = (typeof LOWER | typeof UPPER)[number];

/** A text of each format, and those that only some variants of a format take. */
const PROBES = [
  ...Object.values(FORMATS),
  'First.Last+tag@mail.example.org',
  'root@localhost',
  '123e4567-e89b-12d3-a456-426614174000',
  '123e4567-e89b-72d3-a456-426614174000',
  '00-00-5e-00-53-01',
  '09:30',
  '09:30:00.250',
  '2024-03-04T09:30:00.250Z',
  '2024-03-04T09:30:00+01:00',
  '2024-03-04T09:30:00',
];

/** A shape's bounds, with the length that a tuple's items imply. */
function boundsOf({ kind, bounds, items, rest }: Shape): Bounds {
  if (kind !== 'list' || items.length === 0) return bounds;
  const minItems = items.findLastIndex(({ optional }) => !optional) + 1;
  return { minItems, ...(!rest && { maxItems: items.length }), ...bounds };
}

/** Whether a bound lets through all that the old ones did. `sign` is 1 for a lower bound. */
function isKept(old: Bounds, name: Limit, bound: number, sign: 1 | -1): boolean {
  const passes = (value: number | undefined, orEqual: boolean): boolean =>
    value !== undefined && (value * sign > bound * sign || (orEqual && value === bound));
  if (!name.endsWith('imum')) return passes(old[name] ?? (sign > 0 ? 0 : undefined), true);
  const isOpen = name.startsWith('exclusive');
  const [inclusive, exclusive] =
    sign > 0 ? [old.minimum, old.exclusiveMinimum] : [old.maximum, old.exclusiveMaximum];
  const next =
    old.integer && exclusive !== undefined ? Math.floor(exclusive * sign + 1) * sign : undefined;
  return passes(inclusive, !isOpen) || passes(exclusive, true) || passes(next, !isOpen);
}

/**
 * Whether a pattern takes what the old bounds did. A library rewrites the patterns of its formats from release
 * to release, so those are judged by the texts that they take and not by their source.
 */
function keepsTexts(old: Bounds, now: Bounds, pattern: RegExp): boolean {
  const sameFormat = namedFormat(now) !== undefined && namedFormat(now) === namedFormat(old);
  const patterns = old.patterns ?? [];
  const same = patterns.find(({ source }) => source === pattern.source);
  if (same)
    return [...same.flags].every((flag) => !/[ims]/.test(flag) || pattern.flags.includes(flag));
  const isFormatsOwn = sameFormat && pattern === now.patterns?.[0];
  return patterns.some((before) => {
    const taken = PROBES.filter((text) => before.test(text));
    const isLibrarys =
      taken.length > 0 && Math.min(before.source.length, pattern.source.length) > LIBRARY_LENGTH;
    return (isFormatsOwn || isLibrarys) && taken.every((text) => pattern.test(text));
  });
}

function textNarrowings(old: Bounds, now: Bounds): string[] {
  const format = namedFormat(now);
  const inFormat = `it must now be in ${format === old.format ? 'a stricter form of ' : ''}the ${format} format`;
  if (!now.patterns?.length) return format && format !== old.format ? [inFormat] : [];
  return now.patterns.flatMap((pattern, index) => {
    if (keepsTexts(old, now, pattern)) return [];
    const isSameSource = old.patterns?.some(({ source }) => source === pattern.source);
    return format && index === 0
      ? inFormat
      : `it must now match ${pattern.source}${isSameSource ? ', without a flag that it had' : ''}`;
  });
}

/** How the bounds of one branch refuse values that those of an older branch let through. */
export function narrowings(older: Shape, newer: Shape): string[] {
  return narrowingsOf(boundsOf(older), boundsOf(newer));
}

/** The same for a number that is multiplied and, if need be, rounded. Of a union it cannot be told. */
export function narrowingsOfScaled(
  older: Shape,
  newer: Shape,
  factor: number,
): string[] | undefined {
  if (older.kind === 'union' || newer.kind === 'union' || factor < 0) return undefined;
  const { bounds } = older;
  const scaled: Bounds = { integer: newer.bounds.integer === true };
  for (const name of [...LOWER, ...UPPER, 'multipleOf'] as const) {
    const bound = bounds[name] ?? (name === 'multipleOf' && bounds.integer ? 1 : undefined);
    if (bound === undefined) continue;
    // A whole number's own limits are no bounds of the author's.
    const isOwn = Math.abs(bound) === Number.MAX_SAFE_INTEGER;
    scaled[name] = isOwn ? bound : Number((bound * factor).toPrecision(15));
  }
  return narrowingsOf(scaled, newer.bounds);
}

function narrowingsOf(old: Bounds, now: Bounds): string[] {
  const reasons = [...LOWER, ...UPPER].flatMap((name) => {
    const bound = now[name];
    const sign = (LOWER as readonly string[]).includes(name) ? 1 : -1;
    return bound === undefined || isKept(old, name, bound, sign)
      ? []
      : `its ${name} is now ${bound}`;
  });
  const step = old.multipleOf ?? (old.integer ? 1 : Number.NaN);
  if (now.multipleOf && step % now.multipleOf !== 0)
    reasons.push(`it must now be a multiple of ${now.multipleOf}`);
  return [...reasons, ...textNarrowings(old, now)];
}
