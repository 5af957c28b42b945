import { ParseError } from '../base/errors.js';
import { positionIn } from '../base/text.js';

/** A syntax error at an offset. */
export function syntaxError(
  text: string,
  offset: number,
  reason: string,
  cause?: unknown,
): ParseError {
  return new ParseError(reason, { ...positionIn(text, offset), cause });
}
