import type { Bounds } from './shape.js';

/** The bounds that a value must reach. */
export const LOWER = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'] as const;

/** The bounds that a value may not pass. */
export const UPPER = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'] as const;

/** The bounds within which all of some bounds hold. */
export function tightest(all: readonly Bounds[]): Bounds {
  const bounds: Bounds = Object.assign({}, ...all);
  for (const name of [...LOWER, ...UPPER]) {
    const pick = name.includes('ax') ? Math.min : Math.max;
    if (name in bounds) bounds[name] = pick(...all.flatMap((each) => each[name] ?? []));
  }
  const { minimum = -Infinity, maximum = Infinity, exclusiveMinimum, exclusiveMaximum } = bounds;
  if (exclusiveMinimum !== undefined)
    delete bounds[exclusiveMinimum >= minimum ? 'minimum' : 'exclusiveMinimum'];
  if (exclusiveMaximum !== undefined)
    delete bounds[exclusiveMaximum <= maximum ? 'maximum' : 'exclusiveMaximum'];
  if (bounds.patterns) bounds.patterns = [...new Set(all.flatMap(({ patterns = [] }) => patterns))];
  if (bounds.wording) bounds.wording = all.find(({ wording }) => wording)?.wording as string;
  return bounds;
}

/** Whether a text, a number or a list keeps within bounds. A format is not checked. */
export function isWithin(bounds: Bounds, value: unknown): boolean {
  const isBetween = (size: number, low = -Infinity, high = Infinity): boolean =>
    size >= low && size <= high;
  if (Array.isArray(value)) return isBetween(value.length, bounds.minItems, bounds.maxItems);
  if (typeof value === 'string') {
    return (
      isBetween(value.length, bounds.minLength, bounds.maxLength) &&
      (bounds.patterns ?? []).every((pattern) => value.search(pattern) >= 0)
    );
  }
  if (typeof value !== 'number') return true;
  const { exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity, integer } = bounds;
  return (
    isBetween(value, bounds.minimum, bounds.maximum) &&
    value > exclusiveMinimum &&
    value < exclusiveMaximum &&
    (!integer || Number.isInteger(value))
  );
}
