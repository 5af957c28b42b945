import { parsePath } from '../../base/key-path.js';
import { runAsync } from '../../base/task.js';
import { unsetKey } from '../../operations/set.js';
import { defineCommand, FILE } from '../command.js';
import { showIssue, shown, tell } from '../output.js';
import { definitionOf } from '../project.js';

/** `unset`. */
export const unsetCommand = defineCommand<{ file?: string }>(
  {
    synopsis: 'unset <key>',
    summary: 'Remove a key, so that its default applies',
    options: [FILE],
    examples: ['server.port'],
  },
  async ({ args: [key = ''], flags, project }) => {
    const definition = definitionOf(await project(), flags.file);
    const warnings = await runAsync(unsetKey(definition, parsePath(key)));
    if (!warnings) tell(shown(`${definition.path} does not set ${key}, so nothing has changed.`));
    for (const issue of warnings ?? []) showIssue(issue);
  },
);
