import { type Command, Option } from 'commander';
import { ConfigError } from './base/errors.js';
import { FORMAT, withCompletion, withManners } from './cli/command.js';
import { completionCommand } from './cli/commands/completion.js';
import { initFileCommand } from './cli/commands/init-file.js';
import { CONFIG_COMMANDS } from './cli/config-commands.js';
import { addFlags } from './cli/flags.js';
import type { Project } from './cli/project.js';
import { asFallback, YieldingCommand } from './cli/yielding-command.js';
import type { ConfigIO } from './config-io.js';
import { type Identity, identityOf } from './definition/find-file.js';

function identify(io: unknown): Identity {
  const identity = identityOf(io);
  if (identity) return identity;
  throw new ConfigError(
    'DEFINITION',
    'expected an instance of a ConfigIO class, such as new AppConfigIO()',
  );
}

/**
 * A `config` command for an app's own program, with init, get, set, unset, edit, check, status, migrate, sync,
 * explain, path, restore and completion. Rename it with `.name()`. A command that the app adds replaces one of the same name.
 *
 * @example
 * program.addCommand(configCommand(new AppConfigIO()));
 */
export function configCommand<T>(io: ConfigIO<T>): Command {
  const format = asFallback(new Option(...FORMAT));
  const command = withManners(new YieldingCommand('config'))
    .description('Show, change and check the settings')
    .addOption(format)
    .option('--verbose', 'show stack traces, and every change of a migration');
  const project = async (): Promise<Project> => {
    const { options, own, ...file } = identify(io);
    return { options, file };
  };
  const host = { project, ownsFormat: () => !command.options.includes(format) };
  for (const make of [initFileCommand, ...CONFIG_COMMANDS, completionCommand])
    command.addCommand(asFallback(make(host)));
  return withCompletion(command, host);
}

/**
 * Adds a typed flag for each setting, such as `--server-port 90` or `--no-debug`. What is given on the
 * command line becomes the `overrides` of `io`.
 *
 * @example
 * configOptions(program.command('serve'), io).action(() => serve(io.read()));
 */
export function configOptions<C extends Command, T>(command: C, io: ConfigIO<T>): C {
  addFlags(command, () => identify(io));
  return command;
}
