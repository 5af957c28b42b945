import type { Path } from '../base/key-path.js';
import { Lines } from '../base/lines.js';
import type { Task } from '../base/task.js';
import { confirmShaped, type Definition } from '../definition/definition.js';
import { textOptions } from '../definition/text-options.js';
import { editTo, freshNode } from '../edit/edit-node.js';
import { confirmEditable, editText } from '../formats/edit-text.js';
import type { Outline } from '../formats/format.js';
import { commentOf } from '../formats/splice/comment.js';
import { Document } from '../layers/document.js';
import { firstEdit, schemaHint } from '../store/commit.js';
import { replaceFile, unlessExisting } from '../store/replace.js';
import { spellingFor } from '../write/spell.js';
import { templateKeys } from './template-keys.js';

/** The options of `template` and `init`. */
export interface TemplateOptions {
  /** Writes the defaults as comments too, so that they still follow later releases. */
  commented?: boolean | undefined;
}

/** Turns the lines of some keys, and of all inside them, into comments. */
function commentOut(
  text: string,
  outline: Outline,
  dormant: readonly (readonly Path[])[],
  marker: string,
): string {
  const lines = new Lines(text);
  const columns = new Map<number, number>();
  for (const paths of dormant) {
    const sites = paths.flatMap((path) => outline.find(path) ?? []);
    const column = lines.indent(sites[0]?.key.start ?? 0).length;
    for (const { key, value } of sites) {
      for (let line = lines.indexAt(key.start); line <= lines.indexAt(value.end); line++)
        columns.set(line, column);
    }
  }
  const commented = text.split('\n').map((line, index) => {
    const column = columns.get(index);
    const isDone =
      column === undefined || line.trim() === '' || line.slice(column).startsWith(marker);
    return isDone ? line : line.slice(0, column) + commentOf(marker, line.slice(column));
  });
  return commented.join('\n');
}

/** The default file: each key with its description, and those with no default as comments. */
export function template(
  definition: Definition,
  { commented = false }: TemplateOptions = {},
): string {
  confirmEditable(definition.file);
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
  if (!marker || !locate || dormant.length === 0) return text;
  const resting = commentOut(text, locate(text), dormant, marker);
  // JSON with comments has no trailing commas.
  return format.name === 'jsonc'
    ? resting.replace(/^(?! *\/\/)(.*),(?=(?:\n *(?:\/\/.*)?)*\n *\})/gm, '$1')
    : resting;
}

/** Writes the template. With `force` it replaces a file, whatever that holds, after a backup. */
export function init(
  definition: Definition,
  force: boolean,
  options?: TemplateOptions,
): Task<string | undefined> {
  const replacement = {
    confirm: unlessExisting(definition.file.path, force),
    backup: definition.options.backup !== false,
  };
  return replaceFile(definition, Buffer.from(template(definition, options)), replacement);
}
