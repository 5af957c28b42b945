import { unicodeEscape } from '../../base/text.js';

/** Characters that cannot be seen, that some reader takes for a line end, or that UTF-8 cannot hold. */
export const UNPRINTABLE: RegExp =
  /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/u;

const EACH_UNPRINTABLE = new RegExp(UNPRINTABLE, 'gu');

/** A string in double quotes, with only the escapes that JSON, YAML and TOML share. */
export function doubleQuoted(text: string): string {
  return JSON.stringify(text).replace(EACH_UNPRINTABLE, unicodeEscape);
}

/** A string in single quotes, as JavaScript and JSON5 have it. */
export function singleQuoted(text: string): string {
  const swap = (part: string): string => (part === "'" ? "\\'" : part === '\\"' ? '"' : part);
  return `'${doubleQuoted(text).slice(1, -1).replace(/\\.|'/g, swap)}'`;
}
