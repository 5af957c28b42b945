// From a changed document to the new text of each of its files. Nothing here writes.

import { paths } from '../base/builtins.js';
import { getOwn, groupBy } from '../base/data.js';
import { firstDifference } from '../base/differences.js';
import { ConfigError } from '../base/errors.js';
import { type Definition, textOptions } from '../definition/definition.js';
import { type Edit, freshNode, startEdit, withChildren } from '../edit/edit-node.js';
import { childOf } from '../edit/find-node.js';
import { peek } from '../file/attempt.js';
import { encodeText, UTF8 } from '../file/encoding.js';
import { isInside, realTarget } from '../file/places.js';
import { confirmWritable } from '../file/save.js';
import { UnwritableError } from '../file/system-errors.js';
import { editText } from '../formats/edit-text.js';
import { Document } from '../layers/document.js';
import { assemble } from './open.js';
import { Pieces } from './pieces.js';
import { schemaHint, withSchemaHints } from './schema-hint.js';
import { SplitError, splitEdit } from './split.js';
import { stamp } from './stamp.js';
import { isVersion, statedVersion, versionKeyIn } from './version.js';

const INCLUDED_TWICE = 'is included more than once';

function unchangeable(file: string, why: string): UnwritableError {
  return new UnwritableError('EDIT', `the file cannot be changed, since it ${why}`, { file });
}

/** The first data of a file, with the latest version and, in a new JSON file, the schema's address. */
export function firstEdit(definition: Definition, edit: Edit, document: Document): Edit {
  const {
    options,
    file: { format, section },
    versionKey,
    latest,
  } = definition;
  const hinted =
    !document.stored &&
    !section &&
    options.schemaUrl !== undefined &&
    format.name.startsWith('json');
  const root = hinted
    ? withChildren(edit.root, [freshNode('$schema', options.schemaUrl), ...edit.root.children()])
    : edit.root;
  return latest === 0 || versionKey === undefined || childOf(root, versionKey)?.value === latest
    ? { ...edit, root }
    : stamp({ ...edit, root }, root, versionKey, latest, '');
}

/** An edit that also stamps the version which `detectVersion` gave, since it may change what that looks at. */
function withDetectedVersion(definition: Definition, edit: Edit, document: Document): Edit {
  const { options, latest, versionKey } = definition;
  if (!options.detectVersion || latest === 0 || document.migration || edit.root.intact) return edit;
  const key = versionKeyIn(definition, edit.root.value) ?? versionKey;
  if (key === undefined || isVersion(getOwn(edit.root.value, key))) return edit;
  const version = peek(() => statedVersion(definition, document));
  const { root } = startEdit(document.reading.data);
  return version === latest ? stamp(edit, root, key, version, document.text) : edit;
}

/** One file by itself with another text, in its own encoding. */
export function withText(document: Document, text: string, reading: Document['reading']): Document {
  const encoding = document.stored?.encoding ?? UTF8;
  const stored = { text, encoding, bytes: encodeText(text, encoding) };
  const { file, format, scope, root, trusted } = document;
  return Object.assign(new Document(file, format, stored, reading), { scope, root, trusted });
}

/** The document of the definition's file, with new forms of some of its `files`. */
export function withFiles(
  definition: Definition,
  document: Document,
  changed: readonly Document[],
): Document {
  const byName = new Map(changed.map((each) => [each.file, each]));
  const [own, ...included] = document.files.map((each) => byName.get(each.file) ?? each);
  const { migration } = document;
  return Object.assign(assemble(definition, definition.file, [own as Document, ...included]), {
    migration,
  });
}

function editOwnFile(definition: Definition, document: Document, edit: Edit): Document {
  const { migration, format, section } = document;
  const [own] = document.files;
  const base = own.stored ? own.text : schemaHint(definition);
  const { text, reading } = editText(base, edit, format, textOptions(definition));
  const isNewlyCurrent = migration?.applied.length && migration.to === definition.latest;
  const hinted = isNewlyCurrent && !section ? withSchemaHints(definition, text, format) : text;
  return withText(own, hinted, reading);
}

/** Runs some work on an included file. What that file cannot take leaves the config as good as it was. */
function onIncluded<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    throw new UnwritableError(error.code, error.reason, { file, cause: error.cause });
  }
}

/** Throws unless some included files of a document may be changed. Its own file is passed over. */
export function confirmChangeable(
  { file: { path } }: Definition,
  { parts }: Document,
  changed: readonly Document[],
): void {
  if (!(parts instanceof Pieces) || changed.every(({ file }) => file === path)) return;
  const uses = groupBy(parts.parts, (part) => realTarget(part.file.path));
  const folders = [realTarget(paths.dirname(path)), paths.dirname(realTarget(path))];
  for (const { file } of changed.filter((each) => each.file !== path)) {
    const target = realTarget(file);
    if (uses.get(target)?.length !== 1) throw unchangeable(file, INCLUDED_TWICE);
    if (!folders.some((folder) => isInside(target, folder)))
      throw unchangeable(
        file,
        `lies outside ${paths.dirname(path)}, the folder of the config that includes it`,
      );
    onIncluded(file, () => confirmWritable(file));
  }
}

/** Each file that an edit changes, by itself. */
function editFiles(definition: Definition, document: Document, edit: Edit): Document[] {
  const { parts } = document;
  if (!(parts instanceof Pieces)) return [editOwnFile(definition, document, edit)];
  const changed = [...splitEdit(parts, edit, definition)].flatMap(([part, own]) => {
    if (!part.parent) return editOwnFile(definition, document, own);
    const { file, format, text: old } = part.document;
    const { text, reading } = onIncluded(file, () =>
      editText(old, own, format, textOptions(definition, file)),
    );
    if (text === old) return [];
    if (file === document.file) throw unchangeable(file, INCLUDED_TWICE);
    return withText(part.document, text, reading);
  });
  confirmChangeable(definition, document, changed);
  return changed;
}

/** The document that a changed one is once its edit is made in the text of its files, and read back. */
export function render(definition: Definition, document: Document): Document {
  if (!document.edit) return document;
  const { migration, reading, parts } = document;
  if (migration?.hold) throw migration.hold;
  const edit = reading.empty
    ? firstEdit(definition, document.edit, document)
    : withDetectedVersion(definition, document.edit, document);
  const after = withFiles(definition, document, editFiles(definition, document, edit));
  const differs = parts && firstDifference(edit.root.value, after.data);
  if (!differs) return after;
  const holder = document.holderOf(differs).file;
  throw new SplitError(holder, differs, 'the files would together give it another value');
}
