// Tells from its words what a comment speaks of. These are guesses, and a blank line under a comment overrules them all.

import { wordsOf } from '../../base/key-words.js';

const HINT =
  /^(?:#(?:!|:schema\b|:tombi\b|cloud-config\b|@data\/)|(?:#|\/\/)\s*(?:\$schema\b|yaml-language-server:|yamllint disable-file|vim?:|-\*-|SPDX-))/;
const RULE = '([-=#*~_+/─━═])';
/** A ruled line at either end, or a title between two short ones. */
const BANNER = new RegExp(
  String.raw`^${RULE}\1{2}|${RULE}\2{2}$|^${RULE}\3* .* \3+$|^([-=~])\4.*\4{2}$`,
);
const OF_THE_FILE =
  /\b(?:config|settings|file\b|copyright|licen[cs]e|generated|managed|edit\b|header|project)|https?:/i;
/** How the description of one setting tends to start. */
const OF_A_SETTING =
  /^\s*(?:the|about|how|whether|which|where|when|if|set|use|enable|disable|max\w*|min\w*|number|(?:milli)?seconds|path|name)\b/i;

/** Whether a comment, with its marker, speaks to a program, and so belongs to the file and to no key. */
export function isHint(comment: string): boolean {
  return HINT.test(comment);
}

/** Whether the words of a line set off a part of the file, as `-- TUNING --` does. */
export function isBanner(words: string): boolean {
  return BANNER.test(words);
}

/** Whether a comment has the words of a name: all of them, or with `some` any. */
export function names(
  comment: string,
  name: unknown,
  quantifier: 'every' | 'some' = 'every',
): boolean {
  const [said, words] = [wordsOf(comment), wordsOf(String(name))];
  const isSaid = (word: string): boolean =>
    said.some((each) => each === word || (word.length > 2 && each.startsWith(word)));
  return words.length > 0 && words[quantifier](isSaid);
}

/** Whether a comment has a word that the header of a file would have. */
export function speaksOfFile(comment: string): boolean {
  return OF_THE_FILE.test(comment);
}

/** Whether a comment starts as the description of a setting does. */
export function speaksOfSetting(comment: string): boolean {
  return OF_A_SETTING.test(comment);
}
