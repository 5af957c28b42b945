/** A key without its letter case, `_` and `-`: spellings of one name fold to the same text. */
export function fold(key: string): string {
  return key.replace(/[-_]/g, '').toLowerCase();
}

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

/** Edits between two texts, where swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        (above[j] as number) + 1,
        (row[j - 1] as number) + 1,
        (above[j - 1] as number) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? (older[j - 2] as number) + 1 : Infinity,
      );
    }
    [older, above] = [above, row];
  }
  return above[b.length] as number;
}

/** The name that `typed` is most likely a typo of, if any is close. */
export function nearest(typed: string, names: Iterable<string>): string | undefined {
  const folded = fold(typed);
  let best: string | undefined;
  let bound = Math.min(3, Math.floor((folded.length + 1) / 3)) + 1;
  for (const name of names) {
    const candidate = fold(name);
    if (Math.abs(candidate.length - folded.length) >= bound) continue;
    const edits = distance(folded, candidate);
    if (edits < bound) [best, bound] = [name, edits];
  }
  return best;
}
