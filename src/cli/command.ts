import { Command, type OptionValues } from 'commander';
import { COMPLETERS, lineageOf } from './completion/offer.js';
import { PLACEHOLDERS } from './completion/placeholders.js';
import { emit, MISUSE, showError, shown, tell } from './output.js';
import { formatNamed, type Project } from './project.js';

/** The program that the commands are in: `dcfg`, or an app's own. */
export interface Host {
  project(flags: OptionValues): Promise<Project>;
  /** The app has put a `--format` of its own in the place of dcfg's. */
  ownsFormat?(): boolean;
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
export const SCOPE: [string, string] = ['--scope <scope>', "work on this scope's file"];
export const FORMAT: [string, string] = [
  '--format <format>',
  'yaml, json, jsonc, json5, toml or junk, whatever the extension',
];
export const DRY_RUN: [string, string] = ['--dry-run', 'print a diff, and write nothing'];
export const COMMENTED: [string, string] = [
  '--commented',
  'write defaults as comments, so that they follow later releases',
];
export const JSON_OUTPUT: [string, string] = ['--json', 'print JSON'];
export const REVEAL: [string, string] = ['--reveal', 'show secrets'];

/** What an action is given. */
export interface Call<Flags> {
  args: string[];
  flags: Flags & { verbose?: boolean };
  command: Command;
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
  return lineageOf(command)
    .map((each) => each.name())
    .reverse()
    .join(' ');
}

/** Lets Tab complete a command's arguments and flags, by the placeholders in its usage. */
export function withCompletion(command: Command, host: Host): Command {
  for (const target of [...command.registeredArguments, ...command.options]) {
    const name = 'flags' in target ? /<(\w+)>/.exec(target.flags)?.[1] : target.name();
    const complete = PLACEHOLDERS[name ?? ''];
    if (complete)
      COMPLETERS.set(target, (given) => complete(given, () => projectOf(host, given.flags)));
  }
  return command;
}

/** The host's project, with what the flags say of its files. */
async function projectOf(host: Host, flags: OptionValues): Promise<Project> {
  const format = host.ownsFormat?.() ? undefined : formatNamed(flags.format);
  const { options, ...project } = await host.project(flags);
  return { ...project, format, options: { ...options, scope: flags.scope ?? options.scope } };
}

/** What is no flag, and near none, is more likely a value, which may be a secret. */
function withoutValue(message: string, write: (text: string) => void): void {
  const isValue = /^error: unknown option/.test(message) && !message.includes('\n(Did you mean');
  write(
    isValue ? 'error: unknown option. Put -- before a value that starts with a dash.\n' : message,
  );
}

function isFileLike(word: string): boolean {
  return /\.(?:ya?ml|json[c5]?|toml|junk)$/i.test(word);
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
    if (args.includes('<value>')) command.configureOutput({ outputError: withoutValue });
    withCompletion(command, host).addHelpText(
      'after',
      () =>
        `\nExamples:\n${usage.examples.map((example) => `  ${nameOf(command)} ${example}`.trimEnd()).join('\n')}`,
    );
    const takesFile = usage.options?.includes(FILE) === true;
    return command.allowExcessArguments(takesFile).action(async () => {
      const flags = { ...command.parent?.opts(), ...command.opts() } as Call<Flags>['flags'];
      // People name the file as they do for `check`.
      const fileName = takesFile && !('file' in flags) ? command.args.find(isFileLike) : undefined;
      const hint =
        fileName === undefined ? '' : shown(`To name the file, write --file ${fileName}`);
      if (takesFile && command.args.length > args.length)
        command.error(
          `error: too many arguments for '${name}'. It takes ${args.join(' ') || 'none'}.\n${hint || 'A value with a space needs quotes, and a file is named with --file.'}`,
        );
      try {
        await action({ args: command.args, flags, command, project: () => projectOf(host, flags) });
      } catch (error) {
        showError(error, flags.verbose);
        if (hint && fileName === command.args[0]) tell(hint);
      }
    });
  };
}
