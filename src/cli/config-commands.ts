import type { Command } from 'commander';
import type { Host } from './command.js';
import { checkCommand } from './commands/check.js';
import { editCommand } from './commands/edit.js';
import { explainCommand } from './commands/explain.js';
import { getCommand } from './commands/get.js';
import { migrateCommand } from './commands/migrate.js';
import { pathCommand } from './commands/path.js';
import { restoreCommand } from './commands/restore.js';
import { setCommand } from './commands/set.js';
import { statusCommand } from './commands/status.js';
import { syncCommand } from './commands/sync.js';
import { unsetCommand } from './commands/unset.js';

/** The commands for the people who run an app. They are in `dcfg`, and in an app's own `config` command. */
export const CONFIG_COMMANDS: ((host: Host) => Command)[] = [
  statusCommand,
  migrateCommand,
  checkCommand,
  syncCommand,
  getCommand,
  setCommand,
  unsetCommand,
  explainCommand,
  editCommand,
  pathCommand,
  restoreCommand,
];
