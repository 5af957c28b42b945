import { ConfigError, type Issue, messageOf } from '../../base/errors.js';
import { formatPath } from '../../base/key-path.js';
import { runSync } from '../../base/task.js';
import { startEdit } from '../../edit/edit-node.js';
import { editText } from '../../formats/edit-text.js';
import type { Format } from '../../formats/format.js';
import { readText, type TextOptions } from '../../formats/read-text.js';
import { applyChange } from '../../migrate/change.js';
import type { Warn } from '../../migrate/helpers/workbench.js';
import type { Change } from '../../migrate/steps.js';

/** A text with a change applied. What a function throws is its caller's own, and passes as it is. */
export function changeText(
  text: string,
  format: Format,
  change: Change,
  options: TextOptions,
  onWarning: (issue: Issue) => void,
): string {
  const reading = readText(text, format, options);
  const start = startEdit(reading.empty ? {} : reading.data);
  const warn: Warn = (_, path, message) =>
    onWarning({ severity: 'warning', path: formatPath(path), message, source: 'file' });
  try {
    const edit = runSync(applyChange(start, change, { warn }));
    return edit.root === start.root ? text : editText(text, edit, format, options).text;
  } catch (cause) {
    if (cause instanceof ConfigError || typeof change === 'function') throw cause;
    throw new ConfigError('EDIT', messageOf(cause), { cause });
  }
}
