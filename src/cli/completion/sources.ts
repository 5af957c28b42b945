import type { Argument, Option, OptionValues } from 'commander';
import type { Suggestion } from './suggest.js';

/** What may be typed at some place: some words, or the name of a file, which the shell knows best. */
export type Offer = Suggestion[] | 'files';

/** What a line has so far. */
export interface Given {
  args: string[];
  flags: OptionValues;
  /** The start of the value that is being typed. */
  typed: string;
}

/** Tells what an argument or a flag's value may be. */
export type Source = (given: Given) => Offer | Promise<Offer>;

/** The sources of dcfg's own arguments and flags. An app's others get their `choices`, or else files. */
export const SOURCES = new WeakMap<Argument | Option, Source>();
