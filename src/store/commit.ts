import { ConfigError, fileWarning } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { MigrateResult } from '../definition/options.js';
import { textOptions } from '../definition/text-options.js';
import { withChildren } from '../edit/amend.js';
import { type Edit, freshNode } from '../edit/edit-node.js';
import { childOf } from '../edit/find-node.js';
import { encode, UTF8 } from '../file/encoding.js';
import { withLock } from '../file/lock.js';
import { confirmWritable, saveFile } from '../file/save.js';
import { confirmEditable, editText } from '../formats/edit-text.js';
import { commentOf } from '../formats/splice/comment.js';
import { Document } from '../layers/document.js';
import { stamp } from '../migrate/stamp.js';
import { hasSecrets } from '../schema/shape.js';
import { announce, resultOf } from './announce.js';
import { withSchemaHints } from './schema-hint.js';

/** How often a change is made anew because another program has saved the file in the meantime. */
const ATTEMPTS = 4;

/** Tells a definition's `warn` of something about its whole file. */
export function fileWarner({ file: { path: file }, warn }: Definition): (message: string) => void {
  return (message) => warn(fileWarning(file, message));
}

/** For each file that is locked, the migrations that have been written under that lock. */
const written = new Map<string, MigrateResult[]>();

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
    return yield* withLock(path, lockTimeout, fileWarner(definition), function* (): Task<T> {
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

/** The comment that tells an editor where the schema is. */
export function schemaHint({ options: { schemaUrl }, file: { format } }: Definition): string {
  if (schemaUrl === undefined) return '';
  if (format.name === 'yaml')
    return `${commentOf('#', `yaml-language-server: $schema=${schemaUrl}`)}\n`;
  return format.name === 'toml' ? `${commentOf('#:schema', schemaUrl)}\n` : '';
}

/** The first data of a file, with the latest version and, in a new JSON file, the schema's address. */
export function firstEdit(definition: Definition, edit: Edit, document: Document): Edit {
  const {
    options,
    file: { format },
    versionKey,
    latest,
  } = definition;
  const hinted =
    !document.stored && options.schemaUrl !== undefined && format.name.startsWith('json');
  const root = hinted
    ? withChildren(edit.root, [freshNode('$schema', options.schemaUrl), ...edit.root.children()])
    : edit.root;
  return latest === 0 || versionKey === undefined || childOf(root, versionKey)?.value === latest
    ? { ...edit, root }
    : stamp({ ...edit, root }, root, versionKey, latest, '');
}

/** A text as a document that replaces another, in that one's encoding. */
export function withText(document: Document, text: string, reading: Document['reading']): Document {
  const encoding = document.stored?.encoding ?? UTF8;
  const stored = { text, encoding, bytes: encode(text, encoding) };
  const replaced = new Document(document.file, document.format, stored, reading);
  const { scope, root, trusted, isScopeFile, migration } = document;
  return Object.assign(replaced, { scope, root, trusted, isScopeFile, migration });
}

/** The document that a changed one is once its edit is made in the text, and read back. */
export function render(definition: Definition, document: Document): Document {
  if (!document.edit) return document;
  const { migration, format } = document;
  if (migration?.hold) throw migration.hold;
  const edit = document.reading.empty
    ? firstEdit(definition, document.edit, document)
    : document.edit;
  const base = document.stored ? document.text : schemaHint(definition);
  const { text, reading } = editText(base, edit, format, textOptions(definition));
  const isNewlyCurrent = migration?.applied.length && migration.to === definition.latest;
  return withText(
    document,
    isNewlyCurrent ? withSchemaHints(definition, text, format) : text,
    reading,
  );
}

/** Writes one document over another. With a `version`, the old bytes are kept; gives the path of that backup. */
export function save(
  definition: Definition,
  before: Document,
  after: Document,
  version?: number,
): string | undefined {
  const { stored } = after;
  if (!stored || before.stored?.bytes.equals(stored.bytes)) return undefined;
  const backup = saveFile({
    file: definition.file.path,
    bytes: stored.bytes,
    old: before.stored?.bytes,
    backup: definition.options.backup === false ? undefined : version,
    isPrivate: hasSecrets(definition.shape),
    warn: fileWarner(definition),
    blank: encode(' ', { ...stored.encoding, bom: false }),
  });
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

/** A change to a file, with what it takes to show that without secrets. */
export interface Outcome<R> {
  result: R;
  /** The file as it was, with the edit that was made. */
  before: Document;
  after: Document;
}
