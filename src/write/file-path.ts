import { type Container, getOwn, isContainer, setOwn } from '../base/data.js';
import type { Path } from '../base/key-path.js';

export { pathsIn } from './spell.js';

/** Sets a value, with a mapping in place of whatever on the way can hold none. */
export function setPath(data: unknown, path: Path, value: unknown): void {
  let holder = data as Container;
  for (const key of path.slice(0, -1)) {
    if (!isContainer(getOwn(holder, key))) setOwn(holder, key, {});
    holder = getOwn(holder, key) as Container;
  }
  setOwn(holder, path.at(-1) as string, value);
}
