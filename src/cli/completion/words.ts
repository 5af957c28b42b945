/** A command line up to the cursor, as its shell would read it. Nothing in it is expanded. */
export interface CommandLine {
  /** The finished words, the program first. */
  words: string[];
  /** The word that is being typed. */
  typed: string;
  /** The quote that is still open in it, if any. */
  quote: string;
}

/** Splits a line into words, without their quotes and backslashes. */
export function splitLine(text: string): CommandLine {
  const words: string[] = [];
  let typed: string | undefined;
  let quote = '';
  for (let at = 0; at < text.length; at++) {
    const [char, next = ''] = [text[at] as string, text[at + 1]];
    const escapes = char === '\\' && (quote === '' || (quote === '"' && /["$`\\\n]/.test(next)));
    if (escapes) {
      if (next !== '\n') typed = (typed ?? '') + next;
      at++;
    } else if (quote === '' && /[ \t\n]/.test(char)) {
      if (typed !== undefined) words.push(typed);
      typed = undefined;
    } else if (quote ? char === quote : /['"]/.test(char)) {
      quote = quote ? '' : char;
      typed ??= '';
    } else typed = (typed ?? '') + char;
  }
  return { words, typed: typed ?? '', quote };
}

/** A text as bash must see it to take it for text, where `quote` is open or none is. */
export function escapeForBash(text: string, quote = ''): string {
  if (quote === "'") return text.replaceAll("'", "'\\''");
  // Within double quotes, a backslash that keeps "!" from the history would stay.
  if (quote === '"') return text.replace(/["$`\\]/g, '\\$&').replaceAll('!', '"\\!"');
  return text.replace(/[^\w@%+=:,./\x80-\uffff-]/g, '\\$&');
}
