import {
  Command,
  type CommandOptions,
  type ExecutableCommandOptions,
  type Option,
} from 'commander';

const fallbacks = new WeakSet<Command | Option>();

/** Marks a command or an option as one that goes when an app adds another of its name. */
export function asFallback<T extends Command | Option>(part: T): T {
  fallbacks.add(part);
  return part;
}

function makeWay(parent: Command | null, names: readonly (string | undefined)[]): void {
  const commands = (parent?.commands ?? []) as Command[];
  for (const name of names) {
    const index = commands.findIndex((each) => fallbacks.has(each) && each.name() === name);
    if (index >= 0) commands.splice(index, 1);
  }
}

/** commander refuses a name that is taken, so each new command of dcfg would break the apps that have their own. */
export class YieldingCommand extends Command {
  override createCommand(name?: string): Command {
    return new YieldingCommand(name);
  }

  override addCommand(command: Command, options?: CommandOptions): this {
    makeWay(this, [command.name(), ...command.aliases()]);
    return super.addCommand(command, options);
  }

  override addOption(option: Option): this {
    const index = this.options.findIndex(
      (each) => fallbacks.has(each) && each.long === option.long,
    );
    if (index >= 0) (this.options as Option[]).splice(index, 1);
    return super.addOption(option);
  }

  override command(synopsis: string, options?: CommandOptions): ReturnType<this['createCommand']>;
  override command(synopsis: string, summary: string, options?: ExecutableCommandOptions): this;
  override command(synopsis: string, ...rest: unknown[]): Command {
    makeWay(this, synopsis.trim().split(' ', 1));
    return super.command(synopsis, ...(rest as [CommandOptions?]));
  }

  override alias(): string;
  override alias(alias: string): this;
  override alias(alias?: string): string | this {
    if (alias === undefined) return super.alias();
    makeWay(this.parent, [alias]);
    return super.alias(alias);
  }
}
