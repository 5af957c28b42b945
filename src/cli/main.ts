import { Command } from 'commander';
import { attempt } from '../file/attempt.js';
import { substitutePackages } from '../migrate/modules.js';
import { FORMAT, withCompletion, withManners } from './command.js';
import { completionCommand } from './commands/completion.js';
import { convertCommand } from './commands/convert.js';
import { docsCommand } from './commands/docs.js';
import { generateCommand } from './commands/generate.js';
import { initCommand } from './commands/init.js';
import { newCommand } from './commands/new.js';
import { schemaCommand } from './commands/schema.js';
import { verifyCommand } from './commands/verify.js';
import { CONFIG_COMMANDS } from './config-commands.js';
import { findProject } from './find-project.js';

/** What a definition may import in a project that has not installed it, as under `npx dcfg`. */
const LENT = ['dcfg', 'dcfg/fields', 'dcfg/junk', 'zod', 'zod/mini', 'zod/v4'];

/** Runs `dcfg`. `binary` is the URL of its script, from which its own package and zod are found. */
export async function main(binary: string): Promise<void> {
  const load = process.getBuiltinModule('node:module').createRequire(binary);
  const lent: Record<string, string> = {};
  for (const name of LENT)
    attempt(() => {
      lent[name] = load.resolve(name);
    });
  substitutePackages(lent);
  const program = withManners(new Command('dcfg'))
    .description(
      'Migrate, check and edit config files, keeping their comments and layout.\nThe definition is the dcfg.config.{ts,mts,js,mjs,cjs} in this folder or above.',
    )
    .version(load('dcfg/package.json').version)
    .option('-c, --config <file>', 'the module whose default export is the definition')
    .option('--no-config', 'use no definition')
    .option('--migrations <dir>', 'a folder of migrations, which needs no definition')
    .option('--version-key <name>', 'the key that stores the version')
    .option(...FORMAT)
    .option('--verbose', 'show stack traces, and every change of a migration')
    .addHelpText(
      'after',
      '\nExamples:\n  dcfg init\n  dcfg migrate ./app.yml --dry-run\n  dcfg set server.port 9090\n\nExit codes: 0 success, 1 a problem with a config file, 2 wrong usage or a broken definition.',
    );
  const groups = {
    'Commands for config files:': [initCommand, ...CONFIG_COMMANDS, convertCommand],
    'Commands for the authors of an app:': [
      newCommand,
      generateCommand,
      verifyCommand,
      schemaCommand,
      docsCommand,
    ],
    'Help:': [completionCommand],
  };
  const host = { project: findProject };
  for (const [heading, commands] of Object.entries(groups)) {
    for (const make of commands) program.addCommand(make(host).helpGroup(heading));
  }
  await withCompletion(program, host).commandsGroup('Help:').helpCommand(true).parseAsync();
}
