import { isMapping } from '../../base/data.js';
import { ConfigError, type Issue, messageOf } from '../../base/errors.js';
import { formatPath } from '../../base/key-path.js';
import { runSync } from '../../base/task.js';
import { define } from '../../definition/definition.js';
import type { GivenOptions } from '../../definition/options.js';
import { startEdit } from '../../edit/edit-node.js';
import { storedText } from '../../file/load.js';
import { editText } from '../../formats/edit-text.js';
import type { Format } from '../../formats/format.js';
import { readText, type TextOptions } from '../../formats/read-text.js';
import { applyChange } from '../../migrate/change.js';
import type { Warn } from '../../migrate/helpers/workbench.js';
import type { Change, Migrations, Step, StepModule } from '../../migrate/steps.js';
import { toDocument } from '../../store/open.js';
import { render } from '../../store/render.js';
import { advance } from './advance.js';

/** A text after a step, or after the steps that its version calls for, as `read` would leave it. */
function migrateText(
  text: string,
  steps: Step | StepModule | Migrations,
  given: GivenOptions,
): string {
  const isHistory = Object.keys(steps).every((name) => /^\d/.test(name));
  const options: GivenOptions = isHistory
    ? { ...given, migrations: steps as Migrations }
    : { ...given, migrations: { '1_step': steps as Step }, versionKey: false };
  const definition = define(options, '');
  const stored = toDocument(definition, storedText(text));
  const migrated = runSync(advance(definition, stored));
  const after = render(definition, migrated);
  for (const issue of [...migrated.warnings, ...(migrated.migration?.notices ?? [])])
    definition.warn(issue);
  return after.text;
}

/** A text with a change applied. What a function throws is its caller's own, and passes as it is. */
export function changeText(
  text: string,
  step: Step | StepModule | Migrations,
  given: GivenOptions & { format: Format; onWarning(issue: Issue): void },
  options: TextOptions,
): string {
  if (isMapping(step)) return migrateText(text, step, given);
  const [{ format, onWarning }, change] = [given, step as Change];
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
