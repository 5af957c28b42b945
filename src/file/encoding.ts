import { confirmIntact } from './damage.js';

/** How a file's text is stored. It is written back the same way. */
export interface Encoding {
  name: 'utf8' | 'utf16le' | 'utf16be';
  bom: boolean;
}

/** The encoding of a new file. */
export const UTF8: Encoding = { name: 'utf8', bom: false };

function detect(bytes: Buffer): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { name: 'utf16le', bom: true };
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { name: 'utf16be', bom: true };
  // With no mark, UTF-16 shows as zeros in every other byte of its ASCII characters.
  if (bytes.length >= 4 && bytes.length % 2 === 0) {
    if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return { name: 'utf16le', bom: false };
    if (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return { name: 'utf16be', bom: false };
  }
  return { name: 'utf8', bom: bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf };
}

/** Bytes to text, without a byte-order mark. `advice` says what to do about damage, in place of naming a backup. */
export function decode(
  bytes: Buffer,
  file: string,
  advice?: string,
): { text: string; encoding: Encoding } {
  const encoding = detect(bytes);
  const { name, bom } = encoding;
  const whole =
    name === 'utf16be'
      ? Buffer.from(bytes.subarray(0, bytes.length & ~1))
          .swap16()
          .toString('utf16le')
      : bytes.toString(name);
  const text = bom ? whole.slice(1) : whole;
  const isSuspect = name !== 'utf8' || text.includes('\0') || text.includes('\ufffd');
  if (isSuspect) confirmIntact(bytes, whole, encoding, file, advice);
  return { text, encoding };
}

/** Text to bytes, with the encoding's byte-order mark. */
export function encode(text: string, { name, bom }: Encoding): Buffer {
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, name === 'utf8' ? name : 'utf16le');
  return name === 'utf16be' ? bytes.swap16() : bytes;
}
