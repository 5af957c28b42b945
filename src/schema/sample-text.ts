import type { Bounds } from './shape.js';

/** A typical text in each named format. */
export const FORMATS: Record<string, string> = {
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
  e164: '+15555550100',
  mac: '00:00:5e:00:53:01',
  emoji: '\u{1f600}',
  jwt: 'eyJhbGciOiJub25lIn0.e30.',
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

/** Texts that may keep within some bounds, the likeliest first. `plain` serves where any text will do. */
export function textsFor(
  { format = '', patterns = [], minLength = 0, maxLength = Infinity }: Bounds,
  plain: string,
): string[] {
  const parts = patterns.map(({ source }) => fromPattern(source));
  const typical = Object.hasOwn(FORMATS, format) ? [FORMATS[format] as string] : [];
  // Each of several patterns may ask for one part, as a start and an end do.
  const joined = parts.length > 1 ? [parts.join(''), parts.toReversed().join('')] : [];
  return [...typical, plain, ...parts, ...joined].flatMap((text) => {
    const filler = (text.at(-1) ?? 'x').repeat(
      Math.max(0, Math.min(minLength, 10_000) - text.length),
    );
    return [text, (text + filler).slice(0, maxLength), filler + text];
  });
}
