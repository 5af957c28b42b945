import { printable, unicodeEscape } from '../../base/text.js';

/** One line of a user's text as a comment: nothing in it can end the comment. */
export function commentOf(marker: string, text: string): string {
  const safe = printable(text).replace(/[\n\u2028\u2029\ufeff\ufffe\uffff\p{Cs}]/gu, unicodeEscape);
  return `${marker} ${safe}`.trimEnd();
}

/** Texts as whole comment lines, where `null` is a blank line. With no marker there are none. */
export function commentLines(
  marker: string | undefined,
  texts: readonly (string | null)[],
  indent: string,
): string {
  if (!marker) return '';
  const written = (line: string): string => `${indent}${commentOf(marker, line)}\n`;
  return texts
    .flatMap((text) => (text === null ? '\n' : text.split(/\r\n|[\r\n]/).map(written)))
    .join('');
}

/** The lines of a comment, without its marker and the one blank after that. */
export function wordsIn(comment: string, marker: string): string[] {
  if (!comment.startsWith('/*')) return [comment.slice(marker.length).replace(/^ /, '').trimEnd()];
  const lines = comment.replace(/^\/\*+\s*|\s*\*+\/$/g, '').split(/\r?\n/);
  return lines.map((line) => line.replace(/^\s*(?:\* ?)?/, '').trimEnd());
}
