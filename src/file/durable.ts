import type { Stats } from 'node:fs';
import { fs, paths } from '../base/builtins.js';
import { codeOf } from '../base/errors.js';
import { sleepSync } from '../base/sleep.js';
import { attempt } from './attempt.js';
import { helperPrefix, uniqueName } from './side-files.js';

/** Writes every byte from the start of a file. One call may take only some of them. */
export function writeAll(
  descriptor: number,
  bytes: Buffer,
  progress?: (written: number) => void,
): void {
  for (let written = 0; written < bytes.length; ) {
    const more = fs.writeSync(descriptor, bytes, written, bytes.length - written, written);
    if (more === 0) throw Object.assign(new Error('no more bytes were taken'), { code: 'ENOSPC' });
    written += more;
    progress?.(written);
  }
}

/** Waits until an open file is on the disk. Node's permission model forbids that, and the file is whole anyway. */
export function flush(descriptor: number): void {
  try {
    fs.fsyncSync(descriptor);
  } catch (error) {
    if (codeOf(error) !== 'ERR_ACCESS_DENIED') throw error;
  }
}

/** Sets the permissions of an open file. Node's permission model allows that only by its path. */
export function setMode(descriptor: number, path: string, mode: number): void {
  try {
    fs.fchmodSync(descriptor, mode);
  } catch (error) {
    if (codeOf(error) !== 'ERR_ACCESS_DENIED') throw error;
    fs.chmodSync(path, mode);
  }
}

/** Makes a folder's new names last. Windows and some file systems cannot, and the file is whole anyway. */
function syncFolder(folder: string): void {
  attempt(() => {
    const descriptor = fs.openSync(folder, 'r');
    attempt(() => fs.fsyncSync(descriptor));
    fs.closeSync(descriptor);
  });
}

/** The folders that are missing on the way to one, itself first. */
export function missingFolders(folder: string): string[] {
  const parent = paths.dirname(folder);
  return parent === folder || fs.existsSync(folder) ? [] : [folder, ...missingFolders(parent)];
}

/** Creates a folder and those above it. */
export function makeFolder(folder: string): void {
  const missing = missingFolders(folder);
  fs.mkdirSync(folder, { recursive: true });
  for (const made of missing) syncFolder(paths.dirname(made));
}

/** Removes those of some folders, innermost first, that nothing has been put into. */
export function removeIfEmpty(folders: readonly string[]): void {
  for (const folder of folders) attempt(() => fs.rmdirSync(folder));
}

/** Gives an open file another's owner and group, and tells whether it could. */
export function takeOwner(descriptor: number, { uid, gid }: Stats): boolean {
  const own = fs.fstatSync(descriptor);
  return (own.uid === uid && own.gid === gid) || attempt(() => fs.fchownSync(descriptor, uid, gid));
}

/**
 * Writes bytes to a new temporary file beside `target`, lets `install` give it its name, and cleans up.
 * `prepare` sets owner and mode before there is anything to read; if it gives false, so does this.
 */
export function viaTemporary(
  target: string,
  bytes: Buffer,
  mode: number,
  prepare: (descriptor: number, temporary: string) => boolean,
  install: (temporary: string) => void,
): boolean {
  const temporary = `${helperPrefix(target)}${uniqueName()}.tmp`;
  let descriptor: number | undefined = fs.openSync(temporary, 'wx', mode);
  try {
    if (!prepare(descriptor, temporary)) return false;
    writeAll(descriptor, bytes);
    flush(descriptor);
    const open = descriptor;
    descriptor = undefined;
    fs.closeSync(open);
    install(temporary);
  } finally {
    attempt(() => descriptor === undefined || fs.closeSync(descriptor));
    attempt(() => fs.unlinkSync(temporary));
  }
  syncFolder(paths.dirname(target));
  return true;
}

/** Gives a file a name that nothing has yet, or throws EEXIST. */
export function installNew(temporary: string, target: string): void {
  try {
    fs.linkSync(temporary, target);
  } catch (error) {
    // Some file systems have no hard links.
    if (!/^E(?:PERM|NOTSUP|OPNOTSUPP|NOSYS|MLINK|XDEV|INVAL|ISDIR)$/.test(codeOf(error)))
      throw error;
    if (fs.existsSync(target))
      throw Object.assign(new Error(`${target} exists`), { code: 'EEXIST' });
    fs.renameSync(temporary, target);
  }
}

/** On Windows a virus scanner or an indexer holds a new file for a moment. Waits about a second for it. */
export function patiently<T>(action: () => T): T {
  for (let pause = 10; ; pause *= 2) {
    try {
      return action();
    } catch (error) {
      if (
        process.platform !== 'win32' ||
        pause > 1000 ||
        !/^E(?:PERM|BUSY|ACCES)$/.test(codeOf(error))
      )
        throw error;
      sleepSync(pause);
    }
  }
}

/** Removes the temporary files that a dead writer has left beside a file. Only the lock's holder may. */
export function sweep(file: string): void {
  const prefix = paths.basename(helperPrefix(file));
  attempt(() => {
    for (const name of fs.readdirSync(paths.dirname(file))) {
      if (name.startsWith(prefix) && name.endsWith('.tmp'))
        fs.unlinkSync(paths.join(paths.dirname(file), name));
    }
  });
}
