// Putting other bytes in a file's place, whatever it holds: a template, a conversion or an edit.

import { fs } from '../base/builtins.js';
import { getPath, isMapping } from '../base/data.js';
import { ConfigError, fileWarning } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { peek } from '../file/attempt.js';
import { decodeText } from '../file/encoding.js';
import { loadBytes, type Stored } from '../file/load.js';
import { withLock } from '../file/lock.js';
import { conflict, saveFile } from '../file/save.js';
import type { Document } from '../layers/document.js';
import { hasSecrets } from '../schema/shape.js';
import { assemble, parseFile } from './open.js';
import { withFiles } from './render.js';
import { withSectionFrom } from './section.js';
import { statedVersion } from './version.js';

/** Some bytes as all of the definition's file. */
export function documentOfBytes(definition: Definition, bytes: Buffer | undefined): Document {
  const { file } = definition;
  return parseFile(definition, bytes && { bytes, ...decodeText(bytes, file.path, '') }, file);
}

/** Some bytes as the definition's file or section, unless they cannot be read as one. What they include is not read. */
export function documentOf(definition: Definition, bytes: Buffer): Document | undefined {
  return peek(() =>
    assemble(definition, definition.file, [documentOfBytes(definition, bytes)], false),
  );
}

/** The version to name the backup of some bytes after: the one in them, or 0 if they cannot be read. */
function labelFor(definition: Definition, bytes: Buffer): number {
  const document = documentOf(definition, bytes);
  const isBlank = !document || document.reading.empty;
  return isBlank ? 0 : (peek(() => statedVersion(definition, document, Infinity)) ?? 0);
}

/** Whether some bytes set nothing but the version. Those that cannot be read may set anything. */
function setsNothing(definition: Definition, bytes: Buffer): boolean {
  const data = documentOf(definition, bytes)?.data;
  return isMapping(data) && Object.keys(data).every((key) => definition.reserved.includes(key));
}

/** How to put other bytes in a file's place. */
export interface Replacement {
  /** Sees the bytes that the file has under the lock, or none if it lacks the section, and throws to keep them. */
  confirm?(old: Buffer | undefined): void;
  backup: boolean;
  isPrivate?: boolean;
  /** The widest permissions that the file may have afterwards. */
  widestMode?: number | undefined;
}

/** Gives a file the bytes that `make` has for its present ones. Gives the path of the backup, if one was kept. */
export function rewrite(
  definition: Definition,
  make: (old: Buffer | undefined) => Buffer,
  { backup, isPrivate, widestMode }: Replacement,
): Task<string | undefined> {
  const { lockTimeout, shape } = definition;
  const file = definition.file.path;
  const warn = (message: string): void => definition.warn(fileWarning(file, message));
  // biome-ignore lint/correctness/useYield: a task need not wait
  return withLock(file, lockTimeout, warn, function* (): Task<string | undefined> {
    const old = loadBytes(file);
    const bytes = make(old);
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

/** The bytes of a document that has been rendered. */
export function bytesOf({ stored }: Document): Buffer {
  return (stored as Stored).bytes;
}

/** Replaces all of a file, or of its section. Gives the path of the backup, if one was kept. */
export function replaceFile(
  definition: Definition,
  bytes: Buffer,
  replacement: Replacement,
): Task<string | undefined> {
  const { section } = definition.file;
  const make = (old: Buffer | undefined): Buffer => {
    const own = section && documentOfBytes(definition, old);
    replacement.confirm?.(own && getPath(own.data, section) === undefined ? undefined : old);
    return own ? bytesOf(withSectionFrom(definition, own, bytes.toString())) : bytes;
  };
  // The rest of the file has readers of its own, so it keeps its permissions.
  return rewrite(
    definition,
    make,
    section ? { ...replacement, widestMode: undefined } : replacement,
  );
}

/** A missing file, or section, with its first text. */
export function withContent(definition: Definition, missing: Document, text: string): Document {
  const [own] = missing.files;
  const created = missing.section
    ? withSectionFrom(definition, own, text)
    : documentOfBytes(definition, Buffer.from(text));
  return withFiles(definition, missing, [created]);
}

/** Replaces all of a file that still has the bytes that an edit started from. One that is emptied is kept as a backup, whose path this gives. */
export function replaceUnchanged(
  definition: Definition,
  old: Buffer | undefined,
  bytes: Buffer,
): Task<string | undefined> {
  const make = (now: Buffer | undefined): Buffer => {
    if (old ? !now?.equals(old) : now) throw conflict(definition.file.path);
    return bytes;
  };
  const isEmptied =
    old !== undefined &&
    setsNothing(definition, bytes) &&
    (!setsNothing(definition, old) || documentOf(definition, bytes)?.text.trim() === '');
  return rewrite(definition, make, { backup: isEmptied });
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
