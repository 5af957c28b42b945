import type { Key, Path } from './key-path.js';

/** A plain object, as a mapping in a file is read. */
export type Mapping = Record<string, unknown>;

/** A value that holds other values. */
export type Container = Mapping | unknown[];

/** Whether `value` is a plain object, also one from another realm or with no prototype. */
export function isMapping(value: unknown): value is Mapping {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    prototype === Object.prototype ||
    prototype === null ||
    Object.getPrototypeOf(prototype) === null
  );
}

/** Whether `value` is a mapping or a list. */
export function isContainer(value: unknown): value is Container {
  return Array.isArray(value) || isMapping(value);
}

/** Reads an own property, so that `constructor` and `__proto__` are keys like any other. */
export function getOwn(holder: unknown, key: Key): unknown {
  if (typeof holder !== 'object' || holder === null || !Object.hasOwn(holder, key)) return;
  return Array.isArray(holder) && key === 'length' ? undefined : (holder as Mapping)[key];
}

/** Writes an own property; a plain assignment to `__proto__` would change the prototype. */
export function setOwn(holder: Container, key: Key, value: unknown): void {
  if (key !== '__proto__') (holder as Mapping)[key] = value;
  else {
    const attributes = { enumerable: true, writable: true, configurable: true };
    Object.defineProperty(holder, key, { value, ...attributes });
  }
}

/** The value at `path`, or `undefined` where the path ends early. */
export function getPath(data: unknown, path: Path): unknown {
  return path.reduce<unknown>(getOwn, data);
}

/** The keys and values of a mapping, or the indexes and items of a list. */
export function entriesOf(container: Container): [Key, unknown][] {
  return Array.isArray(container) ? [...container.entries()] : Object.entries(container);
}

/** A copy of a container with each value passed through `change`. */
export function mapValues(
  container: Container,
  change: (value: unknown, key: Key) => unknown,
): Container {
  if (Array.isArray(container)) return container.map(change);
  const result: Mapping = {};
  for (const key of Object.keys(container)) setOwn(result, key, change(container[key], key));
  return result;
}

/** The single values in a value, however deep. */
export function leavesIn(value: unknown): unknown[] {
  return isContainer(value) ? Object.values(value).flatMap(leavesIn) : [value];
}

/** A copy of a value that has another at `path`, and mappings on the way where it had none. */
export function withPath(data: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  if (data instanceof Set) return new Set(withPath([...data], [key, ...rest], value) as unknown[]);
  const copy = isContainer(data) ? mapValues(data, (child) => child) : {};
  setOwn(copy, key, withPath(getOwn(data, key), rest, value));
  return copy;
}

/** A deep copy. Instances of classes other than Date, Set and Map are shared. */
export function clone<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (isContainer(value)) return mapValues(value, clone) as T;
  if (value instanceof Date && !Number.isNaN(value.getTime())) {
    // A TOML date is a subclass that tells its kind by its ISO text.
    return new (value.constructor as DateConstructor)(value.toISOString()) as T;
  }
  if (value instanceof Set) return new Set([...value].map(clone)) as T;
  if (value instanceof Map) return new Map([...value].map(clone)) as T;
  return value;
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

/** The integer that `digits` spells (with sign and `0x`, `0o` or `0b`): a bigint past 2^53. */
export function parseInteger(digits: string): number | bigint {
  const negative = digits[0] === '-';
  const unsigned = negative || digits[0] === '+' ? digits.slice(1) : digits;
  const small = Number(unsigned);
  if (Number.isSafeInteger(small)) return negative ? -small : small;
  return negative ? -BigInt(unsigned) : BigInt(unsigned);
}

/** Names a value in a message: `"80a"`, `7`, `a list`. */
export function describeValue(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'string') {
    return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return 'a list';
  if (value instanceof Date) return value.toJSON() ?? 'an invalid date';
  return isMapping(value) ? 'a mapping' : `a ${value.constructor.name}`;
}

/** Groups items by a key, keeping their order. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The first item for each key, in their order. */
export function distinctBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[] {
  return [...groupBy(items, keyOf).values()].map(([first]) => first as T);
}

/** A value as JSON can hold it. A bigint becomes text, so that it keeps its digits. */
export function toJson(value: unknown): unknown {
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof RegExp || (typeof value === 'number' && !Number.isFinite(value)))
    return String(value);
  if (value instanceof Date) return value.toJSON();
  const plain =
    value instanceof Set ? [...value] : value instanceof Map ? Object.fromEntries(value) : value;
  return isContainer(plain) ? mapValues(plain, toJson) : plain;
}

/** The first path at which two values differ. With `sparse`, a mapping with nothing in it counts as absent. */
export function firstDifference(a: unknown, b: unknown, sparse = false): Key[] | undefined {
  const [left, right] = [a, b].map((each) =>
    sparse && each === undefined && (isMapping(a) || isMapping(b)) ? {} : each,
  );
  if (equivalent(left, right)) return undefined;
  if (!isContainer(left) || !isContainer(right)) return [];
  for (const [key] of [...entriesOf(left), ...entriesOf(right)]) {
    const rest = firstDifference(getOwn(left, key), getOwn(right, key), sparse);
    if (rest) return [key, ...rest];
  }
  return sparse ? undefined : [];
}
