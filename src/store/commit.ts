// Changing files: the lock, the order of the writes, the backups, and telling of a migration.

import { paths } from '../base/builtins.js';
import { distinctBy } from '../base/data.js';
import { ConfigError, fileWarning } from '../base/errors.js';
import { runSync, settle, type Task } from '../base/task.js';
import { count, listOf, printable } from '../base/text.js';
import type { Definition } from '../definition/definition.js';
import type { IncludedChange, MigrateResult } from '../definition/options.js';
import { attempt } from '../file/attempt.js';
import { encodeText } from '../file/encoding.js';
import { loadBytes, type Stored } from '../file/load.js';
import { takeLock, withLock } from '../file/lock.js';
import { isInside, realTarget } from '../file/places.js';
import { confirmWritable, conflict, saveFile } from '../file/save.js';
import { confirmEditable } from '../formats/edit-text.js';
import type { Document } from '../layers/document.js';
import { hasSecrets } from '../schema/shape.js';

/** How often a change is made anew because another program has saved the file in the meantime. */
const ATTEMPTS = 4;

function warnerOf({ warn }: Definition, file: string): (message: string) => void {
  return (message) => warn(fileWarning(file, message));
}

/** For each file that is locked, the migrations that have been written under that lock. */
const written = new Map<string, MigrateResult[]>();

/** A change to a config, with what it takes to show that without secrets. */
export interface Outcome<R> {
  result: R;
  /** The file as it was, with the edit that was made. */
  before: Document;
  after: Document;
}

/** One of a document's files, by itself, as it was and as it is to be. */
export interface FileChange {
  before: Document;
  after: Document;
}

/** The files in which two forms of a document differ, in the order of writing: its own, with the version, is last. */
export function changedFiles(before: Document, after: Document): FileChange[] {
  const old = new Map(before.files.map((each) => [each.file, each]));
  const [own, ...included] = after.files;
  return [...included, own].flatMap((now) => {
    const was = old.get(now.file);
    const isChanged = was && now.stored && !was.stored?.bytes.equals(now.stored.bytes);
    return isChanged ? { before: was, after: now } : [];
  });
}

/** The backup that a save has kept of each file, by the form that it replaced. */
const backups = new WeakMap<Document, string>();

/** For a result, the included files that a change touches, if it touches any. */
export function includedChanges(
  before: Document,
  after: Document,
): { included?: IncludedChange[] } {
  const included = changedFiles(before, after)
    .filter((change) => change.after.file !== after.file)
    .map(({ before: was, after: now }) => ({
      file: now.file,
      before: was.text,
      after: now.text,
      backup: backups.get(was),
    }));
  return included.length > 0 ? { included } : {};
}

/** What a migration has made of a file. */
export function resultOf(
  before: Document,
  after: Document,
  version: number,
  backup?: string,
): MigrateResult {
  const { from = version, to = version, applied = [], changes = [] } = after.migration ?? {};
  return {
    file: before.file,
    from,
    to,
    applied,
    changes,
    before: before.text,
    after: after.text,
    backup,
    ...includedChanges(before, after),
  };
}

function brief(file: string): string {
  return isInside(file, process.cwd()) ? paths.relative('.', file) : file;
}

/** Tells of a migration that has been written. The lock is free by now, so that the hook may use the config. */
function* announce({ options }: Definition, result: MigrateResult): Task<void> {
  const { file, from, to, changes, backup, included = [] } = result;
  if (options.onMigrate) {
    const reason = 'onMigrate is async, so it needs the async calls, such as readAsync()';
    yield* settle(options.onMigrate(result), () => new ConfigError('DEFINITION', reason));
  } else if (!options.onWarning && changes.length > 0) {
    const versions =
      from === to || options.versionKey === false ? '' : ` from version ${from} to ${to}`;
    const copies = [backup, ...included.map((each) => each.backup)].flatMap((each) =>
      each ? brief(each) : [],
    );
    const kept =
      copies.length === 0
        ? ''
        : `. The old ${copies.length > 1 ? 'files are' : 'file is'} kept as ${listOf(copies, 'and')}`;
    const line = `${brief(file)}: migrated${versions}, with ${count(changes.length, 'change')}${kept}`;
    process.stderr.write(`${printable(line).replaceAll('\n', ' ')}\n`);
  }
}

