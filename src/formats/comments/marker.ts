import { printable, unicodeEscape } from '../../base/text.js';

/** One line of a user's text as a comment: nothing in it can end the comment. */
export function commentOf(marker: string, text: string): string {
  const safe = printable(text).replace(/[\n\u2028\u2029\ufeff\ufffe\uffff\p{Cs}]/gu, unicodeEscape);
  return `${marker} ${safe}`.trimEnd();
}
