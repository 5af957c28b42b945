import { entriesOf, equivalent, getOwn, isContainer } from '../data.js';
import type { Edit } from '../edit/edit-node.js';
import { ConfigError, messageOf, restate } from '../errors.js';
import { formatPath, type Key } from '../key-path.js';
import type { Format, Reading } from './format.js';
import { readText, type TextOptions } from './read-text.js';

/** The path of the first place where two values differ. */
function firstDifference(a: unknown, b: unknown): Key[] {
  if (!isContainer(a) || !isContainer(b)) return [];
  for (const [key] of [...entriesOf(a), ...entriesOf(b)]) {
    const [left, right] = [getOwn(a, key), getOwn(b, key)];
    if (!equivalent(left, right)) return [key, ...firstDifference(left, right)];
  }
  return [];
}

/** The edited text, and what the reader finds in it. */
export interface Edited {
  text: string;
  reading: Reading;
}

/** Applies an edit to a text, then has the format's reader confirm that it gives the intended data. */
export function editText(text: string, edit: Edit, format: Format, options: TextOptions): Edited {
  const { file } = options;
  if (!format.edit)
    throw new ConfigError('READ_ONLY', `the ${format.name} format is read-only`, { file });
  const refuse = (why: string, cause?: unknown): ConfigError =>
    new ConfigError('EDIT', `the change could not be made safely, so nothing was written: ${why}`, {
      file,
      cause,
    });
  let edited: string;
  let reading: Reading;
  try {
    edited = format.edit(text, edit);
    reading = readText(edited, format, options);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw refuse(messageOf(error), error);
    throw error.code === 'PARSE'
      ? refuse(`the result would be invalid (${error.reason})`, error)
      : restate(error, { file });
  }
  const intended = edit.root.value;
  const found = reading.empty && isContainer(intended) ? {} : reading.data;
  if (!equivalent(found, intended)) {
    throw refuse(
      `${formatPath(firstDifference(intended, found)) || 'the file'} would read back as another value`,
    );
  }
  return { text: edited, reading };
}
