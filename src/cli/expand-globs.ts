import { fs, paths } from '../base/builtins.js';
import { resolvePath } from '../file/places.js';

/** Backups, and dcfg's locks and temporary files. */
const OWN_FILES = /\.bak$|(?:^|[\\/])\.[^\\/]*\.dcfg-[^\\/]*(?:[\\/][^\\/]*)?$/;

const MAGIC = /[*?[{]/;

/** The files under a folder that a pattern matches. */
async function matches(folder: string, names: readonly string[]): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  // Parentheses are part of a name, as in "app (copy)", unless they follow a sign, as in "!(old)".
  const pattern = names
    .map((name) => (/[?*+@!]\(/.test(name) ? name : name.replace(/^!|(?<!\\)[()]/g, '\\$&')))
    .join('/');
  const skipsPackages = !names.includes('node_modules');
  const found = await glob(pattern, {
    cwd: folder,
    expandDirectories: false,
    ignore: skipsPackages ? ['**/node_modules/**'] : [],
  });
  // `ignore` spares the walk, but misses what lies behind ".." or a hidden folder.
  return found
    .filter((path) => !(skipsPackages && path.split('/').includes('node_modules')))
    .map((path) => paths.resolve(folder, path))
    .filter((path) => !OWN_FILES.test(path));
}

/** Whether what a person has typed is a glob, and not the name of one file. */
export function isGlob(pattern: string): boolean {
  return MAGIC.test(pattern) && !fs.existsSync(resolvePath(pattern));
}

/** The files that a glob matches, as absolute paths in order. Only a pattern that names node_modules looks in there. */
export async function findFiles(pattern: string): Promise<string[]> {
  const start = /^~[\\/]/.exec(pattern)?.[0] ?? paths.parse(pattern).root;
  const names = pattern.slice(start.length).split(paths.sep === '/' ? '/' : /[\\/]/);
  // The folders at the start are taken as they are named, so that what is ignored is ignored from there on.
  let folder = resolvePath(start);
  while (names.length > 1 && fs.existsSync(paths.join(folder, names[0] as string)))
    folder = paths.join(folder, names.shift() as string);
  // "[prod]" is a name if there is one, and else any one of its letters.
  const named = names.some((name) => name.includes('['))
    ? await matches(
        folder,
        names.map((name) => name.replace(/(?<!\\)[[\]]/g, '\\$&')),
      )
    : [];
  return (named.length > 0 ? named : await matches(folder, names)).sort();
}

/** The backups of other files in a list. A shell that expands a wildcard gives these too. */
export function backupsAmong(files: readonly string[]): Set<string> {
  const listed = new Set(files);
  return new Set(
    files.filter((file) =>
      listed.has(/^(.*)\.(?:v\d+|unfinished)(?:\.\d+)?\.bak$/s.exec(file)?.[1] as string),
    ),
  );
}
