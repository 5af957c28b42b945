import { type Issue, ParseError } from './base/errors.js';
import { DEFAULT_LIMITS } from './base/limits.js';
import { printWarning } from './definition/definition.js';
import { resolveFormat } from './formats/built-in.js';
import type { Format, FormatName } from './formats/format.js';
import { readText, type TextOptions } from './formats/read-text.js';
import lazy from './lazy.cjs';
import type { Migrations, Step, StepModule } from './migrate/steps.js';

function splitMark(text: string): [mark: string, rest: string] {
  return text.startsWith('\ufeff') ? ['\ufeff', text.slice(1)] : ['', text];
}

function textOptions(): TextOptions {
  return { limits: DEFAULT_LIMITS, tags: {}, env: process.env };
}

/**
 * Parses a text into plain data. The top level may be any value.
 *
 * @example
 * parseConfig('port: 80', 'yaml'); // { port: 80 }
 */
export function parseConfig(text: string, format: FormatName | Format): unknown {
  const { data } = readText(splitMark(text)[1], resolveFormat(format), textOptions());
  if (data === undefined)
    throw new ParseError('expected a value, found the end of the text', { line: 1, column: 1 });
  return data;
}

/**
 * Applies a change to a text as a migration would, keeping its comments and layout. Given a whole `migrations`
 * object, it runs the steps that the text's version calls for, and sets that version.
 *
 * @example
 * editConfig('timeout: 30 # slow link\n', 'yaml', [rename('timeout', 'wait')]); // 'wait: 30 # slow link\n'
 */
export function editConfig(
  text: string,
  format: FormatName | Format,
  change: Step | StepModule | Migrations,
  options: { onWarning?: (issue: Issue) => void; versionKey?: string | false } = {},
): string {
  const { onWarning = printWarning } = options;
  const [mark, rest] = splitMark(text);
  const given = { format: resolveFormat(format), onWarning, versionKey: options.versionKey };
  return mark + lazy.operations().changeText(rest, change, given, textOptions());
}
