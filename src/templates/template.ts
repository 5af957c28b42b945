import { entriesOf, getPath, isMapping, type Mapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import type { Path } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { runSync } from '../base/task.js';
import { confirmShaped, type Definition, redefine, textOptions } from '../definition/definition.js';
import { isBarred } from '../definition/scopes.js';
import { editTo, freshNode, startEdit } from '../edit/edit-node.js';
import { storedText } from '../file/load.js';
import { commentOf } from '../formats/comments/marker.js';
import { confirmEditable, editText } from '../formats/edit-text.js';
import { Document } from '../layers/document.js';
import type { Setting } from '../layers/setting.js';
import { evaluateLayers } from '../read/evaluate.js';
import { layersBelow } from '../read/files.js';
import { isUnderlaid } from '../schema/defaults.js';
import { shapesUnder, takesAnything } from '../schema/navigate.js';
import { isReplaced } from '../schema/notes.js';
import type { Shape } from '../schema/shape.js';
import { parseFile } from '../store/open.js';
import { firstEdit, withText } from '../store/render.js';
import { replaceFile, unlessExisting } from '../store/replace.js';
import { schemaHint } from '../store/schema-hint.js';
import { openShipped } from '../store/shipped-file.js';
import { versionKeyIn } from '../store/version.js';
import { pathsIn, spellingFor } from '../write/spell.js';
import { commentOut } from './comment-out.js';
import { convertDocument } from './convert.js';
import { templateKeys } from './template-keys.js';

/** The options of `template` and `init`. */
export interface TemplateOptions {
  /** Writes the defaults as comments too, so that they still follow later releases. */
  commented?: boolean | undefined;
}

/** The default file from the schema: each key with its description, and those with no default as comments. */
function generated(definition: Definition, commented: boolean): string {
  confirmShaped(definition, 'a template');
  const {
    file: { format, path },
    shape,
    versionKey,
    latest,
  } = definition;
  const { comment: marker, locate } = format;
  const skipped = latest > 0 && versionKey !== undefined ? [versionKey] : [];
  const { root, dormant } = templateKeys(shape, definition.root, spellingFor(definition), {
    skipped,
    hasComments: Boolean(marker && locate),
    commented,
    scope: definition.file.scope,
  });
  const blank = new Document(path, format, undefined, { data: {}, empty: true });
  const edit = firstEdit(definition, editTo(root), blank);
  const children = edit.root.children().map((child, index, all) => {
    if (child.key === versionKey && latest > 0)
      return {
        ...freshNode(versionKey, latest),
        note: { above: ['The version of this file. Migrations update it; do not edit it.'] },
      };
    return index > 0 && all[index - 1]?.key === versionKey
      ? { ...child, note: { above: [null, ...(child.note?.above ?? [])] } }
      : child;
  });
  const title =
    marker && shape.meta.description
      ? shape.meta.description
          .split(/\r\n|[\r\n]/)
          .map((line) => `${commentOf(marker, line)}\n`)
          .join('')
      : '';
  const header = schemaHint(definition) + title;
  const { text } = editText(
    header && `${header}\n`,
    { ...edit, root: { ...edit.root, children: () => children } },
    format,
    textOptions(definition),
  );
  return commentOut(definition, text, dormant);
}

/** A text as the document of a definition's file, whatever that file holds now. */
function documentOf(definition: Definition, text: string): Document {
  const { file } = definition;
  return Object.assign(parseFile(definition, storedText(text), file), { scope: file.scope });
}

/** The keys of some data that a scope's file may not set. */
function barredIn(data: unknown, shapes: readonly Shape[], scope: string): Path[] {
  return (isMapping(data) ? entriesOf(data) : []).flatMap(([key, value]) => {
    const own = shapesUnder(shapes, key);
    return own.some((shape) => isBarred(shape, scope))
      ? [[key]]
      : barredIn(value, own, scope).map((path) => [key, ...path]);
  });
}

/** The shipped file with its version, in the format of the definition's file. One that states a version keeps it. */
function copied(definition: Definition, shipped: Document, commented: boolean): string {
  const { file, shape, reserved } = definition;
  const start = startEdit(shipped.data);
  const isStated = versionKeyIn(definition, shipped.data) !== undefined;
  const edit = isStated ? start : firstEdit(definition, start, shipped);
  const stamped = editText(
    shipped.text,
    edit,
    shipped.format,
    textOptions(definition, shipped.file),
  );
  const source = redefine(
    definition,
    { format: shipped.format, scopes: undefined },
    { path: shipped.file },
  );
  const current = withText(shipped, stamped.text, stamped.reading);
  const { text } = runSync(convertDocument(source, current, definition, { lossy: true }));
  const keys = Object.keys(shipped.data as Mapping).filter((key) => !reserved.includes(key));
  const dormant = commented
    ? keys.map((key) => [key])
    : barredIn(shipped.data, [shape], file.scope);
  return commentOut(definition, text, dormant);
}

/** The default file: the app's `templateFile`, or else one that is made from the schema. */
export function template(
  definition: Definition,
  { commented = false }: TemplateOptions = {},
): string {
  confirmEditable(definition.file);
  const shipped = openShipped(definition);
  return shipped ? copied(definition, shipped, commented) : generated(definition, commented);
}

/** The paths at which a new file would hide, or add to, what a file under it sets. */
function hiding(setting: Setting, file: Document): Path[] {
  const { cells, children, declared, parent } = setting;
  const own = pathsIn(file, setting);
  if (own.length === 0 || !cells.some(({ layer }) => layer !== file && layer.source === 'file'))
    return [];
  const isSection = declared.kind === 'object' || takesAnything(declared);
  const mergesByKey =
    isSection && !isReplaced(declared) && (!declared.fallback || isUnderlaid(declared));
  if (parent && !(children && mergesByKey)) return own;
  const inner = (children ?? []).flatMap((child) => hiding(child, file));
  const left = Object.keys(getPath(file.data, own[0] as Path) ?? {}).length;
  const isEmptied =
    inner.filter(({ length }) => length === (own[0] as Path).length + 1).length === left;
  return parent && isEmptied ? own : inner;
}

/** The text of a new file: the template, with the keys that a lower file sets as comments. */
export function* firstText(definition: Definition, options?: TemplateOptions): Task<string> {
  const text = template(definition, options);
  try {
    const below = yield* layersBelow(definition);
    if (!below.some(({ source }) => source === 'file')) return text;
    const file = documentOf(definition, text);
    const { root } = yield* evaluateLayers(definition, [...below, file]);
    const isSetting = ([key]: Path): boolean => !definition.reserved.includes(String(key));
    return commentOut(definition, text, hiding(root, file).filter(isSetting));
  } catch (error) {
    // A lower file that cannot be read may set any key.
    if (error instanceof ConfigError && error.code !== 'DEFINITION')
      return template(definition, { commented: true });
    throw error;
  }
}

/** Writes the template. With `force` it replaces a file, whatever that holds, after a backup. */
export function* init(
  definition: Definition,
  force: boolean,
  options?: TemplateOptions,
): Task<string | undefined> {
  const replacement = {
    confirm: unlessExisting(definition.file.path, force),
    backup: definition.options.backup !== false,
  };
  return yield* replaceFile(
    definition,
    Buffer.from(yield* firstText(definition, options)),
    replacement,
  );
}
