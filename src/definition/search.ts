import { fs, paths } from '../base/builtins.js';
import { distinctBy } from '../base/data.js';
import { fileWarning, type Issue } from '../base/errors.js';
import { peek } from '../file/attempt.js';
import { realTarget, resolvePath } from '../file/places.js';
import type { Given } from './definition.js';
import type { FoundFile } from './find-file.js';

/** A folder and its ancestors, as far as a repository's root or the home folder. */
function foldersUpFrom(folder: string): string[] {
  const parent = paths.dirname(folder);
  const isLast =
    parent === folder ||
    fs.existsSync(paths.join(folder, '.git')) ||
    realTarget(folder) === realTarget(resolvePath('~'));
  return [folder, ...(isLast ? [] : foldersUpFrom(parent))];
}

/** Whether a file, or the link to it, belongs to someone who is neither this user nor root. */
function isForeign(file: string): boolean {
  const owners = [fs.lstatSync, fs.statSync].map((stat) => peek(() => stat(file))?.uid ?? 0);
  return owners.some((uid) => uid !== 0 && uid !== (process.getuid?.() ?? uid));
}

/** Looks for a file under each of its names, upward from `start` and then in `home`. Where there is none, it is `path`. */
export function search(options: Given, path: string, start: string, home: string): FoundFile {
  const { fileName = '', otherNames = [], searchUp } = options;
  const skipped = new Set<string>();
  const notices = (): Issue[] =>
    [...skipped].map((file) => fileWarning(file, 'it is ignored, because another user owns it'));
  const folders = new Set([...(searchUp ? foldersUpFrom(start) : []), home]);
  const places = [...folders].map((each) =>
    [fileName, ...otherNames].map((name) => resolvePath(name, each)),
  );
  const candidates = places.flat();
  for (const names of places) {
    const present = names.filter((file) => fs.existsSync(file));
    for (const file of searchUp ? present.filter(isForeign) : []) skipped.add(file);
    const [first, ...others] = distinctBy(
      present.filter((file) => !skipped.has(file)),
      realTarget,
    );
    if (first === undefined) continue;
    const hidden = others.map((file) =>
      fileWarning(file, `it is ignored, because ${first} is there too`),
    );
    return { candidates, path: first, notices: [...notices(), ...hidden] };
  }
  return { candidates, path, notices: notices(), isForeign: skipped.has(path) };
}
