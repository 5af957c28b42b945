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
