import { ConfigError, codeOf, messageOf, ParseError, restate } from '../base/errors.js';
import { limitError } from '../base/limits.js';
import { codeFrame, Lines } from '../base/text.js';
import { diagnose } from './diagnose.js';
import type { Format, Reading, ReadOptions } from './format.js';

/** How to read one text. */
export interface TextOptions extends ReadOptions {
  readonly file?: string | undefined;
  /** The text may hold secrets, and in a broken file they cannot be found to be masked. */
  readonly secretive?: boolean | undefined;
}

function explain(thrown: unknown, text: string, format: Format, options: TextOptions): ConfigError {
  const { file, secretive } = options;
  if (!(thrown instanceof ConfigError)) {
    if (thrown instanceof RangeError && /call stack/.test(thrown.message)) {
      return new ConfigError('LIMIT', 'values are nested too deep to be read', {
        file,
        cause: thrown,
      });
    }
    const reason = `not valid ${format.name}: ${messageOf(thrown)}`;
    return explain(
      new ParseError(reason, { line: 1, column: 1, cause: thrown }),
      text,
      format,
      options,
    );
  }
  if (thrown.code !== 'PARSE') return restate(thrown, { file });
  const error = diagnose(thrown, text, format.name);
  // A parser's own error quotes the text around the place.
  if (secretive)
    return restate(
      error,
      { file, cause: undefined },
      error.reason.replace(/"[^"]{2,}"|(?<=: )\S+$/g, '"***"'),
    );
  return restate(error, { file, frame: codeFrame(new Lines(text), error as ParseError) });
}

/** Reads a text in a format. Any failure is a `ConfigError` that names file, place and cause. */
export function readText(text: string, format: Format, options: TextOptions): Reading {
  try {
    if (text.length > options.limits.size) throw limitError('size', options.limits);
    return format.read(text, options);
  } catch (error) {
    // A parser that cannot be loaded says nothing about the text.
    if (codeOf(error).includes('MODULE_NOT_FOUND')) throw error;
    throw explain(error, text, format, options);
  }
}
