import { type Container, getOwn, isContainer, isMapping } from './data.js';

type Comparison = (a: unknown, b: unknown) => boolean;

function sameContainers(a: Container, b: unknown, same: Comparison): boolean {
  if (Array.isArray(a)) {
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => same(item, b[i]));
  }
  if (!isMapping(b)) return false;
  for (const key of Object.keys(a)) if (!same(a[key], getOwn(b, key))) return false;
  return Object.keys(b).every((key) => Object.hasOwn(a, key) || b[key] === undefined);
}

/** Deep equality. Key order does not count, and an `undefined` value is an absent key. */
export function equal(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (isContainer(a)) return sameContainers(a, b, equal);
  if (a instanceof Date) return b instanceof Date && a.getTime() === b.getTime();
  if (a instanceof Set) return b instanceof Set && equal([...a], [...b]);
  if (a instanceof Map) return b instanceof Map && equal([...a], [...b]);
  return process.getBuiltinModule('node:util').isDeepStrictEqual(a, b) && String(a) === String(b);
}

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

/** Whether a value is or holds an instance that `clone` shares, and whose private state `equal` cannot see. */
export function holdsInstance(value: unknown): boolean {
  if (
    typeof value !== 'object' ||
    value === null ||
    value instanceof Date ||
    value instanceof RegExp
  )
    return false;
  if (value instanceof Set || value instanceof Map) return [...value].some(holdsInstance);
  return !isContainer(value) || Object.values(value).some(holdsInstance);
}
