import type { Keywords } from './spec.js';

const FORMATS: Record<string, string> = {
  email: 'sample@example.com',
  uri: 'https://example.com/sample',
  hostname: 'example.com',
  uuid: '123e4567-e89b-42d3-a456-426614174000',
  ipv4: '192.0.2.1',
  ipv6: '2001:db8::1',
  cidrv4: '192.0.2.0/24',
  cidrv6: '2001:db8::/32',
  date: '2024-03-04',
  time: '09:30:00',
  'date-time': '2024-03-04T09:30:00Z',
  duration: 'PT90S',
};

const PIECE =
  /(\((?:\?:|\?<\w+>)?|\)|\||\[(?:[^\]\\]|\\.)*\]|\\.|.)(?:([*+?])|\{(\d+)(?:,\d*)?\})?\??/gs;

/** A short text for a simple pattern: the first of each alternative, and one of each repeat. It may not match. */
function fromPattern(pattern: string): string {
  const groups = [{ text: '', closed: false }];
  for (const [, atom = '', repeat, times] of pattern.matchAll(PIECE)) {
    let piece = '';
    if (atom.startsWith('(')) groups.push({ text: '', closed: false });
    else if (atom === ')' && groups.length > 1) piece = groups.pop()?.text as string;
    else if (/^\\[^\w]$/.test(atom)) piece = atom.slice(1);
    else if (/^[[\\.]/.test(atom))
      piece =
        [...'a1A_-./: '].find((char) => matches(`^${atom}$`, char)) ??
        atom.replace(/^\[\\?/, '').charAt(0);
    else if (!/[|^$]/.test(atom)) piece = atom;
    const group = groups.at(-1) as (typeof groups)[number];
    group.closed ||= atom === '|';
    if (!group.closed)
      group.text += piece.repeat(times ? Math.min(Number(times), 1000) : repeat === '?' ? 0 : 1);
  }
  return groups[0]?.text as string;
}

function matches(pattern: string, text: string): boolean {
  try {
    return new RegExp(pattern, pattern.includes('\\p{') ? 'u' : '').test(text);
  } catch {
    return false;
  }
}

/** A text that fits a schema and is not its default, or failing that is; `undefined` if none was found. */
export function sampleText(
  { format, pattern, minLength = 0, maxLength = Infinity, default: fallback }: Keywords,
  name: string,
): string | undefined {
  const plain = format && !pattern ? [] : [name, ...(pattern ? [fromPattern(pattern)] : [])];
  const sized = plain.flatMap((text) => [
    text,
    text.padEnd(minLength, text.at(-1) ?? 'x').slice(0, maxLength),
  ]);
  const fits = (text: unknown): text is string =>
    typeof text === 'string' &&
    text.length >= minLength &&
    text.length <= maxLength &&
    (!pattern || matches(pattern, text));
  return (
    [FORMATS[format ?? ''], ...sized].filter((text) => text !== fallback).find(fits) ??
    (fits(fallback) ? fallback : undefined)
  );
}
