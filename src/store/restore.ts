import { paths } from '../base/builtins.js';
import { ConfigError } from '../base/errors.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { type Backup, listBackups } from '../file/list-backups.js';
import { loadBytes } from '../file/load.js';
import { isPrivateFile } from '../file/modes.js';
import { replaceFile } from './replace.js';

/** The backup that a name or a version stands for; with neither, the newest. */
export function chooseBackup(file: string, choice: string | undefined): Backup {
  const backups = listBackups(file);
  const isChosen = ({ path, version }: Backup): boolean =>
    choice === undefined ||
    [paths.basename(path), `v${version}`, String(version)].includes(choice) ||
    paths.resolve(choice) === path;
  const backup = backups.find(isChosen);
  if (backup) return backup;
  const known = backups.map(({ path }) => paths.basename(path)).join(', ');
  throw new ConfigError(
    'NOT_FOUND',
    known
      ? `there is no backup "${choice}". There are: ${known}`
      : 'there is no backup of this file',
    { file },
  );
}

/** Puts a backup back. Gives the path under which the bytes that it replaces are kept. */
export function restore(definition: Definition, backup: Backup): Task<string | undefined> {
  const isPrivate = isPrivateFile(backup.path);
  return replaceFile(definition, loadBytes(backup.path) as Buffer, { backup: true, isPrivate });
}
