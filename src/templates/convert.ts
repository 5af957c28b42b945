import { ConfigError, type Issue, ValidationError } from '../base/errors.js';
import { formatPath, type Path, pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { count } from '../base/text.js';
import { type Definition, textOptions } from '../definition/definition.js';
import { type EditNode, editTo } from '../edit/edit-node.js';
import { nodeAt } from '../edit/find-node.js';
import { storedText } from '../file/load.js';
import { isPrivateFile, widestModeFor } from '../file/save.js';
import { commentOf } from '../formats/comments/marker.js';
import { notesOf } from '../formats/comments/notes.js';
import { confirmEditable, editText } from '../formats/edit-text.js';
import type { Outline } from '../formats/format.js';
import type { Document } from '../layers/document.js';
import { resolve } from '../layers/resolve.js';
import { eachLeaf } from '../layers/secrets/classify.js';
import { allSettings } from '../layers/setting.js';
import { confirmSameSettings } from '../read/read-back.js';
import { type Surroundings, surroundingsOf } from '../read/surroundings.js';
import { advance } from '../read/upgrade/advance.js';
import { hasSecrets } from '../schema/shape.js';
import { assemble, toDocument } from '../store/open.js';
import { replaceFile, unlessExisting } from '../store/replace.js';
import { spanOf } from '../store/section.js';
import { Converter } from './converter.js';

/** A file in another format, and what could not be brought over as it was. */
export interface Conversion {
  text: string;
  warnings: Issue[];
}

/** How to convert. */
export interface ConvertOptions {
  /** Leaves out what the target cannot hold, which is otherwise an error. */
  lossy?: boolean | undefined;
  /** Replaces a target that is there, after a backup. */
  force?: boolean | undefined;
}

/** A file as its schema reads it. */
interface FileAsRead {
  migrated: Document;
  surroundings: Surroundings;
  /** What the schema is given for each single value, by its dotted path in the file as it is stored. */
  inputs: Map<string, unknown>;
}

/** What a schema makes of a file. People convert unrelated files too, so one that it cannot read has no meaning. */
function* meaningOf(definition: Definition, document: Document): Task<FileAsRead | undefined> {
  if (!definition.options.schema) return undefined;
  try {
    const migrated = yield* advance(definition, document);
    const surroundings = yield* surroundingsOf(definition, migrated);
    const { root } = resolve(definition.shape, [...surroundings.below, migrated], definition);
    const inputs = new Map<string, unknown>();
    for (const { top, children, input } of allSettings(root)) {
      if (children || top?.layer !== migrated) continue;
      eachLeaf(input, pathTo(top), 'plain', (path, value) => {
        const from = migrated.edit && nodeAt(migrated.edit.root, path)?.from;
        if (from || !migrated.edit) inputs.set(formatPath(from ? pathTo(from) : path), value);
      });
    }
    return { migrated, surroundings, inputs };
  } catch (error) {
    if (error instanceof ConfigError) return undefined;
    throw error;
  }
}

/** A document's outline, without the comments of the file around its section. */
function ownOutline({ outline, section, files: [own] }: Document): Outline | undefined {
  const span = section && spanOf(own, section);
  if (!outline || !span) return outline;
  const comments = outline.comments.filter(({ start }) => start >= span.start && start < span.end);
  return { find: outline.find, comments };
}

/** A document's data and comments in another format. Each issue that is an error names what was left out. */
function translate(
  document: Document,
  target: Definition,
  inputAt: (path: Path) => unknown,
): { root: EditNode; frame: [header: string, footer: string]; issues: Issue[] } {
  const { name, comment } = target.file.format;
  const { text, data } = document;
  const outline = ownOutline(document);
  const notes =
    outline && comment ? notesOf({ text, data, outline, format: document.format }) : undefined;
  const converter = new Converter(document, name, notes, inputAt, hasSecrets(target.shape));
  const [root] = converter.node('', data, []) as [EditNode];
  const warn = (message: string): void => converter.report('warning', [], message);
  if (!notes && outline?.comments.length)
    warn(
      `${name} has no comments, so ${count(outline.comments.length, 'comment')} could not be carried over`,
    );
  if (document.isAnchored([])) warn(`${name} has no anchors, so each alias is written out`);
  if (document.format.name === 'junk' && /\(\s*(?:env|path)\s*\)/.test(text))
    warn('variables are written with the values that they have now');
  const linesOf = (lines: readonly (string | null)[] = []): string =>
    lines.map((line) => `${line === null ? '' : commentOf(comment as string, line)}\n`).join('');
  const footer = linesOf(notes?.footer).trim();
  return {
    root,
    frame: [linesOf(notes?.header), footer && `\n${footer}\n`],
    issues: converter.issues,
  };
}

/** Converts a document to the target's format. With a schema, it must then give the same settings as before. */
export function* convertDocument(
  source: Definition,
  document: Document,
  target: Definition,
  { lossy }: ConvertOptions = {},
): Task<Conversion> {
  confirmEditable(target.file);
  const {
    file: { format },
  } = target;
  const { section } = document;
  if (format === document.format && !section) return { text: document.text, warnings: [] };
  const meaning = yield* meaningOf(source, document);
  // The files that it includes stay as they are, and so do the keys that name them.
  const own = assemble(source, source.file, [document.files[0]], false);
  const { root, frame, issues } = translate(own, target, (at) =>
    meaning?.inputs.get(formatPath(at)),
  );
  const errors = issues.filter(({ severity }) => severity === 'error');
  if (errors.length > 0 && !lossy) throw new ValidationError(errors, { file: document.file });
  const text = editText(frame[0], editTo(root), format, textOptions(target)).text + frame[1];
  if (meaning && errors.length === 0) {
    // It is read in the source's place, so that its scope and its relative paths are the same.
    const inPlace = { ...source.file, format, section: undefined };
    const converted = toDocument(source, storedText(text), inPlace);
    const after = yield* advance(source, converted);
    yield* confirmSameSettings(source, meaning.migrated, after, meaning.surroundings);
  }
  const warnings = issues.map((issue): Issue => ({ ...issue, severity: 'warning' }));
  return { text, warnings: [...document.warnings, ...warnings] };
}

/** Writes a converted text as the target. That is never open to more users than the file `from`, if there is one. */
export function installConversion(
  text: string,
  from: string | undefined,
  target: Definition,
  { force = false }: ConvertOptions = {},
): Task<string | undefined> {
  return replaceFile(target, Buffer.from(text), {
    confirm: unlessExisting(target.file.path, force),
    backup: true,
    isPrivate: from !== undefined && isPrivateFile(from),
    widestMode: from === undefined ? undefined : widestModeFor(target.file.path, from),
  });
}
