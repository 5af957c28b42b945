import { paths } from '../base/builtins.js';
import { resolvePath } from '../file/places.js';
import { exists } from './project.js';

/** A pattern, cut where the folders that exist end, so that those are taken as they are named. */
export interface Glob {
  folder: string;
  names: readonly string[];
  /** With `false`, it neither enters nor matches a symbolic link. */
  followsLinks?: boolean;
}

/** The glob that a person has typed, or nothing if it is the name of one file. A path that exists is no glob. */
export function parseGlob(pattern: string, base = ''): Glob | undefined {
  if (!/[*?[{]/.test(pattern) || exists(resolvePath(pattern, base))) return undefined;
  const start = /^~[\\/]/.exec(pattern)?.[0] ?? paths.parse(pattern).root;
  const names = pattern.slice(start.length).split(paths.sep === '/' ? '/' : /[\\/]/);
  let folder = resolvePath(start, base);
  while (names.length > 1 && exists(paths.join(folder, names[0] as string)))
    folder = paths.join(folder, names.shift() as string);
  return { folder, names };
}
