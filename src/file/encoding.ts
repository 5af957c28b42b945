import { ConfigError } from '../errors.js';
import { Lines } from '../text.js';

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

/** The first U+FFFD in `text` that the bytes do not spell themselves, and the byte that it stands for. */
function strayByte(bytes: Buffer, text: string): [offset: number, byte: number] | undefined {
  let [position, counted] = [0, 0];
  for (let at = text.indexOf('\ufffd'); at >= 0; at = text.indexOf('\ufffd', at + 1)) {
    position += Buffer.byteLength(text.slice(counted, at));
    counted = at;
    if (bytes.toString('hex', position, position + 3) !== 'efbfbd')
      return [at, bytes[position] as number];
  }
  return undefined;
}

/** Bytes to text, without a byte-order mark. `advice` is asked what to do about a damaged file. */
export function decode(
  bytes: Buffer,
  file: string,
  advice: () => string,
): { text: string; encoding: Encoding } {
  const encoding = detect(bytes);
  const even = bytes.subarray(0, bytes.length & ~1);
  const whole =
    encoding.name === 'utf16be'
      ? Buffer.from(even).swap16().toString('utf16le')
      : bytes.toString(encoding.name);
  const skipped = Number(encoding.bom);
  const text = whole.slice(skipped);
  const refuse = (offset: number, reason: string): ConfigError =>
    new ConfigError('ENCODING', reason, { file, ...new Lines(text).position(offset) });
  if (/^(?:fffe0000|0000feff)/.test(bytes.toString('hex', 0, 4)))
    throw refuse(0, 'the file is UTF-32. Save it as UTF-8');
  const nul = text.indexOf('\0');
  if (nul >= 0)
    throw refuse(nul, `the file has NUL bytes, as a crash or a power cut leaves them. ${advice()}`);
  if (encoding.name === 'utf8') {
    const stray = strayByte(bytes, whole);
    if (!stray) return { text, encoding };
    const byte = stray[1].toString(16).toUpperCase();
    throw refuse(
      stray[0] - skipped,
      `the byte 0x${byte} is not UTF-8. The file may be in a legacy code page, such as Windows-1252. Save it as UTF-8`,
    );
  }
  const broken = even.length < bytes.length ? text.length : text.search(/\p{Cs}/u);
  if (broken >= 0)
    throw refuse(broken, `the file is UTF-16, but a character here is cut in half. ${advice()}`);
  return { text, encoding };
}

/** Text to bytes, with the encoding's byte-order mark. */
export function encode(text: string, { name, bom }: Encoding): Buffer {
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, name === 'utf8' ? name : 'utf16le');
  return name === 'utf16be' ? bytes.swap16() : bytes;
}
