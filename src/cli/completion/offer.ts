import type { Argument, Command, Option, OptionValues } from 'commander';
import type { Suggestion } from './suggest.js';
import type { CommandLine } from './words.js';

/** What may be typed at some place: some words, or the name of a file, which the shell knows best. */
export type Offer = Suggestion[] | 'files';

/** What a line has so far. */
export interface LineSoFar {
  args: string[];
  flags: OptionValues;
  /** The start of the value that is being typed. */
  typed: string;
}

/** Tells what an argument or a flag's value may be. */
type Completer = (line: LineSoFar) => Offer | Promise<Offer>;

/** The completers of dcfg's own arguments and flags. An app's others get their `choices`, or else files. */
export const COMPLETERS = new WeakMap<Argument | Option, Completer>();

/** Where a line has got to in a program. */
interface Reached extends Omit<LineSoFar, 'typed'> {
  command: Command;
  /** The flag that waits for its value. */
  waiting?: Option | undefined;
  /** After `--`, nothing is a flag. */
  isPastFlags?: boolean;
}

/** A command, and those that it is in, from the inside out. */
export function lineageOf(command: Command): Command[] {
  return [command, ...(command.parent ? lineageOf(command.parent) : [])];
}

function optionNamed(command: Command, name: string): Option | undefined {
  return lineageOf(command)
    .flatMap(({ options }) => options)
    .find(({ long, short }) => name === long || name === short);
}

/** A word such as `--file=app.yml` as its flag and its value. */
function splitFlag(word: string): [name: string, value: string | undefined] {
  const [, name = word, value] = /^(--[^=]+)=(.*)$/s.exec(word) ?? [];
  return [name, value];
}

/** Follows the words as commander would, but runs nothing and minds no mistake. */
function follow(program: Command, words: readonly string[]): Reached {
  const reached: Reached = { command: program, args: [], flags: {} };
  for (const word of words) {
    const { command, waiting, args, flags } = reached;
    reached.waiting = undefined;
    if (waiting) flags[waiting.attributeName()] = word;
    else if (word === '--') reached.isPastFlags = true;
    else if (/^-\D/.test(word) && !reached.isPastFlags) {
      const [name, value] = splitFlag(word);
      const option = optionNamed(command, name);
      if (option?.required && value === undefined) reached.waiting = option;
      else if (option) flags[option.attributeName()] = value ?? !option.negate;
    } else {
      const inner = command.commands.find((each) =>
        [each.name(), ...each.aliases()].includes(word),
      );
      if (inner && args.length === 0) reached.command = inner;
      else args.push(word);
    }
  }
  return reached;
}

async function valuesOf(target: Argument | Option, line: LineSoFar): Promise<Offer> {
  return (
    (await COMPLETERS.get(target)?.(line)) ??
    target.argChoices?.map((word) => ({ word })) ??
    'files'
  );
}

async function offerAt(reached: Reached, typed: string): Promise<Offer> {
  const { command, waiting, args, isPastFlags } = reached;
  const help = command.createHelp();
  if (waiting) return valuesOf(waiting, { ...reached, typed });
  if (typed.startsWith('-') && !isPastFlags) {
    const [name, value] = splitFlag(typed);
    const option = optionNamed(command, name);
    if (option && value !== undefined) {
      const offer = await valuesOf(option, { ...reached, typed: value });
      return offer === 'files' ? offer : offer.map(({ word }) => ({ word: `${name}=${word}` }));
    }
    return lineageOf(command)
      .flatMap((each) => help.visibleOptions(each))
      .map(({ long, short, description }) => ({ word: long ?? short ?? '', description }));
  }
  if (command.commands.length > 0 && args.every((word) => word === 'help'))
    return help
      .visibleCommands(command)
      .map((each) => ({ word: each.name(), description: help.subcommandDescription(each) }));
  const all = command.registeredArguments;
  const argument = all[args.length] ?? all.find(({ variadic }) => variadic);
  return argument ? valuesOf(argument, { ...reached, typed }) : [];
}

/** What may take the place of the word that is being typed. */
export async function offerFor(program: Command, { words, typed }: CommandLine): Promise<Offer> {
  if (/^\d?[<>]+$/.test(words.at(-1) ?? '')) return 'files';
  const offer = await offerAt(follow(program, words.slice(1)), typed);
  if (offer === 'files') return offer;
  const fitting = offer.filter(({ word }) => word.startsWith(typed));
  return [...new Map(fitting.map((each) => [each.word, each])).values()];
}
