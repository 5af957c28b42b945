import { loadFile, type Stored } from '../file/load.js';
import { loadPart } from '../formats/load-part.js';
import type { Glob } from './globs.js';
import lazy from './lazy.cjs';
import type { Matches } from './match-glob.js';
import { exists } from './project.js';

/** All that a config reads goes through here, so that a pipe can stand in for a file and `watch` knows what to follow. */
export interface Disk {
  /** A file's text, or nothing if it is not there. */
  load(path: string): Stored | undefined;
  has(path: string): boolean;
  match(glob: Glob): Matches;
}

/** The file system as it is. */
export function realDisk(sizeLimit: number): Disk {
  return {
    load: (path) => loadFile(path, sizeLimit),
    has: exists,
    match: (glob) => loadPart(lazy.globbing).matchGlob(glob),
  };
}
