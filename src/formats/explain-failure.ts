import { codeFrame } from '../base/code-frame.js';
import { ConfigError, messageOf, ParseError, restate } from '../base/errors.js';
import { Lines } from '../base/lines.js';
import { diagnose } from './diagnose.js';
import type { Format } from './format.js';

/** Punctuation that a parser asks for, as in `expected "," or "}"`. */
const TOKEN = /(?<=^|\s)"(?:[:,=)\]}]|<<)"(?=$|[\s,.])/;
/** Quoted text may hold quotes itself, so it is taken to run to the last one. */
const QUOTATION = /".*"/;
/** Where a parser appends the text unquoted, or a modifier's handler has its own say. */
const APPENDED = /(?<=(?:characters|failed): ).*|(?<=: )\S+$/;

const IN_REASON = new RegExp(`(${TOKEN.source})|${QUOTATION.source}|${APPENDED.source}`, 'gs');

/** A parser's reason with its own words and tokens, and nothing that it quotes from the text. */
function withoutQuotations(reason: string): string {
  return reason.replace(IN_REASON, (_, token?: string) => token ?? '"***"');
}

/** What a format threw, as an error with file, place and cause. If `secretive`, it shows nothing of the text. */
export function explainFailure(
  thrown: unknown,
  text: string,
  format: Format,
  { file, secretive }: { file?: string | undefined; secretive?: boolean | undefined },
): ConfigError {
  const details = { file, ...(secretive && { cause: undefined }) };
  if (thrown instanceof RangeError && /call stack/.test(thrown.message))
    return new ConfigError('LIMIT', 'values are nested too deep to be read', {
      cause: thrown,
      ...details,
    });
  // There is no telling how a foreign parser quotes the text.
  const said = secretive ? '' : `: ${messageOf(thrown)}`;
  const fault =
    thrown instanceof ConfigError
      ? thrown
      : new ParseError(`not valid ${format.name}${said}`, { line: 1, column: 1, cause: thrown });
  if (fault.code !== 'PARSE') return restate(fault, details);
  const error = diagnose(fault, text, format.name);
  return secretive
    ? restate(error, { ...details, frame: undefined }, withoutQuotations(error.reason))
    : restate(error, { file, frame: codeFrame(new Lines(text), error as ParseError) });
}
