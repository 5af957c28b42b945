import { isContainer } from './data.js';
import { equal, sameContainers } from './equality.js';

/** Whether two values are one value in a file, which cannot tell `5n` from `5`, or a date from its text. */
export function equivalent(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (isContainer(a)) return sameContainers(a, b, equivalent);
  if (a instanceof Date && typeof b === 'string') return a.toJSON() === b;
  // Two of TOML's dates can be one moment, and differ in kind or offset.
  if (a instanceof Date && b instanceof Date && a.constructor === b.constructor)
    return a.toJSON() === b.toJSON();
  if (typeof a === 'bigint' && Number.isInteger(b)) return a === BigInt(b as number);
  if (
    (b instanceof Date && typeof a === 'string') ||
    (typeof b === 'bigint' && typeof a === 'number')
  ) {
    return equivalent(b, a);
  }
  return equal(a, b);
}
