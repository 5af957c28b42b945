import type { Span } from '../../base/text.js';

/** Shorter secrets are masked only in their place: elsewhere the same letters are chance. */
const TELLING_LENGTH = 5;

/** As much of a long value as a message quotes. */
const QUOTED_LENGTH = 57;

/** Whether a text could as well be a word of a message or the name of a key, such as `admin`. */
export function isPlainWord(text: string): boolean {
  return /^[a-z]{1,11}$/.test(text);
}

/** The texts of some secrets. Finding them costs the length of what is searched, and not their number. */
export class SecretMatcher {
  private readonly texts = new Set<string>();
  /** The lengths of the texts that start with the same characters, longest first. */
  private readonly lengths = new Map<string, number[]>();

  /** Adds each line of a secret, also as a message or a URL would quote it. */
  add(secret: unknown): void {
    const whole = String(secret);
    if (secret === undefined || secret === null || /^\$\{\w+\}$/.test(whole)) return;
    const quoted = [whole, whole.slice(0, QUOTED_LENGTH)].map((text) =>
      JSON.stringify(text).slice(1, -1),
    );
    const encoded = /\p{Cs}/u.test(whole) ? whole : encodeURIComponent(whole);
    for (const text of [...whole.split(/\r?\n/), ...quoted, encoded]) {
      this.texts.add(text);
      if (text.trim().length < TELLING_LENGTH) continue;
      const start = text.slice(0, TELLING_LENGTH);
      const lengths = this.lengths.get(start) ?? [];
      if (!lengths.includes(text.length))
        this.lengths.set(
          start,
          [...lengths, text.length].sort((a, b) => b - a),
        );
    }
  }

  /** Whether a text is one of the secrets, however short. */
  has(text: string): boolean {
    return this.texts.has(text);
  }

  /** Where the secrets stand in a text, in order. A plain word counts only as a whole word. */
  find(text: string): Span[] {
    const spans: Span[] = [];
    for (let start = 0; this.lengths.size > 0 && start + TELLING_LENGTH <= text.length; start++) {
      const length = this.lengths.get(text.slice(start, start + TELLING_LENGTH))?.find((each) => {
        const part = text.slice(start, start + each);
        const around = text.charAt(start - 1) + text.charAt(start + each);
        return (
          part.length === each && this.has(part) && !(isPlainWord(part) && /[a-z]/.test(around))
        );
      });
      if (length && start + length > (spans.at(-1)?.end ?? 0))
        spans.push({ start, end: start + length });
    }
    return spans;
  }
}