function* retrying<T>(work: () => Task<T>, once: boolean): Task<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return yield* work();
    } catch (error) {
      const isConflict = error instanceof ConfigError && error.code === 'CONFLICT';
      if (once || attempt === ATTEMPTS || !isConflict) throw error;
    }
  }
}

/** Runs a read-modify-write under the lock. Unless it is `once`, it starts over after a `CONFLICT`. */
export function* transact<T>(definition: Definition, work: () => Task<T>, once = false): Task<T> {
  confirmEditable(definition.file);
  const {
    file: { path },
    lockTimeout,
  } = definition;
  const migrations: MigrateResult[] = [];
  try {
    return yield* withLock(path, lockTimeout, warnerOf(definition, path), function* (): Task<T> {
      written.set(path, migrations);
      try {
        return yield* retrying(work, once);
      } finally {
        written.delete(path);
      }
    });
  } finally {
    for (const result of migrations) yield* announce(definition, result);
  }
}

/** Runs `work` under the locks of some files. All take them in one order, so that no two wait for each other. */
function withLocks(definition: Definition, files: readonly string[], work: () => void): void {
  const releases: (() => void)[] = [];
  try {
    for (const file of [...new Set(files.map(realTarget))].sort())
      releases.push(runSync(takeLock(file, definition.lockTimeout, warnerOf(definition, file))));
    work();
  } finally {
    for (const release of releases) release();
  }
}

/** Writes one file. With a `version`, its old bytes are kept. */
function saveOne(definition: Definition, { before, after }: FileChange, version?: number): void {
  const { bytes, encoding } = after.stored as Stored;
  const { file } = after;
  const backup = saveFile({
    file,
    bytes,
    old: before.stored?.bytes,
    backup: definition.options.backup === false ? undefined : version,
    isPrivate: hasSecrets(definition.shape),
    warn: warnerOf(definition, file),
    blank: encodeText(' ', { ...encoding, bom: false }),
  });
  if (backup) backups.set(before, backup);
}

/**
 * The writes that lead from one form of a document to another. Where a change to included files comes on top of a
 * migration, that is finished first, so that no kill can leave a new value for the steps to run on.
 */
function writesFor(before: Document, after: Document): FileChange[] {
  const { rendered = before } = after.migration ?? {};
  const later = changedFiles(rendered, after);
  return later.some((change) => change.after.file !== after.file)
    ? [...changedFiles(before, rendered), ...later]
    : changedFiles(before, after);
}

/** Makes several writes in order, or none: after a failure, the files that were written get their old bytes back. */
function saveAll(definition: Definition, changes: readonly FileChange[], version?: number): void {
  const firsts = new Set(distinctBy(changes, ({ before }) => before.file));
  for (const { before } of firsts)
    if (!before.stored || !loadBytes(before.file)?.equals(before.stored.bytes))
      throw conflict(before.file);
  const done: FileChange[] = [];
  try {
    for (const change of changes) {
      saveOne(definition, change, firsts.has(change) ? version : undefined);
      done.unshift(change);
    }
  } catch (error) {
    // It stops at one that cannot be undone, since only the first few being new is known to be safe.
    done.every(({ before, after }) =>
      attempt(() => saveOne(definition, { before: after, after: before })),
    );
    throw error;
  }
}

/**
 * Writes one form of a document over another, inside `transact`. With a `version`, the old bytes of each file that
 * changes are kept; gives the path of the backup of the document's own.
 */
export function save(
  definition: Definition,
  before: Document,
  after: Document,
  version?: number,
): string | undefined {
  const changes = writesFor(before, after);
  const [first] = changes;
  if (!first) return undefined;
  const included = changes.map((change) => change.after.file).filter((file) => file !== after.file);
  if (included.length === 0) saveOne(definition, first, version);
  else withLocks(definition, included, () => saveAll(definition, changes, version));
  const backup = backups.get(before.files[0]);
  if (after.migration)
    written.get(definition.file.path)?.push(resultOf(before, after, after.migration.from, backup));
  for (const issue of after.migration?.notices ?? []) definition.warn(issue);
  return backup;
}

/** Throws `READ_ONLY` before any work is done, and any lock made, for a file that cannot be written. */
export function confirmSavable(definition: Definition): void {
  confirmEditable(definition.file);
  confirmWritable(definition.file.path);
}
