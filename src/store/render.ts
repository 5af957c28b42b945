// From a changed document to the new text of each of its files. Nothing here writes.

import { paths } from '../base/builtins.js';
import { getOwn, groupBy } from '../base/data.js';
import { firstDifference } from '../base/differences.js';
import { ConfigError } from '../base/errors.js';
import { type Definition, textOptions } from '../definition/definition.js';
import { type Edit, freshNode, startEdit, withChildren } from '../edit/edit-node.js';
import { childOf } from '../edit/find-node.js';
import { peek } from '../file/attempt.js';
import { encode, UTF8 } from '../file/encoding.js';
import { isInside, realTarget } from '../file/places.js';
import { confirmWritable } from '../file/save.js';
import { UnwritableError } from '../file/system-errors.js';
import { editText } from '../formats/edit-text.js';
import { Document } from '../layers/document.js';
import { assemble } from './open.js';
import { type Part, Pieces } from './pieces.js';
import { schemaHint, withSchemaHints } from './schema-hint.js';
import { splitEdit, unsplittable } from './split.js';
import { stamp } from './stamp.js';
import { isVersion, statedVersion, versionKeyIn } from './version.js';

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
  const stored = { text, encoding, bytes: encode(text, encoding) };
  const replaced = new Document(document.file, document.format, stored, reading);
  const { scope, root, trusted, isScopeFile, migration } = document;
  return Object.assign(replaced, { scope, root, trusted, isScopeFile, migration });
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

/** An included file with its edit made, unless that changes nothing. `isRepeated` tells of one that is included twice. */
function editIncluded(
  definition: Definition,
  { document }: Part,
  edit: Edit,
  isRepeated: (file: string) => boolean,
): Document[] {
  const { file, format } = document;
  const refuse = (why: string): ConfigError =>
    new UnwritableError('EDIT', `the file cannot be changed, since it ${why}`, { file });
  try {
    const { text, reading } = editText(document.text, edit, format, textOptions(definition, file));
    if (text === document.text) return [];
    if (isRepeated(file)) throw refuse('is included more than once');
    const { path } = definition.file;
    const folders = [realTarget(paths.dirname(path)), paths.dirname(realTarget(path))];
    if (!folders.some((folder) => isInside(realTarget(file), folder)))
      throw refuse(
        `lies outside ${paths.dirname(path)}, the folder of the config that includes it`,
      );
    confirmWritable(file);
    return [withText(document, text, reading)];
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    throw new UnwritableError(error.code, error.reason, { file, cause: error.cause });
  }
}

/** Each file that an edit changes, by itself. */
function editFiles(definition: Definition, document: Document, edit: Edit): Document[] {
  const { parts } = document;
  if (!(parts instanceof Pieces)) return [editOwnFile(definition, document, edit)];
  let uses: Map<string, Part[]> | undefined;
  const isRepeated = (file: string): boolean => {
    uses ??= groupBy(parts.parts, (part) => realTarget(part.file.path));
    return uses.get(realTarget(file))?.length !== 1;
  };
  return [...splitEdit(parts, edit, definition)].flatMap(([part, own]) =>
    part.parent
      ? editIncluded(definition, part, own, isRepeated)
      : editOwnFile(definition, document, own),
  );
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
  throw unsplittable(holder, differs, 'the files would together give it another value');
}
