import { type Container, getOwn, isContainer, setOwn } from '../base/data.js';
import { type Path, pathTo } from '../base/key-path.js';
import type { Layer, Setting } from '../layers/setting.js';
import { keyInFile, type Spelling } from './spell.js';

/** The paths under which a layer has a setting. There are several only where it has two spellings. */
export function pathsIn(layer: Layer, setting: Setting): Path[] {
  return setting.cells.filter((cell) => cell.layer === layer).map(pathTo);
}

/** The path that a setting has in a file, or would be given. */
export function pathInFile(layer: Layer, setting: Setting, spelling: Spelling): Path {
  const { parent, key } = setting;
  if (!parent) return [];
  return (
    pathsIn(layer, setting).at(-1) ?? [
      ...pathInFile(layer, parent, spelling),
      typeof key === 'string' ? keyInFile(parent.shape, key, spelling) : key,
    ]
  );
}

/** Sets a value, with a mapping in place of whatever on the way can hold none. */
export function setPath(data: unknown, path: Path, value: unknown): void {
  let holder = data as Container;
  for (const key of path.slice(0, -1)) {
    if (!isContainer(getOwn(holder, key))) setOwn(holder, key, {});
    holder = getOwn(holder, key) as Container;
  }
  setOwn(holder, path.at(-1) as string, value);
}
