import { fs, paths } from '../base/builtins.js';
import { peek } from '../file/attempt.js';
import { isInside, realTarget, resolvePath } from '../file/places.js';

/** Whether something is at a path. Where Node's permission model hides it, nothing is. */
export function exists(path: string): boolean {
  return peek(() => fs.existsSync(path)) === true;
}

/** Whether a folder is the root of a git work tree. */
export function isRepository(folder: string): boolean {
  return exists(paths.join(folder, '.git'));
}

/** A folder and its ancestors, as far as the home folder. */
export function foldersUpFrom(folder: string): string[] {
  const parent = paths.dirname(folder);
  const isLast = parent === folder || realTarget(folder) === realTarget(resolvePath('~'));
  return [folder, ...(isLast ? [] : foldersUpFrom(parent))];
}

/**
 * The work trees that a file is in by its name, innermost first. All of them count, since a linked folder may lead
 * into another. The home folder is no project, even if it is a repository of dotfiles.
 */
export function repositoriesOf(file: string): string[] {
  const home = realTarget(resolvePath('~'));
  return foldersUpFrom(paths.dirname(file)).filter(
    (folder) => isRepository(folder) && realTarget(folder) !== home,
  );
}

/** The first of some folders that a path leads out of, by `..` or by a link. What git keeps in `.git` is outside. */
export function folderLeftBy(path: string, folders: readonly string[]): string | undefined {
  const target = realTarget(path);
  return folders.find((folder) => {
    const real = realTarget(folder);
    return !isInside(target, real) || isInside(target, paths.join(real, '.git'));
  });
}

/** The project of an untrusted file, which is its repository or else its folder, if a path leads out of that. */
export function projectLeftBy(path: string, untrusted: string): string | undefined {
  const repositories = repositoriesOf(untrusted);
  return folderLeftBy(path, repositories.length > 0 ? repositories : [paths.dirname(untrusted)]);
}
