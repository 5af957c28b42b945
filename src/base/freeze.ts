import { isContainer } from './data.js';

/** A value that cannot be changed at any depth. */
export type DeepReadonly<T> = T extends RegExp | URL | ((...args: never[]) => unknown)
  ? T
  : T extends Date
    ? Omit<Date, `set${string}`>
    : T extends ReadonlyMap<infer K, infer V>
      ? ReadonlyMap<DeepReadonly<K>, DeepReadonly<V>>
      : T extends ReadonlySet<infer V>
        ? ReadonlySet<DeepReadonly<V>>
        : T extends string | number | boolean | bigint | symbol | null | undefined
          ? T
          : T extends object
            ? { readonly [K in keyof T]: DeepReadonly<T[K]> }
            : T;

/** Throws what a frozen object would. */
export function refuseChange(): never {
  throw new TypeError('a loaded config is read-only');
}

/** Freezes a value in place. `Object.freeze` alone leaves a Set, a Map and a Date open to their own methods. */
export function deepFreeze<T>(value: T): T {
  const isCollection = value instanceof Set || value instanceof Map;
  if (isCollection || value instanceof Date) {
    const methods = isCollection
      ? ['add', 'set', 'delete', 'clear']
      : Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith('set'));
    for (const name of methods)
      if (name in value && !Object.isFrozen(value))
        Object.defineProperty(value, name, { value: refuseChange });
    if (isCollection) for (const item of value) deepFreeze(item);
  } else if (isContainer(value)) Object.values(value).forEach(deepFreeze);
  // Freezing would break instances of other classes, such as a RegExp with its `lastIndex`.
  else return value;
  return Object.freeze(value);
}
