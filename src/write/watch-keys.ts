import { getOwn, getPath, isMapping } from '../base/data.js';
import type { Path } from '../base/key-path.js';

/** Watches some keys of a draft. Gives a function for the paths of those that have been assigned or deleted since. */
export function watchKeys(draft: unknown, paths: readonly Path[]): () => Path[] {
  const watched = paths.flatMap((path) => {
    const [holder, key] = [getPath(draft, path.slice(0, -1)), String(path.at(-1))];
    if (!isMapping(holder)) return [];
    const value = getOwn(holder, key);
    const get = (): unknown => value;
    const set = (next: unknown): void => {
      Object.defineProperty(holder, key, { value: next, enumerable: true, writable: true });
    };
    Object.defineProperty(holder, key, {
      get,
      set,
      enumerable: value !== undefined,
      configurable: true,
    });
    return [{ path, isTouched: () => Object.getOwnPropertyDescriptor(holder, key)?.get !== get }];
  });
  return () => watched.filter(({ isTouched }) => isTouched()).map(({ path }) => path);
}
