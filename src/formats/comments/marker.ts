// Words to comments, and back.

import { printable, unicodeEscape } from '../../base/text.js';

/** One line of a user's text as a comment: nothing in it can end the comment. */
export function commentOf(marker: string, text: string): string {
  const safe = printable(text).replace(/[\n\u2028\u2029\ufeff\ufffe\uffff\p{Cs}]/gu, unicodeEscape);
  return `${marker} ${safe}`.trimEnd();
}

/** The lines of a comment, without its marker and the one blank after that. */
export function wordsIn(comment: string, marker: string): string[] {
  if (!comment.startsWith('/*')) return [comment.slice(marker.length).replace(/^ /, '').trimEnd()];
  const lines = comment.replace(/^\/\*+\s*|\s*\*+\/$/g, '').split(/\r?\n/);
  return lines.map((line) => line.replace(/^\s*(?:\* ?)?/, '').trimEnd());
}
