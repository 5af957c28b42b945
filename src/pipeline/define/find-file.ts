import { fs, paths } from '../../base/builtins.js';
import { distinctBy } from '../../base/data.js';
import { ConfigError, type Issue } from '../../base/errors.js';
import packages from '../../base/packages.cjs';
import { realTarget, resolvePath } from '../../file/places.js';
import { peek } from '../../file/system-errors.js';
import type { Given } from './definition.js';

/** Where a definition's file is, or would be created. */
export interface FoundFile {
  path: string;
  /** What the search has passed over. */
  notices?: readonly Issue[] | undefined;
  /** There is a file at `path`, but it is another user's, and counts as missing. */
  isForeign?: boolean | undefined;
  /** Where there was a search: every path that it may pick, and the same search anew. */
  candidates?: readonly string[] | undefined;
  again?(): FoundFile;
}

function notice(file: string, message: string): Issue {
  return { severity: 'warning', path: '', message, source: 'file', file };
}

function platformFolder(appName: string): string {
  if (typeof appName !== 'string' || /^\.\.?$|[<>:"/\\|?*]/.test(appName)) {
    const plain = String(appName)
      .replace(/^@/, '')
      .replace(/[^\w-]+/g, '-');
    throw new ConfigError(
      'DEFINITION',
      `the option appName names one folder, and ${JSON.stringify(appName)} cannot. Use a name such as "${plain}"`,
    );
  }
  const { config } = packages.envPaths().default(appName, { suffix: '' });
  // The XDG specification has a relative XDG_CONFIG_HOME ignored.
  return paths.isAbsolute(config) ? config : resolvePath(`~/.config/${appName}`);
}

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

/** Finds a definition's file. `folder` is the one that was asked for, if any; both folders are absolute. */
export function findFile(
  options: Given,
  folder: string | undefined,
  workingFolder: string,
): FoundFile {
  const { fileName, appName, otherNames = [], searchUp } = options;
  if (typeof fileName !== 'string' || fileName === '') {
    throw new ConfigError(
      'DEFINITION',
      'the option fileName must name the config file, such as "app.yml"',
    );
  }
  const home = folder ?? (appName ? platformFolder(appName) : workingFolder);
  const path = resolvePath(fileName, home);
  if (!Array.isArray(otherNames) || (otherNames.length === 0 && !searchUp)) return { path };
  const skipped = new Set<string>();
  const notices = (): Issue[] =>
    [...skipped].map((file) => notice(file, 'it is ignored, because another user owns it'));
  const folders = new Set([...(searchUp ? foldersUpFrom(folder ?? workingFolder) : []), home]);
  const places = [...folders].map((each) =>
    [fileName, ...otherNames].map((name) => resolvePath(name, each)),
  );
  const search = {
    candidates: places.flat(),
    again: () => findFile(options, folder, workingFolder),
  };
  for (const names of places) {
    const present = names.filter((file) => fs.existsSync(file));
    for (const file of searchUp ? present.filter(isForeign) : []) skipped.add(file);
    const [first, ...others] = distinctBy(
      present.filter((file) => !skipped.has(file)),
      realTarget,
    );
    if (first === undefined) continue;
    const hidden = others.map((file) =>
      notice(file, `it is ignored, because ${first} is there too`),
    );
    return { ...search, path: first, notices: [...notices(), ...hidden] };
  }
  return { ...search, path, notices: notices(), isForeign: skipped.has(path) };
}

const KINDRED_EXTENSIONS = [
  ['.yml', '.yaml'],
  ['.json', '.jsonc', '.json5'],
];

/** For a missing file, a warning of one beside it whose name differs only as `app.yaml` does from `app.yml`. */
export function nearMisses(missing: string): Issue[] {
  const extension = paths.extname(missing);
  return (KINDRED_EXTENSIONS.find((group) => group.includes(extension)) ?? [])
    .map((other) => missing.slice(0, -extension.length) + other)
    .filter((file) => file !== missing && fs.existsSync(file))
    .map((file) =>
      notice(file, `it is ignored. Rename it to ${paths.basename(missing)} to have it read`),
    );
}
