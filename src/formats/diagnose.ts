import { type ConfigError, restate } from '../base/errors.js';
import { Lines } from '../base/lines.js';
import { CURLY_QUOTES, NO_BREAK_SPACE } from './typography.js';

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
export function diagnose(error: ConfigError, text: string, format: string): ConfigError {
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
