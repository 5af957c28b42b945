import { ConfigError } from '../base/errors.js';
import type { Task } from '../base/task.js';
import { decode } from '../file/encoding.js';
import { loadBytes } from '../file/load.js';
import { withLock } from '../file/lock.js';
import { conflict, saveFile } from '../file/save.js';
import { hasSecrets } from '../schema/shape.js';
import type { Definition } from './definition.js';
import { toDocument, versionOf } from './open.js';

/** The version to name the backup of some bytes after: the one in them, or 0 if they cannot be read. */
function labelFor(definition: Definition, bytes: Buffer): number {
  const unbounded = { ...definition, versioned: true, latest: Number.MAX_SAFE_INTEGER };
  try {
    const document = toDocument(definition, { bytes, ...decode(bytes, definition.path, () => '') });
    return document.reading.empty ? 0 : versionOf(unbounded, document);
  } catch {
    return 0;
  }
}

/** How to put other bytes in a file's place. */
export interface Replacement {
  /** Sees the bytes that the file has under the lock, and throws to keep them. */
  confirm?(old: Buffer | undefined): void;
  backup: boolean;
  isPrivate?: boolean;
}

/** Replaces all of a file, whatever it holds. Gives the path of the backup, if one was kept. */
export function replaceFile(
  definition: Definition,
  bytes: Buffer,
  { confirm, backup, isPrivate }: Replacement,
): Task<string | undefined> {
  const { path: file, lockTimeout, shape } = definition;
  // biome-ignore lint/correctness/useYield: a task need not wait
  return withLock(file, lockTimeout, function* (): Task<string | undefined> {
    const old = loadBytes(file);
    confirm?.(old);
    if (old?.equals(bytes)) return undefined;
    return saveFile({
      file,
      bytes,
      old,
      backup: old && backup ? labelFor(definition, old) : undefined,
      isPrivate: isPrivate || hasSecrets(shape),
    });
  });
}

/** Replaces a file that still has the bytes that an edit started from. */
export function replaceUnchanged(
  definition: Definition,
  old: Buffer | undefined,
  bytes: Buffer,
): Task<unknown> {
  const confirm = (now: Buffer | undefined): void => {
    if (old ? !now?.equals(old) : now) throw conflict(definition.path);
  };
  return replaceFile(definition, bytes, { confirm, backup: false });
}

/** Refuses to replace a file that is there, unless forced. */
export function unlessExisting(file: string, force: boolean): (old: Buffer | undefined) => void {
  return (old) => {
    if (old && !force)
      throw new ConfigError(
        'CONFLICT',
        'the file exists already, and was left as it is. With force it is replaced, after a backup',
        { file },
      );
  };
}
