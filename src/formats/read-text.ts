import { limitError } from '../base/limits.js';
import type { Format, Reading, ReadOptions } from './format.js';
import lazy from './lazy.cjs';
import { isLoadFailure, loadPart } from './load-part.js';

/** How to read one text. */
export interface TextOptions extends ReadOptions {
  readonly file?: string | undefined;
  /** The text may hold secrets, and in a broken file they cannot be found to be masked. */
  readonly secretive?: boolean | undefined;
}

/** Reads a text in a format. Any fault of the text is a `ConfigError` that names file, place and cause. */
export function readText(text: string, format: Format, options: TextOptions): Reading {
  try {
    if (text.length > options.limits.size) throw limitError('size', options.limits);
    return format.read(text, options);
  } catch (error) {
    if (isLoadFailure(error)) throw error;
    throw loadPart(lazy.locating).explainFailure(error, text, format, options);
  }
}
