import { fs, paths } from '../base/builtins.js';
import { codeOf } from '../base/errors.js';
import { attempt, peek } from './attempt.js';
import { installNew, setMode, takeOwner, viaTemporary } from './durable.js';
import { backupName } from './list-backups.js';
import { realTarget } from './places.js';
import { openStandIn } from './side-files.js';
import { isDenial } from './system-errors.js';

/** A backup that is on the disk. */
export interface KeptBackup {
  path: string;
  /** It was not there before. */
  isNew: boolean;
}

function keepBeside(
  place: string,
  file: string,
  label: string,
  bytes: Buffer,
  isPrivate: boolean,
): KeptBackup {
  const original = fs.statSync(file);
  // The original may be private only through the folder that it is in.
  const sameFolder = realTarget(paths.dirname(place)) === paths.dirname(realTarget(file));
  const mode = original.mode & (sameFolder && !isPrivate ? 0o666 : 0o600);
  const prepare = (descriptor: number, temporary: string): boolean => {
    if (takeOwner(descriptor, original)) attempt(() => setMode(descriptor, temporary, mode));
    return true;
  };
  for (let copy = 0; ; copy++) {
    const path = backupName(place, label, copy);
    const taken = fs.lstatSync(path, { throwIfNoEntry: false });
    if (!taken) {
      viaTemporary(place, bytes, 0o600, prepare, (temporary) => installNew(temporary, path));
      return { path, isNew: true };
    }
    if (!taken.isFile() || !peek(() => fs.readFileSync(path))?.equals(bytes)) continue;
    // It counts as the newest again, and the file may have been made private since.
    attempt(() => fs.utimesSync(path, new Date(), new Date()));
    attempt(() => fs.chmodSync(path, taken.mode & mode));
    return { path, isNew: false };
  }
}

/**
 * Keeps a file's old bytes beside it, or in a temporary folder if its own cannot be written. Never
 * overwrites a backup. Gives `undefined` only if this process may write in neither place.
 */
export function backUp(
  file: string,
  label: string,
  bytes: Buffer,
  isPrivate: boolean,
): KeptBackup | undefined {
  for (const placeOf of [(): string => file, (): string | undefined => openStandIn(file)]) {
    try {
      const place = placeOf();
      if (place) return keepBeside(place, file, label, bytes, isPrivate);
    } catch (error) {
      if (!isDenial(error) && codeOf(error) !== 'ENAMETOOLONG') throw error;
    }
  }
  return undefined;
}

/** Takes back a backup that turned out not to be needed. */
export function discard(kept: KeptBackup | undefined): void {
  if (kept?.isNew) attempt(() => fs.unlinkSync(kept.path));
}
