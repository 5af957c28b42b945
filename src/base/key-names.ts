import { groupBy } from './data.js';
import { formatPath, type Key, type Path, type Pattern } from './key-path.js';

/** A key without its letter case, `_` and `-`: spellings of one name fold to the same text. */
export function fold(key: string): string {
  return key.replaceAll('-', '').replaceAll('_', '').toLowerCase();
}

/** A path as text that all its spellings share. */
export function foldPath(path: Pattern): string {
  return formatPath(path.map((key) => (typeof key === 'string' ? fold(key) : key)));
}

/** Whether two keys are spellings of one name. */
export function isSameName(a: Key, b: Key): boolean {
  return a === b || fold(String(a)) === fold(String(b));
}

/** Finds the keys of mappings by name. It looks at each mapping once, so use one only while no key is added unseen. */
export class Spellings {
  private readonly indexes = new WeakMap<object, Map<string, string[]>>();

  /** The keys of a mapping that are spellings of a name, in their order. */
  of(mapping: object, name: Key): string[] {
    const index = this.indexes.get(mapping) ?? groupBy(Object.keys(mapping), fold);
    this.indexes.set(mapping, index);
    return index.get(fold(String(name)))?.filter((key) => Object.hasOwn(mapping, key)) ?? [];
  }

  /** Tells it that a mapping has gained a key. */
  add(mapping: object, key: Key): void {
    const [index, name] = [this.indexes.get(mapping), fold(String(key))];
    index?.set(name, [...new Set([...(index.get(name) ?? []), String(key)])]);
  }
}

const SECRET_NAME =
  /(?<!by|com)pass$|pass(?:word|wd|phrase)s?$|secret|token$|^tokens$|credential|(?:api|private|access)[-_]?key/i;

/** Whether a key is named like a password, a token or a secret. */
export function isSecretName(key: Key | undefined): boolean {
  return typeof key === 'string' && SECRET_NAME.test(key);
}

/** Whether the last key of a path is named like a password, a token or a secret. */
export function hasSecretName(path: Path): boolean {
  return isSecretName(path.findLast((key) => typeof key === 'string'));
}

/** Whether a text that could not be parsed seems to set a key of such a name. */
export function setsSecretName(text: string): boolean {
  return (text.match(/(?<![\w-])[\w-]+(?=["']?\s*[:=])/g) ?? []).some(isSecretName);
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
    // Each character that the name lacks takes an edit, and so does each of a difference in length.
    let lacking = 0;
    for (let at = 0; at < folded.length; at++)
      if (!candidate.includes(folded.charAt(at))) lacking++;
    if (Math.max(lacking, Math.abs(candidate.length - folded.length)) >= bound) continue;
    const edits = distance(folded, candidate);
    if (edits < bound) [best, bound] = [name, edits];
  }
  return best;
}
