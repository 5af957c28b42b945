import { fold } from './key-names.js';

// As text, since V8 checks a literal with Unicode classes when it loads this file, and that slows every start.
const WORD_BREAK = String.raw`[^\p{L}\d]+|(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})`;

let wordBreak: RegExp | undefined;

/** The lower-case words of a key in any convention: `maxHTTPConns` gives max, http, conns. */
export function wordsOf(key: string): string[] {
  wordBreak ??= new RegExp(WORD_BREAK, 'u');
  return key
    .split(wordBreak)
    .filter(Boolean)
    .map((word) => word.toLowerCase());
}

/** A convention for keys of several words. */
export type KeyCase = 'snake' | 'kebab' | 'camel';

/** Spells a key in a convention, unless it would then be read as another key. */
export function spellKey(key: string, keyCase: KeyCase | undefined): string {
  if (!keyCase) return key;
  const words = wordsOf(key);
  const spelled =
    keyCase === 'camel'
      ? words.map((word, i) => (i ? word.charAt(0).toUpperCase() + word.slice(1) : word)).join('')
      : words.join(keyCase === 'snake' ? '_' : '-');
  return fold(spelled) === fold(key) ? spelled : key;
}

/** The share of words that two lists have in common, from 0 to 1. A plural matches its singular. */
export function likeness(a: readonly string[], b: readonly string[]): number {
  const stem = (word: string): string => (word.length > 3 ? word.replace(/(?:ed|s|e)$/, '') : word);
  const left = new Set(a.map(stem));
  const right = new Set(b.map(stem));
  const shared = [...left].filter((word) => right.has(word)).length;
  return shared && shared / (left.size + right.size - shared);
}
