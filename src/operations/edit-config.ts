import { ConfigError, messageOf } from '../base/errors.js';
import { runSync } from '../base/task.js';
import { startEdit } from '../edit/edit-node.js';
import { editText } from '../formats/edit-text.js';
import type { Format } from '../formats/format.js';
import { readText, type TextOptions } from '../formats/read-text.js';
import { applyChange } from '../migrate/change.js';
import type { Change } from '../migrate/steps.js';

/** A text with a change applied. What a function throws is its caller's own, and passes as it is. */
export function changeText(
  text: string,
  format: Format,
  change: Change,
  options: TextOptions,
  warn: (path: readonly (string | number)[], message: string) => void,
): string {
  const reading = readText(text, format, options);
  const start = startEdit(reading.empty ? {} : reading.data);
  try {
    const edit = runSync(
      applyChange(start, change, { warn: (_, path, message) => warn(path, message) }),
    );
    return edit.root === start.root ? text : editText(text, edit, format, options).text;
  } catch (cause) {
    if (cause instanceof ConfigError || typeof change === 'function') throw cause;
    throw new ConfigError('EDIT', messageOf(cause), { cause });
  }
}
