import { ConfigError, type Issue } from '../base/errors.js';
import { resolvePath } from '../file/places.js';
import type { FileName } from './config-file.js';
import type { Given } from './definition.js';
import { platformFolder } from './platform-folder.js';
import { search } from './search.js';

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
  const start = folder ?? workingFolder;
  const found = search(options, path, start, home);
  return { ...found, again: () => findFile(options, folder, workingFolder) };
}
