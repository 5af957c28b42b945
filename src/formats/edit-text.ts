import { isContainer } from '../base/data.js';
import { firstDifference } from '../base/differences.js';
import { ConfigError, messageOf, restate } from '../base/errors.js';
import { formatPath } from '../base/key-path.js';
import type { Edit } from '../edit/edit-node.js';
import { resolveFormat } from './built-in.js';
import { reword } from './comments/reword.js';
import type { Format, Reading } from './format.js';
import { isLoadFailure } from './load-part.js';
import { readText, type TextOptions } from './read-text.js';
import { secondReaderObjection } from './yaml/second-reader.js';

/** Throws `READ_ONLY` if a file's format cannot be written. */
export function confirmEditable({
  format,
  path,
}: {
  format: Format;
  path: string | undefined;
}): void {
  if (!format.edit)
    throw new ConfigError('READ_ONLY', `the ${format.name} format is read-only`, { file: path });
}

/** The edited text, and what the reader finds in it. */
export interface Edited {
  text: string;
  reading: Reading;
}

/** The longest YAML that a second parser reads. That one is several times slower than the first. */
const SECOND_OPINION_SIZE = 256 * 1024;

/**
 * YAML is edited and read back through one parser, whose mistake would then pass unseen. So another reads the
 * result too, and its objection counts if it agreed with the first on the original.
 */
function secondOpinion(
  original: string,
  { text, reading }: Edited,
  format: Format,
  options: TextOptions,
): string | undefined {
  if (format !== resolveFormat('yaml') || text.length > SECOND_OPINION_SIZE) return undefined;
  const objection = secondReaderObjection(text, reading.data);
  return objection && !secondReaderObjection(original, readText(original, format, options).data)
    ? objection
    : undefined;
}

/** Applies an edit to a text, then has the format's reader confirm that it gives the intended data. */
export function editText(text: string, edit: Edit, format: Format, options: TextOptions): Edited {
  const { file } = options;
  confirmEditable({ format, path: file });
  const refuse = (why: string, cause?: unknown): ConfigError =>
    new ConfigError('EDIT', `the change could not be made safely, so nothing was written: ${why}`, {
      file,
      cause,
    });
  let edited: string;
  let reading: Reading;
  try {
    edited = reword(format.edit?.(text, edit) ?? text, edit, format);
    reading = readText(edited, format, options);
  } catch (error) {
    if (isLoadFailure(error)) throw error;
    if (!(error instanceof ConfigError)) throw refuse(messageOf(error), error);
    throw error.code === 'PARSE'
      ? refuse(`the result would be invalid (${error.reason})`, error)
      : restate(error, { file });
  }
  const intended = edit.root.value;
  const found = reading.empty && isContainer(intended) ? {} : reading.data;
  const differs = firstDifference(intended, found);
  if (differs)
    throw refuse(`${formatPath(differs) || 'the file'} would read back as another value`);
  const objection = secondOpinion(text, { text: edited, reading }, format, options);
  if (objection) throw refuse(`other YAML parsers would ${objection}`);
  return { text: edited, reading };
}
