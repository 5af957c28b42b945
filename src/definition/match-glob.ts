import type { Dirent } from 'node:fs';
import { expandBraces, toRegex } from 'glob-to-regex.js';
import { fs, paths } from '../base/builtins.js';
import { ConfigError } from '../base/errors.js';
import { peek } from '../file/attempt.js';
import { realTarget } from '../file/places.js';
import type { Glob } from './globs.js';

/** What a glob has found, as absolute paths. */
export interface Matches {
  /** In the order of their names. */
  files: string[];
  /** Those that were searched, which are the ones in which a file may come to match. */
  folders: string[];
}

/** Backups, and dcfg's locks and temporary files. */
const OWN_FILES = /\.bak$|(?:^|[\\/])\.[^\\/]*\.dcfg-[^\\/]*(?:[\\/][^\\/]*)?$/;

/** Each is a search of its own, and a few braces in a stranger's file could ask for millions. */
const MOST_ALTERNATIVES = 1000;

// The library has no escapes. So an escaped sign goes through it as NUL and its code, which no name can have.
const hideEscapes = (pattern: string): string =>
  pattern.replace(/\\([!-~])/g, (_, sign: string) => `\0${sign.charCodeAt(0).toString(16)}`);

function matcherOf(name: string): RegExp {
  const { source } = toRegex(name, { dot: false, extglob: true });
  return new RegExp(source.replaceAll('\0', '\\x'));
}

/** Whether a folder, or one on the way to it, is really `target`. */
function leadsThrough(folder: string, target: string): boolean {
  const parent = paths.dirname(folder);
  return realTarget(folder) === target || (parent !== folder && leadsThrough(parent, target));
}

/** One search of the disk. Each folder is listed once, and searched once for the same names. */
class Search {
  readonly files = new Set<string>();
  readonly listings = new Map<string, Dirent[]>();
  private readonly seen = new Set<string>();

  constructor(private readonly followsLinks: boolean) {}

  /** Looks in a folder for what some names match, one name for each level. */
  visit(folder: string, names: readonly string[], entersPackages: boolean): void {
    const [name, ...rest] = names;
    const place = [folder, entersPackages, ...names].join('//');
    if (name === undefined || this.seen.has(place)) return;
    this.seen.add(place);
    if (/^\.{0,2}$/.test(name)) {
      this.visit(paths.join(folder, name), rest, entersPackages);
      return;
    }
    if (name === '**') this.visit(folder, rest.length > 0 ? rest : ['*'], entersPackages);
    for (const entry of this.entriesMatching(folder, name)) {
      const [path, isLink] = [paths.join(folder, entry.name), entry.isSymbolicLink()];
      if ((isLink && !this.followsLinks) || (entry.name === 'node_modules' && !entersPackages))
        continue;
      const kind = isLink ? peek(() => fs.statSync(path)) : entry;
      if (kind?.isFile() && rest.length === 0 && !OWN_FILES.test(path)) this.files.add(path);
      if (!kind?.isDirectory()) continue;
      const isLoop = isLink && name === '**' && leadsThrough(folder, realTarget(path));
      if (!isLoop) this.visit(path, name === '**' ? names : rest, entersPackages);
    }
  }

  private entriesMatching(folder: string, name: string): Dirent[] {
    const entries =
      this.listings.get(folder) ?? peek(() => fs.readdirSync(folder, { withFileTypes: true }));
    this.listings.set(folder, entries ?? []);
    const matcher = matcherOf(name);
    return entries?.filter((entry) => matcher.test(entry.name)) ?? [];
  }
}

function matches({ folder, followsLinks = true }: Glob, pattern: string): Matches {
  const alternatives = expandBraces(hideEscapes(pattern), MOST_ALTERNATIVES + 1);
  if (alternatives.length > MOST_ALTERNATIVES) {
    const reason = `the braces in this pattern give more than ${MOST_ALTERNATIVES} alternatives`;
    throw new ConfigError('LIMIT', reason, { file: paths.join(folder, pattern) });
  }
  const search = new Search(followsLinks);
  for (const names of alternatives.map((each) => each.split('/')))
    search.visit(folder, names, names.includes('node_modules'));
  return { files: [...search.files].sort(), folders: [...search.listings.keys()] };
}

/** Searches for a glob's files. Only a pattern that names node_modules looks in there. */
export function matchGlob(glob: Glob): Matches {
  const pattern = glob.names.join('/');
  // "[prod]" is a name if there is one, and else any one of its letters.
  const asNames = pattern.replace(/(?<!\\)[[\]]/g, '\\$&');
  const named = matches(glob, asNames);
  return named.files.length > 0 || asNames === pattern ? named : matches(glob, pattern);
}
