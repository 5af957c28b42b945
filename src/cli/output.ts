import { paths } from '../base/builtins.js';
import {
  ConfigError,
  formatIssue,
  type Issue,
  messageOf,
  ValidationError,
} from '../base/errors.js';
import { toJson } from '../base/json.js';
import { printable } from '../base/text.js';

type Stream = 'stdout' | 'stderr';

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

/** The exit codes: a problem with a config file, and wrong usage or a broken definition. */
export const [PROBLEM, MISUSE] = [1, 2];

/** Colours a text, on a terminal that wants it. */
export function paint(
  colour: keyof typeof COLOURS,
  text: string,
  stream: Stream = 'stdout',
): string {
  const { NO_COLOR, TERM } = process.env;
  return process[stream].isTTY && !NO_COLOR && TERM !== 'dumb'
    ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m`
    : text;
}

const guarded = new Set<Stream>();

/** Writes text as it is. Once the reader has gone, the work goes on in silence. */
export function emit(text: string | Uint8Array, stream: Stream = 'stdout'): void {
  if (!guarded.has(stream)) {
    guarded.add(stream);
    process[stream].on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
    });
  }
  if (process[stream].writable) process[stream].write(text);
}

/** A text that is safe for a terminal, with the paths in it relative to the working folder. */
export function shown(text: string): string {
  const here = (process.cwd() + paths.sep).replace(/[^\w]/g, (char) =>
    char < '\x7f' ? `\\${char}` : char,
  );
  return printable(text.replace(new RegExp(`(?<=^|[\\s"(])${here}`, 'g'), ''));
}

/** A path from the working folder, if it lies in that. */
export function relative(path: string): string {
  const here = process.cwd() + paths.sep;
  return path.startsWith(here) ? path.slice(here.length) : path;
}

/** Prints a result. */
export function print(line: string): void {
  emit(`${line}\n`);
}

/** Prints a message. */
export function tell(line: string): void {
  emit(`${line}\n`, 'stderr');
}

/** Prints a result for a script. */
export function printJson(value: unknown): void {
  print(printable(JSON.stringify(toJson(value), null, 2)));
}

/** Prints rows with their columns lined up. */
export function printTable(rows: readonly (readonly string[])[]): void {
  const widths =
    rows[0]?.map((_, i) =>
      Math.min(
        48,
        rows.reduce((most, row) => Math.max(most, row[i]?.length ?? 0), 0),
      ),
    ) ?? [];
  for (const row of rows)
    print(
      row
        .map((cell, i) => (i === row.length - 1 ? paint('dim', cell) : cell.padEnd(widths[i] ?? 0)))
        .join('  '),
    );
}

/** Colours a message and the code frame under it. */
function decorate(message: string, severity: Issue['severity'], stream: Stream): string {
  const colour = severity === 'error' ? 'red' : 'yellow';
  const lines = message.split('\n').map((line) => {
    const [, gutter, rest = ''] = /^( +\d* \|)(.*)$/.exec(line) ?? [];
    if (gutter !== undefined)
      return (
        paint('dim', gutter, stream) +
        (/^ *\^+$/.test(rest) && !/\d/.test(gutter) ? paint(colour, rest, stream) : rest)
      );
    return shown(line).replace(/^\S+:(?:\d+:\d+)?(?= )(?: warning:)?/, (place) =>
      paint(colour, place, stream),
    );
  });
  return lines.join('\n');
}

/** Prints an issue with its code frame. */
export function showIssue(issue: Issue, stream: Stream = 'stderr'): void {
  emit(`${decorate(formatIssue(issue), issue.severity, stream)}\n`, stream);
}

/** Makes the exit code at least this bad. */
export function fail(code: number): void {
  process.exitCode = Math.max(code, Number(process.exitCode ?? 0));
}

/** The exit code that an error calls for. What is no `ConfigError` comes from the definition's own code. */
export function exitCodeOf(error: unknown): number {
  return error instanceof ConfigError && error.code !== 'DEFINITION' ? PROBLEM : MISUSE;
}

/** An error for a script. */
export function errorJson(error: unknown): object {
  const { code, reason = messageOf(error), line, column } = error as Partial<ConfigError>;
  return {
    code,
    message: reason,
    line,
    column,
    issues: error instanceof ValidationError ? error.issues : undefined,
  };
}

/** Prints an error, and sets the exit code. */
export function showError(error: unknown, verbose: boolean | undefined): void {
  fail(exitCodeOf(error));
  const hasPlace = error instanceof ConfigError && error.message !== error.reason;
  tell(
    decorate(
      hasPlace || error instanceof ValidationError
        ? messageOf(error)
        : `error: ${printable(messageOf(error))}`,
      'error',
      'stderr',
    ),
  );
  for (let at = error; verbose && at instanceof Error; at = at.cause)
    tell(paint('dim', printable(at.stack ?? ''), 'stderr'));
}
