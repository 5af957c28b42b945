import { isWithin } from '../../schema/bounds.js';
import { FORMATS, textsFor } from '../../schema/sample-text.js';
import type { Bounds, Shape } from '../../schema/shape.js';
import { hasLibraryPattern } from '../compare/narrowings.js';
import { hasUnsaidBounds } from './old-snapshots.js';

/** Stands for the bound of a number or a length that has none. */
const FAR = { number: 1_000_000, text: 300 };

/** Some texts within bounds, the best first. There may be none. */
export function textsWithin(bounds: Bounds, plain: string): string[] {
  const typical = !bounds.format && hasLibraryPattern(bounds) ? Object.values(FORMATS) : [];
  return [...typical, ...textsFor(bounds, plain)].filter((text) => isWithin(bounds, text));
}

/** Some numbers within bounds, the best first: `near` itself, if that will do. There may be none. */
export function numbersWithin(bounds: Bounds, near: number): number[] {
  const { integer, multipleOf = integer ? 1 : 0 } = bounds;
  const low = bounds.exclusiveMinimum ?? bounds.minimum ?? -Infinity;
  const high = bounds.exclusiveMaximum ?? bounds.maximum ?? Infinity;
  const isFar = (bound: number): boolean => Math.abs(bound) >= Number.MAX_SAFE_INTEGER;
  const [from, to] = [isFar(low) ? -Infinity : low, isFar(high) ? Infinity : high];
  const rough = [near, from + near, to - near, (from + to) / 2, from + 1, to - 1, from, to];
  const fitting = rough
    .filter(Number.isFinite)
    .map((value) => (multipleOf ? Math.ceil(value / multipleOf) * multipleOf + 0 : value));
  return [...new Set(fitting)].filter((value) => isWithin(bounds, value));
}

/** Whether a value may be refused though the schema has not changed: the snapshot says too little to be sure of it. */
export function isGuess(shape: Shape, value: unknown): boolean {
  const isTypical = Object.values(FORMATS).includes(value as string);
  return hasUnsaidBounds(shape) || (hasLibraryPattern(shape.bounds) && !isTypical);
}

/** The least and the greatest value of a number, or the shortest and the longest of a text. */
export function extremesOf(shape: Shape, usual: unknown): Record<'low' | 'high', unknown> {
  const { bounds } = shape;
  if (typeof usual === 'number') {
    const near = [-FAR.number, FAR.number].flatMap((far) => numbersWithin(bounds, far));
    return { low: Math.min(usual, ...near), high: Math.max(usual, ...near) };
  }
  const { minLength = 0, maxLength = FAR.text, format } = bounds;
  const sized = (length: number): unknown => {
    const text = String(usual).padEnd(length, 'x').slice(0, length);
    return !format && !hasLibraryPattern(bounds) && !shape.field && isWithin(bounds, text)
      ? text
      : usual;
  };
  return { low: sized(minLength), high: sized(Math.min(maxLength, FAR.text)) };
}
