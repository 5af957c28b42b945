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

/** Whether `value` is an object of some class, such as a date, and so no mapping or list. */
export function isInstance(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !isContainer(value);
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

/** Whether a value is a single one that a file can hold. */
export function isScalar(value: unknown): boolean {
  if (value instanceof Date) return !Number.isNaN(value.getTime());
  return value === null || !['object', 'function', 'symbol'].includes(typeof value);
}
