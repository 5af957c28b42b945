import { codeFrame } from '../base/code-frame.js';
import { ConfigError, messageOf, ParseError, restate } from '../base/errors.js';
import { setsSecretName } from '../base/key-names.js';
import { Lines } from '../base/lines.js';
import type { Format } from './format.js';
import { CURLY_QUOTES, NO_BREAK_SPACE } from './syntax-error.js';

interface Mishap {
  pattern: RegExp;
  reason: string;
  /** It explains an error anywhere in the file, and not only one on its own line. */
  anywhere?: boolean;
}

const FENCE = 'a Markdown code fence was pasted with the text. Delete the fence lines';

const MISHAPS: Mishap[] = [
  {
    pattern: /^<{7}(?: |$)|^>{7}(?: |$)/m,
    reason: 'the file has merge-conflict markers. Keep one side and delete the marker lines',
    anywhere: true,
  },
  { pattern: /(?<=^\s{0,99})(?:```|~~~)/, reason: FENCE, anywhere: true },
  { pattern: /^(?:```|~~~)/, reason: FENCE },
  { pattern: /(?<=(?:^|[:=,[{-])\s*)[“”„‘’]/, reason: CURLY_QUOTES },
  { pattern: /(?<=^[ \t]*|[:=,-] *)\u00a0|\u00a0(?= *[:=#])/, reason: NO_BREAK_SPACE },
  {
    pattern: /[\u200b\u2060\ufeff]/,
    reason:
      'an invisible character (a zero-width space or a byte-order mark) stands here. Delete it',
  },
];

const TAB: Mishap = {
  pattern: /(?<=^ *)\t/,
  reason: 'a tab is used for indentation, which YAML forbids. Indent with spaces',
};

const BARE_RETURN: Mishap = {
  pattern: /\r(?!\n)/,
  reason:
    'a line ends in a carriage return alone, which TOML forbids. Save the file with LF or CRLF line ends',
  anywhere: true,
};

/** The number of the nearest line above that is neither blank nor a comment, or 0. */
function contentAbove(lines: Lines, line: number): number {
  let above = line - 1;
  while (above > 0 && /^[ \t]*(?:#|\r?$)/.test(lines.line(above - 1) ?? '')) above--;
  return above;
}

/** Names the everyday accident behind a syntax error, where a parser would name only its effect. */
function diagnose(error: ConfigError, text: string, format: string): ConfigError {
  const lines = new Lines(text);
  const mishaps = [...MISHAPS, ...({ yaml: [TAB], toml: [BARE_RETURN] }[format] ?? [])];
  const own = error.line ?? 1;
  // YAML takes a line that it cannot read for text, and fails only where that runs into the next.
  for (const line of format === 'yaml' ? [own, contentAbove(lines, own)] : [own]) {
    for (const { pattern, reason, anywhere } of mishaps) {
      const found = pattern.exec(anywhere ? text : (lines.line(line - 1) ?? '').slice(0, 2000));
      if (!found || (line < own && reason !== NO_BREAK_SPACE)) continue;
      return restate(
        error,
        anywhere ? lines.position(found.index) : { line, column: found.index + 1 },
        reason,
      );
    }
  }
  return error;
}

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

/** Whether the frame at a line would show the value of a key that is named like a secret: on its two lines, or around them. */
function showsSecret(lines: Lines, line: number): boolean {
  return [line - 1, line - 2].some((shown) => {
    let depth = Infinity;
    for (let index = shown; index >= 0 && depth > 0; index--) {
      const text = lines.line(index) ?? '';
      const indent = text.search(/\S/);
      if (indent < 0 || indent >= depth) continue;
      if (setsSecretName(text)) return true;
      depth = indent;
    }
    return false;
  });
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
  const lines = new Lines(text);
  return secretive || showsSecret(lines, error.line ?? 1)
    ? restate(error, { file, cause: undefined, frame: undefined }, withoutQuotations(error.reason))
    : restate(error, { file, frame: codeFrame(lines, error as ParseError) });
}
