import { type Container, getOwn, isContainer, isMapping } from './data.js';

type IsEqual = (a: unknown, b: unknown) => boolean;

export function sameContainers(a: Container, b: unknown, same: IsEqual): boolean {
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
