import type { Stats } from 'node:fs';
import { fs, paths } from '../base/builtins.js';
import { ConfigError, codeOf } from '../base/errors.js';
import { attempt, peek } from './attempt.js';
import {
  flush,
  installNew,
  makeFolder,
  missingFolders,
  patiently,
  removeIfEmpty,
  setMode,
  takeOwner,
  viaTemporary,
  writeAll,
} from './durable.js';
import { loadBytes } from './load.js';
import { backUp, discard, type KeptBackup } from './make-backup.js';
import { realTarget } from './places.js';
import { fileError, isDenial } from './system-errors.js';

/** New bytes for a file. */
export interface Saving {
  file: string;
  bytes: Buffer;
  /** The bytes that it had when it was read, if it was there. With others, the save is a `CONFLICT`. */
  old: Buffer | undefined;
  /** The version to name a backup of the old bytes after. Without one, none is kept. */
  backup?: number | undefined;
  /** It may hold secrets: a new file, and a backup, are for the owner alone. */
  isPrivate?: boolean | undefined;
  /** One blank in the file's encoding. */
  blank?: Buffer | undefined;
  /** The widest permissions that the file may have afterwards. */
  widestMode?: number | undefined;
  /** Is told when the file has been written without the copy that it should have had. */
  warn?(message: string): void;
}

/** Whether some users may not read a file. */
export function isPrivateFile(file: string): boolean {
  return (fs.statSync(file).mode & 0o044) !== 0o044;
}

/** The permissions with which a file is open to no more users than another, and still to its owner. */
export function widestModeFor(file: string, other: string): number {
  const { mode, gid } = fs.statSync(other);
  const isSameGroup = (peek(() => fs.statSync(file).gid) ?? gid) === gid;
  // Another group's members may do what everyone may.
  return (isSameGroup ? mode & 0o077 : (mode & 0o007) * 0o011) | 0o700;
}

/** The error for a file that has other bytes than when it was read. */
export function conflict(file: string): ConfigError {
  return new ConfigError(
    'CONFLICT',
    'another program changed the file in the meantime. Its change was kept, and this one was not made',
    { file },
  );
}

function confirmUnchanged({ file, old }: Saving): void {
  if (!old || !loadBytes(file)?.equals(old)) throw conflict(file);
}

/** Throws `READ_ONLY` unless a file can be written or is not there. Gives its status. */
export function confirmWritable(file: string): Stats | undefined {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats) return undefined;
    // Root could write it, and a rename could replace it, but someone has marked it as not to be changed.
    if ((stats.mode & 0o222) === 0)
      throw new ConfigError('READ_ONLY', 'the file is read-only: it has no write permission', {
        file,
      });
    if (!stats.isFile() && !stats.isDirectory())
      throw new ConfigError('READ_ONLY', 'the file is read-only: it is a pipe or a device', {
        file,
      });
    fs.accessSync(file, fs.constants.W_OK);
    return stats;
  } catch (error) {
    throw fileError(error, 'written', file);
  }
}

function create(target: string, { file, bytes, isPrivate, widestMode = 0o666 }: Saving): void {
  const missing = missingFolders(paths.dirname(target));
  try {
    makeFolder(paths.dirname(target));
    viaTemporary(
      target,
      bytes,
      (isPrivate ? 0o600 : 0o666) & widestMode,
      () => true,
      (temporary) => installNew(temporary, target),
    );
  } catch (error) {
    removeIfEmpty(missing);
    throw codeOf(error) === 'EEXIST' ? conflict(file) : error;
  }
}

function modeAfter({ mode }: Stats, { widestMode = 0o7777 }: Saving): number {
  return mode & widestMode & 0o7777;
}

/** Replaces a file at one stroke, or gives false where a rename cannot serve. */
function replace(target: string, stats: Stats, saving: Saving): boolean {
  // Its other names would keep the old bytes.
  if (stats.nlink > 1) return false;
  const prepare = (descriptor: number, temporary: string): boolean =>
    takeOwner(descriptor, stats) &&
    attempt(() => setMode(descriptor, temporary, modeAfter(stats, saving)));
  try {
    return viaTemporary(target, saving.bytes, 0o600, prepare, (temporary) =>
      patiently(() => {
        confirmUnchanged(saving);
        fs.renameSync(temporary, target);
      }),
    );
  } catch (error) {
    // A bind-mounted file cannot be renamed over (EBUSY).
    if (isDenial(error) || /^E(?:BUSY|XDEV)$/.test(codeOf(error))) return false;
    throw error;
  }
}

/** A write in place that failed, and whose old bytes could not be put back either. */
class Damage extends Error {}

function overwrite(target: string, stats: Stats, saving: Saving, old: Buffer): void {
  const { bytes, blank = ' ' } = saving;
  const descriptor = patiently(() => fs.openSync(target, 'r+'));
  let touched = 0;
  try {
    confirmUnchanged(saving);
    const mode = modeAfter(stats, saving);
    if (mode !== (stats.mode & 0o7777)) setMode(descriptor, target, mode);
    // Blanks cover the rest of the old text, so that a kill before the file is cut leaves the new data.
    const padded = Buffer.concat([
      bytes,
      Buffer.alloc(Math.max(0, old.length - bytes.length), blank),
    ]);
    writeAll(descriptor, padded, (written) => {
      touched = written;
    });
    fs.ftruncateSync(descriptor, bytes.length);
    flush(descriptor);
  } catch (error) {
    const restored =
      touched === 0 ||
      attempt(() => {
        writeAll(descriptor, old.subarray(0, touched));
        fs.ftruncateSync(descriptor, old.length);
        flush(descriptor);
      });
    throw restored ? error : new Damage('', { cause: error });
  } finally {
    attempt(() => fs.closeSync(descriptor));
  }
}

/** Writes a file so that a failure leaves its old bytes. Gives the path of the backup, if one was kept. */
export function saveFile(saving: Saving): string | undefined {
  const { file, old, isPrivate = false } = saving;
  let [backup, spare]: (KeptBackup | undefined)[] = [];
  let needsCopy = old !== undefined && saving.backup !== undefined;
  try {
    const target = realTarget(file);
    const stats = confirmWritable(file);
    if (!old !== !stats) throw conflict(file);
    if (!old || !stats) create(target, saving);
    else {
      if (saving.backup !== undefined) backup = backUp(file, `v${saving.backup}`, old, isPrivate);
      if (!replace(target, stats, saving)) {
        needsCopy = true;
        if (!backup) spare = backUp(file, 'unfinished', old, isPrivate);
        overwrite(target, stats, saving, old);
      }
    }
  } catch (thrown) {
    if (thrown instanceof Damage) {
      const error = fileError(thrown.cause, 'written', file);
      const copy = (backup ?? spare)?.path;
      const where = copy ? `; its old bytes are in ${copy}` : '';
      throw new ConfigError('IO', `${error.reason}. It may be damaged${where}`, {
        file,
        cause: thrown,
      });
    }
    discard(backup);
    discard(spare);
    throw fileError(thrown, 'written', file);
  }
  if (needsCopy && !backup && (!spare || saving.backup !== undefined))
    saving.warn?.(
      'the file was written with no backup, since none could be made beside it or in the temporary folder',
    );
  discard(spare);
  return backup?.path;
}
