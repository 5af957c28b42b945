import { Command, type OptionValues } from 'commander';
import { emit, MISUSE, showError } from './output.js';
import type { Project } from './project.js';

/** The program that the commands are in: `dcfg`, or an app's own. */
export interface Host {
  project(flags: OptionValues): Promise<Project>;
}

/** What a command is called, and what its help says. */
export interface Usage {
  /** Its name and arguments, as commander takes them. */
  synopsis: string;
  summary: string;
  details?: string;
  options?: [flags: string, description: string][];
  /** Each is what follows the command's name. */
  examples: string[];
}

/** Options that several commands have. */
export const FILE: [string, string] = [
  '-f, --file <file>',
  "the config file, if not the definition's own",
];
export const JSON_OUTPUT: [string, string] = ['--json', 'print JSON'];
export const REVEAL: [string, string] = ['--reveal', 'show secrets'];

/** What an action is given. */
export interface Call<Flags> {
  args: string[];
  flags: Flags & { verbose?: boolean };
  project(): Promise<Project>;
}

/** Gives a command the manners of all of dcfg's: hints after a typo, and exit code 2 for wrong usage. */
export function withManners(command: Command): Command {
  return command
    .showHelpAfterError('Add --help to see the usage.')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: (text) => emit(text), writeErr: (text) => emit(text, 'stderr') })
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : MISUSE));
}

function nameOf(command: Command): string {
  return command.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();
}

/** Makes a command. Whatever its action throws is printed, and sets the exit code. */
export function defineCommand<Flags>(
  usage: Usage,
  action: (call: Call<Flags>) => Promise<void>,
): (host: Host) => Command {
  return (host) => {
    const [name, ...args] = usage.synopsis.split(' ');
    const command = withManners(new Command(name))
      .summary(usage.summary)
      .description([usage.summary, usage.details].filter(Boolean).join('. '));
    for (const arg of args) command.argument(arg);
    for (const [flags, description] of usage.options ?? []) command.option(flags, description);
    command.addHelpText(
      'after',
      () =>
        `\nExamples:\n${usage.examples.map((example) => `  ${nameOf(command)} ${example}`.trimEnd()).join('\n')}`,
    );
    return command.action(async () => {
      const flags = { ...command.parent?.opts(), ...command.opts() } as Call<Flags>['flags'];
      try {
        await action({ args: command.args, flags, project: () => host.project(flags) });
      } catch (error) {
        showError(error, flags.verbose);
      }
    });
  };
}
