import { parse as parseToml, TomlDate, TomlError } from 'smol-toml';
import type { Mapping } from '../../base/data.js';
import { ParseError } from '../../base/errors.js';
import { type Limits, limitError } from '../../base/limits.js';
import type { Reading, ReadOptions } from '../format.js';
import { skipString, survey } from '../survey.js';
import { syntaxError } from '../syntax-error.js';

/** smol-toml rolls 30 February over into March. */
function refuseImpossibleDates(text: string): void {
  const token = /["']|#.*|(?<![\w.-])(\d{4})-(\d\d)-(29|3[01])(?![\w-]*[ \t]*[=.])/g;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found, year, month, day] = match;
    if (found === '"' || found === "'") token.lastIndex = skipString(text, match.index, true);
    else if (
      day &&
      Number(day) > new Date(Date.UTC(2000 + (Number(year) % 400), Number(month), 0)).getUTCDate()
    ) {
      const isHeader = /^\s*\[[^=,]*\]\s*(?:#.*)?$/.test(lineAt(text, match.index));
      if (!isHeader)
        throw syntaxError(text, match.index, `invalid date: that month has no day ${day}`);
    }
  }
}

function lineAt(text: string, offset: number): string {
  return text.slice(
    text.lastIndexOf('\n', offset) + 1,
    text.indexOf('\n', offset) + 1 || undefined,
  );
}

function parse(text: string, limits: Limits): unknown {
  try {
    return parseToml(text, { integersAsBigInt: 'asNeeded', maxDepth: limits.depth + 1 });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const reason = (error.message.split('\n')[0] as string).replace(/^Invalid TOML document: /, '');
    const hint = /^(?:invalid value|invalid number)/.test(reason) ? ' (text needs quotes)' : '';
    throw new ParseError(reason + hint, { line: error.line, column: error.column, cause: error });
  }
}

/** Reads TOML 1.0 or 1.1. Dates are `Date`s whose `toISOString` keeps their kind and offset. */
export function readToml(source: string, { limits }: ReadOptions): Reading {
  // So that a multi-line string reads the same from a file saved on Windows.
  const text = source.replace(/(?<!\r)\r\n/g, '\n');
  survey(text, limits, true);
  // The parser would skip it, but the file's own mark has been taken off already.
  if (text.startsWith('\ufeff')) throw syntaxError(text, 0, 'a second byte-order mark');
  let dates = false;
  let values = 0;
  const toPlain = (value: unknown, depth: number): unknown => {
    if (values++ > limits.values) throw limitError('values', limits);
    dates ||= value instanceof Date;
    if (typeof value !== 'object' || value instanceof Date) return value;
    if (depth > limits.depth) throw limitError('depth', limits);
    // The parser's tables have no prototype. A spread copy has one, and keeps `__proto__` as a key of its own.
    const plain = (Array.isArray(value) ? value : { ...value }) as Mapping;
    for (const key of Object.keys(plain)) plain[key] = toPlain(plain[key], depth + 1);
    return plain;
  };
  const data = toPlain(parse(text, limits), 1) as Mapping;
  if (dates) refuseImpossibleDates(text);
  return { data, empty: Object.keys(data).length === 0 };
}

/** The date, time or moment that a text spells in TOML, which keeps its kind when it is written. */
export function readDate(text: string): Date {
  return new TomlDate(text);
}
