import type { Path } from '../../base/key-path.js';
import type { Outline, Site } from '../format.js';
import { parseToml } from './parse.js';
import { childEntry, type TomlNode } from './syntax.js';

/** The positions in a TOML text. */
export function locateToml(text: string): Outline {
  const { root, comments } = parseToml(text);
  const find = (path: Path): Site | undefined => {
    const node = path.reduce<TomlNode | undefined>(
      (holder, key) => holder && childEntry(holder, key)?.value,
      root,
    );
    if (!node) return undefined;
    const value = { start: node.start, end: node.end };
    return {
      key: node.holder ? { start: node.holder.name.start, end: node.holder.name.end } : value,
      value,
    };
  };
  return { find, comments };
}
