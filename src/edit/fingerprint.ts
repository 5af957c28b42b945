import { isMapping } from '../base/data.js';

/** A longer text is hashed, and only once, since aliases can repeat it very often. */
const LONGEST_TEXT = 200;
const [LOW_SEED, HIGH_SEED] = [0x811c9dc5, 0x2545f491];

function hashText(text: string, seed: number): number {
  let hash = seed;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return mix(hash);
}

function mix(value: number): number {
  const spread = Math.imul(value ^ (value >>> 16), 0x45d9f3b);
  return spread ^ (spread >>> 15);
}

/** Gives equal values one short key, so that matching by value is a look-up and not a search. */
export class Fingerprints {
  private readonly known = new Map<object | string, string>();

  of(value: unknown): string {
    if (typeof value === 'string') {
      if (value.length <= LONGEST_TEXT) return `"${value}`;
    } else if (typeof value !== 'object' || value === null) return String(value);
    else if (value instanceof Date) return `@${value.getTime()}`;
    let print = this.known.get(value);
    if (print === undefined) {
      print = this.compute(value);
      this.known.set(value, print);
    }
    return print;
  }

  private compute(value: object | string): string {
    if (typeof value === 'string')
      return `#${hashText(value, LOW_SEED)}:${hashText(value, HIGH_SEED)}`;
    const mapping = isMapping(value);
    if (!mapping && !(Symbol.iterator in value)) return `<${String(value)}`;
    const entries = mapping ? Object.entries(value) : [...[...(value as unknown[])].entries()];
    // Two sums of 32 bits: the order of keys does not count, and a collision only moves a comment.
    let [low, high] = [0, 0];
    for (const [key, child] of entries) {
      const text = `${key}\0${this.of(child)}`;
      low = (low + hashText(text, LOW_SEED)) | 0;
      high = (high + hashText(text, HIGH_SEED)) | 0;
    }
    return `${mapping ? '{' : '['}${low}:${high}`;
  }
}
