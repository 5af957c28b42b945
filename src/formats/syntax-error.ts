import { ParseError } from '../base/errors.js';
import { Lines } from '../base/lines.js';

/** A syntax error at an offset. */
export function syntaxError(
  text: string,
  offset: number,
  reason: string,
  cause?: unknown,
): ParseError {
  return new ParseError(reason, { ...new Lines(text).position(offset), cause });
}

/** Why a no-break space is refused where it stands for a space. */
export const NO_BREAK_SPACE =
  'a no-break space (U+00A0) stands where a space belongs. Retype it as a plain space';

/** Why curly quotes are refused where they stand for quotes. */
export const CURLY_QUOTES =
  'curly quotes do not quote anything. Retype them as straight quotes, or put those around them';
