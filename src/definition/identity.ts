import type { Given } from './definition.js';
import type { FoundFile } from './find-file.js';

/** The key under which a `ConfigIO` tells the command line what it is, also across copies of this package. */
export const IDENTITY: unique symbol = Symbol.for('dcfg.identity');

/** A `ConfigIO`'s file and options. */
export interface Identity extends FoundFile {
  options: Given;
  /** The options of this instance alone. A change to them holds from its next call on. */
  own: Given;
}

/** What a value says of itself, if it is a `ConfigIO`. */
export function identityOf(value: unknown): Identity | undefined {
  return (value as { [IDENTITY]?: () => Identity } | undefined)?.[IDENTITY]?.();
}
