import { parsePath } from '../../base/key-path.js';
import { runAsync } from '../../base/task.js';
import { removeKey } from '../../write/set.js';
import { DRY_RUN, defineCommand, FILE, REVEAL, SCOPE } from '../command.js';
import { shown, tell } from '../output.js';
import { definitionOf } from '../project.js';
import { type KeyFlags, showKeyChange } from './set.js';

/** `unset`. */
export const unsetCommand = defineCommand<KeyFlags>(
  {
    synopsis: 'unset <key>',
    summary: 'Remove a key, so that its default applies',
    options: [FILE, SCOPE, DRY_RUN, REVEAL],
    examples: ['server.port', 'hosts.0 --dry-run'],
  },
  async ({ args: [key = ''], flags, project }) => {
    const definition = definitionOf(await project(), flags.file);
    const outcome = await runAsync(removeKey(definition, parsePath(key), { dryRun: flags.dryRun }));
    if (outcome.result.wasAbsent)
      tell(shown(`${definition.file.path} does not set ${key}, so nothing has changed.`));
    await showKeyChange(definition, outcome, flags);
  },
);
