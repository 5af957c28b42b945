import { fs, paths } from '../base/builtins.js';
import { distinctBy } from '../base/data.js';
import { ConfigError, fileWarning, type Issue } from '../base/errors.js';
import { DEFAULT_LIMITS } from '../base/limits.js';
import { peek } from '../file/attempt.js';
import { isInside } from '../file/places.js';
import { checkOptions } from './check-options.js';
import { type FileName, identify, isPresent, nameOf, parseFileName } from './config-file.js';
import { realDisk } from './disk.js';
import lazy from './lazy.cjs';
import type { GivenOptions, OptionName } from './options.js';
import { exists, folderLeftBy, foldersUpFrom, isRepository, repositoriesOf } from './project.js';

/** Where a definition's file is, or would be created. */
export interface FoundFile extends FileName {
  /** What the search has passed over. */
  notices?: readonly Issue[] | undefined;
  /** There is a file at `path`, but it is another user's, and counts as missing. */
  isForeign?: boolean | undefined;
  /** Where there was a search: every path that it may pick, and the same search anew. */
  candidates?: readonly string[] | undefined;
  again?(): FoundFile;
}

/** The key under which a `ConfigIO` tells the command line what it is, also across copies of this package. */
export const IDENTITY: unique symbol = Symbol.for('dcfg.identity');

/** Options, and the scope that a view from `scope` or the flag `--scope` names. */
export type OptionsWithScope = GivenOptions & { scope?: string | undefined };

/** A `ConfigIO`'s file and options. */
export interface Identity extends FoundFile {
  options: OptionsWithScope;
  /** The options of this instance alone. A change to them holds from its next call on. */
  own: GivenOptions;
}

/** What a value says of itself, if it is a `ConfigIO`. */
export function identityOf(value: unknown): Identity | undefined {
  return (value as { [IDENTITY]?: () => Identity } | undefined)?.[IDENTITY]?.();
}

/**
 * Whether a link leads a definition's main file out of the git work tree that it is in. A clone may have such a link,
 * so a mere read writes nothing through it. The app's own folder and its other scopes are no places that a clone is in.
 */
export function leavesRepository(
  { options: { appName }, found }: { options: GivenOptions; found: FoundFile },
  { path }: FileName,
): boolean {
  const own = appName && peek(() => lazy.platform().platformFolder(appName));
  if (path !== found.path || (own && isInside(path, own))) return false;
  const repositories = repositoriesOf(path);
  // A backup is made beside the link, so its folder counts too.
  return [path, paths.dirname(path)].some((each) => folderLeftBy(each, repositories) !== undefined);
}

/** Whether a file, or the link to it, belongs to someone who is neither this user nor root. */
function isForeign(file: string): boolean {
  const owners = [fs.lstatSync, fs.statSync].map((stat) => peek(() => stat(file))?.uid ?? 0);
  return owners.some((uid) => uid !== 0 && uid !== (process.getuid?.() ?? uid));
}

/** A folder and its ancestors, as far as a repository's root or the home folder. */
function foldersToSearch(start: string): string[] {
  const folders = foldersUpFrom(start);
  const end = folders.findIndex(isRepository);
  return end < 0 ? folders : folders.slice(0, end + 1);
}

/** Looks for a file under each of its names, upward from `start` and then in `home`. Where there is none, it is `own`. */
function search(options: GivenOptions, own: FileName, start: string, home: string): FoundFile {
  const { fileName = '', otherNames = [], searchUp, limits } = options;
  const disk = realDisk(limits?.size ?? DEFAULT_LIMITS.size);
  // Anyone can put a file in a shared folder such as /tmp.
  const skipped = new Set<string>();
  const notices = (): Issue[] =>
    [...skipped].map((file) => fileWarning(file, 'it is ignored, because another user owns it'));
  const folders = new Set([...(searchUp ? foldersToSearch(start) : []), home]);
  const places = [...folders].map((each) =>
    [fileName, ...otherNames].map((name) => parseFileName(name, each)),
  );
  const candidates = places.flat().map(({ path }) => path);
  for (const names of places) {
    const present = names.filter((file) => isPresent(file, disk));
    for (const { path } of present) if (searchUp && isForeign(path)) skipped.add(path);
    const [first, ...others] = distinctBy(
      present.filter(({ path }) => !skipped.has(path)),
      identify,
    );
    if (first === undefined) continue;
    const hidden = others.map((file) =>
      fileWarning(nameOf(file), `it is ignored, because ${nameOf(first)} is there too`),
    );
    return { ...first, candidates, notices: [...notices(), ...hidden] };
  }
  const isOthers = skipped.has(own.path) || Boolean(searchUp && isForeign(own.path));
  return { ...own, candidates, notices: notices(), isForeign: isOthers };
}

/** The options that `findFile` looks at. */
export const FINDING_OPTIONS: readonly OptionName[] = [
  'fileName',
  'appName',
  'otherNames',
  'searchUp',
  'limits',
];

/** Finds a definition's file. `folder` is the one that was asked for, if any; both folders are absolute. */
export function findFile(
  given: GivenOptions,
  folder: string | undefined,
  workingFolder: string,
): FoundFile {
  const { options } = checkOptions(
    Object.fromEntries(FINDING_OPTIONS.map((name) => [name, given[name]])),
  );
  const { fileName, appName, otherNames = [], searchUp } = options;
  if (typeof fileName !== 'string' || fileName === '') {
    throw new ConfigError(
      'DEFINITION',
      'the option fileName must name the config file, such as "app.yml"',
    );
  }
  const home = folder ?? (appName ? lazy.platform().platformFolder(appName) : workingFolder);
  const own = parseFileName(fileName, home);
  if (otherNames.length === 0 && !searchUp) return own;
  const found = search(options, own, folder ?? workingFolder, home);
  return { ...found, again: () => findFile(options, folder, workingFolder) };
}

const KINDRED_EXTENSIONS = [
  ['.yml', '.yaml'],
  ['.json', '.jsonc', '.json5'],
];

/** For a missing file, a warning of one beside it whose name differs only as `app.yaml` does from `app.yml`. */
export function nearMisses(missing: string): Issue[] {
  const extension = paths.extname(missing);
  // With only its section missing, the file is there.
  if (exists(missing)) return [];
  return (KINDRED_EXTENSIONS.find((group) => group.includes(extension)) ?? [])
    .map((other) => missing.slice(0, -extension.length) + other)
    .filter(exists)
    .map((file) =>
      fileWarning(file, `it is ignored. Rename it to ${paths.basename(missing)} to have it read`),
    );
}
