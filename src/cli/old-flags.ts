import { type Command, Option } from 'commander';
import { ValidationError } from '../base/errors.js';
import type { Path } from '../base/key-path.js';
import { runSync } from '../base/task.js';
import { printable } from '../base/text.js';
import type { Definition } from '../definition/definition.js';
import { fateInWords } from '../migrate/history/old-names.js';
import { type Followed, followOldKey } from '../read/old-names/old-keys.js';
import { type FlagKey, flagByAlias, flagOf, oldKeyOfFlag } from './flag-names.js';

/** The flags that a command has for its settings. */
export interface SettingFlags {
  command: Command;
  definition: Definition;
  keys: ReadonlyMap<string, FlagKey>;
  /** Reads a flag's text as its key's input. It throws as commander's parsers do. */
  parse(key: FlagKey, text: string, previous: unknown): unknown;
  /** Sets a key, unless its own flag has. */
  fallBackOn(key: FlagKey, value: unknown): void;
}

/** A flag's other name: the key that it leads to, and what its user is told. */
interface OtherName {
  key: FlagKey | undefined;
  message: string;
  /** The old key, whose value the steps may have to transform. */
  former?: Path;
}

function otherName({ definition, keys }: SettingFlags, name: string): OtherName | undefined {
  const aliased = flagByAlias(definition, name) ?? '';
  if (keys.has(aliased))
    return { key: keys.get(aliased), message: `--${name} is another name for --${aliased}` };
  const old = runSync(oldKeyOfFlag(definition, name));
  if (!old) return undefined;
  const now = 'to' in old.fate ? flagOf(old.fate.to) : undefined;
  if (now !== undefined && !keys.has(now)) return undefined;
  const message = fateInWords(`--${name}`, old.fate, `--${now}`);
  return { key: now === undefined ? undefined : keys.get(now), message, former: old.path };
}

function isDeclared(command: Command, flag: string): boolean {
  return (
    command.options.some(({ long }) => long === flag) ||
    command.commands.some((inner) => isDeclared(inner, flag))
  );
}

/** The value that an old flag gives its new key. One that cannot be converted is an error of usage. */
function follow(
  { command, definition }: SettingFlags,
  former: Path,
  value: unknown,
): Followed | undefined {
  try {
    return runSync(followOldKey(definition, former, { value, isText: true, isFleeting: true }));
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    return command.error(printable(`error: ${error.issues[0]?.message}`));
  }
}

/** Adds a hidden flag for a word that is an old name or an alias. */
function adopt(flags: SettingFlags, flag: string, hasValue: boolean): void {
  const { command, definition } = flags;
  const plain = otherName(flags, flag.slice(2));
  const found = plain ?? (flag.startsWith('--no-') ? otherName(flags, flag.slice(5)) : undefined);
  if (!found) return;
  const { key, message, former } = found;
  // A transform may have changed the type, so a value is taken if one follows and can be nothing else.
  const takesOperands = command.registeredArguments.length + command.commands.length > 0;
  const isSwitch = !plain || (key?.shapes[0].kind === 'boolean' && takesOperands && !hasValue);
  const option = new Option(isSwitch ? flag : `${flag} [value]`).hideHelp();
  option.negate = false;
  let value: unknown;
  const take = (given: string | boolean): void => {
    if (!key) flags.command.error(printable(`error: ${message}`));
    const old = former && follow(flags, former, given);
    const carried = former ? old?.value : given;
    const told = old?.caveat ? `${message}. ${old.caveat}` : message;
    if (value === undefined)
      definition.warn({ severity: 'warning', path: '', message: told, source: 'override' });
    value = typeof carried === 'string' ? flags.parse(key, carried, value) : carried;
    flags.fallBackOn(key, value);
  };
  // commander calls a parser for a switch too, but not where an optional value is left out.
  option.argParser((text: string | undefined) => take(text ?? Boolean(plain)));
  command.addOption(option).on(`option:${option.name()}`, (text) => text === null && take(true));
}

/** Lets a command take old flags and aliases. They are looked up, and the steps loaded, only for a flag that is unknown. */
export function acceptOldFlags(flags: SettingFlags): void {
  const { command } = flags;
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (words) => {
    for (const word of words.includes('--') ? words.slice(0, words.indexOf('--')) : words) {
      const [, flag, equals] = /^(--[\p{L}\p{N}][\p{L}\p{N}-]*)(=|$)/u.exec(word) ?? [];
      if (flag && flag !== '--help' && !isDeclared(command, flag))
        adopt(flags, flag, equals === '=');
    }
    return parseOptions(words);
  };
}
