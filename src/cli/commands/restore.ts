import { runAsync } from '../../base/task.js';
import { peek } from '../../file/attempt.js';
import { listBackups } from '../../file/list-backups.js';
import { openDocument } from '../../store/open.js';
import { chooseBackup, restore } from '../../store/restore.js';
import { defineCommand, FILE, JSON_OUTPUT, SCOPE } from '../command.js';
import { print, printJson, printTable, shown, tell } from '../output.js';
import { definitionOf } from '../project.js';

/** `restore`. */
export const restoreCommand = defineCommand<{ file?: string; list?: boolean; json?: boolean }>(
  {
    synopsis: 'restore [backup]',
    summary: 'Put a backup back',
    details:
      'By default the newest that this release can read; or name one, or its version. What it replaces is kept as a backup too.',
    options: [FILE, SCOPE, ['--list', 'list the backups, newest first'], JSON_OUTPUT],
    examples: ['--list', '', 'v2'],
  },
  async ({ args: [choice], flags, project }) => {
    const definition = definitionOf(await project(), flags.file);
    const {
      file: { path: file },
    } = definition;
    if (flags.list) {
      const backups = listBackups(file);
      if (flags.json) return printJson(backups);
      if (backups.length === 0) tell(shown(`${file} has no backups.`));
      return printTable(
        backups.map(({ path, version, modified }) => [
          shown(path),
          version === undefined ? 'from an unfinished write' : `version ${version}`,
          modified.toLocaleString('sv'),
        ]),
      );
    }
    const backup = chooseBackup(definition, choice);
    const kept = await runAsync(restore(definition, backup));
    if (flags.json) return printJson({ file, restored: backup.path, backup: kept });
    print(
      shown(
        `${file}: restored from ${backup.path}${kept ? `\n  What it replaced is kept as ${kept}` : ''}`,
      ),
    );
    // Other configs may include them too, so they are left as they are.
    for (const included of peek(() => openDocument(definition).files.slice(1)) ?? [])
      if (listBackups(included.file).length > 0)
        tell(
          shown(
            `  It includes ${included.file}, which has backups too. To put one back, name that file with --file`,
          ),
        );
  },
);
