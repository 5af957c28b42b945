import { paths } from '../base/builtins.js';
import { resolvePath } from '../file/places.js';
import lazy from '../formats/lazy.cjs';
import { loadPart } from '../formats/load-part.js';
import { exists } from './project.js';

/** A pattern, cut where the folders that exist end, so that those are taken as they are named. */
export interface Glob {
  folder: string;
  names: readonly string[];
  /** With `false`, it neither enters nor matches a symbolic link. */
  followsLinks?: boolean;
  /** It matches folders in place of files. */
  isOfFolders?: boolean;
}

/** Backups, and dcfg's locks and temporary files. */
const OWN_FILES = /\.bak$|(?:^|[\\/])\.[^\\/]*\.dcfg-[^\\/]*(?:[\\/][^\\/]*)?$/;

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

function matches({ folder, names, followsLinks = true, isOfFolders = false }: Glob): string[] {
  // Parentheses are part of a name, as in "app (copy)", unless they follow a sign, as in "!(old)".
  const pattern = names
    .map((name) => (/[?*+@!]\(/.test(name) ? name : name.replace(/^!|(?<!\\)[()]/g, '\\$&')))
    .join('/');
  const skipsPackages = !names.includes('node_modules');
  const found = loadPart(lazy.globbing).globSync(pattern, {
    cwd: folder,
    onlyDirectories: isOfFolders,
    expandDirectories: false,
    followSymbolicLinks: followsLinks,
    ignore: skipsPackages ? ['**/node_modules/**'] : [],
  });
  // `ignore` spares the walk, but misses what lies behind ".." or a hidden folder.
  return found
    .filter((path) => !(skipsPackages && path.split('/').includes('node_modules')))
    .map((path) => paths.resolve(folder, path))
    .filter((path) => !OWN_FILES.test(path));
}

/** The files that a glob matches, as absolute paths in order. Only a pattern that names node_modules looks in there. */
export function matchGlob(glob: Glob): string[] {
  // "[prod]" is a name if there is one, and else any one of its letters.
  const named = glob.names.some((name) => name.includes('['))
    ? matches({ ...glob, names: glob.names.map((name) => name.replace(/(?<!\\)[[\]]/g, '\\$&')) })
    : [];
  return (named.length > 0 ? named : matches(glob)).sort();
}

/** The folders in which a file may come to match a glob. */
export function foldersOf(glob: Glob): string[] {
  const ways = glob.names.map((_, end) => glob.names.slice(0, end + 1));
  const toFolders = glob.names.at(-1) === '**' ? ways : ways.slice(0, -1);
  return [
    glob.folder,
    ...toFolders.flatMap((names) => matchGlob({ ...glob, names, isOfFolders: true })),
  ];
}
