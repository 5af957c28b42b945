import { fs } from '../base/builtins.js';
import { isMapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { peek } from '../file/attempt.js';
import { decode } from '../file/encoding.js';
import { loadBytes } from '../file/load.js';
import { withLock } from '../file/lock.js';
import { conflict, saveFile } from '../file/save.js';
import type { Document } from '../layers/document.js';
import { hasSecrets } from '../schema/shape.js';
import { fileWarner } from './commit.js';
import { toDocument } from './open.js';
import { versionOf } from './version.js';

/** Some bytes as the definition's file, unless they cannot be read as one. */
function documentOf(definition: Definition, bytes: Buffer): Document | undefined {
  return peek(() => toDocument(definition, { bytes, ...decode(bytes, definition.file.path, '') }));
}

/** The version to name the backup of some bytes after: the one in them, or 0 if they cannot be read. */
function labelFor(definition: Definition, bytes: Buffer): number {
  const unbounded = { ...definition, versioned: true, latest: Number.MAX_SAFE_INTEGER };
  const document = documentOf(definition, bytes);
  return !document || document.reading.empty
    ? 0
    : (peek(() => versionOf(unbounded, document)) ?? 0);
}

/** Whether some bytes set nothing but the version. Those that cannot be read may set anything. */
function setsNothing(definition: Definition, bytes: Buffer): boolean {
  const data = documentOf(definition, bytes)?.data;
  return isMapping(data) && Object.keys(data).every((key) => definition.reserved.includes(key));
}

/** How to put other bytes in a file's place. */
export interface Replacement {
  /** Sees the bytes that the file has under the lock, and throws to keep them. */
  confirm?(old: Buffer | undefined): void;
  backup: boolean;
  isPrivate?: boolean;
  /** The widest permissions that the file may have afterwards. */
  widestMode?: number | undefined;
}

/** Replaces all of a file, whatever it holds. Gives the path of the backup, if one was kept. */
export function replaceFile(
  definition: Definition,
  bytes: Buffer,
  { confirm, backup, isPrivate, widestMode }: Replacement,
): Task<string | undefined> {
  const {
    file: { path: file },
    lockTimeout,
    shape,
  } = definition;
  const warn = fileWarner(definition);
  // biome-ignore lint/correctness/useYield: a task need not wait
  return withLock(file, lockTimeout, warn, function* (): Task<string | undefined> {
    const old = loadBytes(file);
    confirm?.(old);
    const isSame = old?.equals(bytes) === true;
    const isTooOpen =
      isSame && widestMode !== undefined && (fs.statSync(file).mode & 0o777 & ~widestMode) !== 0;
    if (isSame && !isTooOpen) return undefined;
    return saveFile({
      file,
      bytes,
      old,
      backup: old && backup && !isSame ? labelFor(definition, old) : undefined,
      isPrivate: isPrivate || hasSecrets(shape),
      widestMode,
      warn,
    });
  });
}

/** Replaces a file that still has the bytes that an edit started from. One that is emptied is kept as a backup, whose path this gives. */
export function replaceUnchanged(
  definition: Definition,
  old: Buffer | undefined,
  bytes: Buffer,
): Task<string | undefined> {
  const confirm = (now: Buffer | undefined): void => {
    if (old ? !now?.equals(old) : now) throw conflict(definition.file.path);
  };
  const isEmptied =
    old !== undefined &&
    setsNothing(definition, bytes) &&
    (!setsNothing(definition, old) || documentOf(definition, bytes)?.text.trim() === '');
  return replaceFile(definition, bytes, { confirm, backup: isEmptied });
}

/** Refuses to replace a file that is there, unless forced. */
export function unlessExisting(file: string, force: boolean): (old: Buffer | undefined) => void {
  return (old) => {
    if (old && !force)
      throw new ConfigError(
        'CONFLICT',
        'the file exists already, and was left as it is. With --force (in code, force: true) it is replaced, after a backup',
        { file },
      );
  };
}
