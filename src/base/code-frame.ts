import type { Lines } from './lines.js';
import { type Position, printable } from './text.js';

const FRAME_WIDTH = 120;

/** The line at a position and the one above it, with carets under `width` characters. `number` labels it. */
export function codeFrame(
  lines: Lines,
  { line, column }: Position,
  width = 1,
  number = line,
): string {
  const from = column > FRAME_WIDTH ? column - 40 : 0;
  const show = (text: string): string => printable(text).replaceAll('\t', '  ');
  const row = (label: string, text: string): string =>
    `  ${label.padStart(String(number).length)} | ${text}`.trimEnd();
  const text = (lines.line(line - 1) ?? '').slice(from, from + FRAME_WIDTH);
  const above = from ? undefined : lines.line(line - 2);
  const at = column - 1 - from;
  const carets = '^'.repeat(Math.max(1, show(text.slice(at, at + width)).length));
  return [
    ...(above?.trim() ? [row(String(number - 1), show(above.slice(0, FRAME_WIDTH)))] : []),
    row(String(number), show(text)),
    row('', ' '.repeat(show(text.slice(0, at)).length) + carets),
  ].join('\n');
}
