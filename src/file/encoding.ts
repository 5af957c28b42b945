import { ConfigError } from '../base/errors.js';
import { Lines } from '../base/lines.js';
import { listBackups } from './list-backups.js';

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
function invalidByte(bytes: Buffer, text: string): [offset: number, byte: number] | undefined {
  let [position, counted] = [0, 0];
  for (let at = text.indexOf('\ufffd'); at >= 0; at = text.indexOf('\ufffd', at + 1)) {
    position += Buffer.byteLength(text.slice(counted, at));
    counted = at;
    if (bytes.toString('hex', position, position + 3) !== 'efbfbd')
      return [at, bytes[position] as number];
  }
  return undefined;
}

/** What is wrong with some bytes and their text, and where in that text. */
function faultIn(
  bytes: Buffer,
  text: string,
  { name }: Encoding,
  advice: () => string,
): [offset: number, reason: string] | undefined {
  if (/^(?:fffe0000|0000feff)/.test(bytes.toString('hex', 0, 4)))
    return [0, 'the file is UTF-32. Save it as UTF-8'];
  const nul = text.indexOf('\0');
  if (nul >= 0)
    return [nul, `the file has NUL bytes, as a crash or a power cut leaves them. ${advice()}`];
  if (name !== 'utf8') {
    const broken = bytes.length % 2 ? text.length : text.search(/[\ud800-\udfff]/u);
    return broken < 0
      ? undefined
      : [broken, `the file is UTF-16, but a character here is cut in half. ${advice()}`];
  }
  const [offset, byte] = invalidByte(bytes, text) ?? [];
  if (offset === undefined) return undefined;
  const hint = 'The file may be in a legacy code page, such as Windows-1252. Save it as UTF-8';
  return [offset, `the byte 0x${byte?.toString(16).toUpperCase()} is not UTF-8. ${hint}`];
}

/** What to do about a damaged file. */
function recoveryAdvice(file: string): string {
  const [newest] = listBackups(file);
  return newest ? `Its newest backup is ${newest.path}` : 'Repair it, or delete it to start anew';
}

/** Throws unless `whole`, which has any byte-order mark, is just what the bytes spell. */
function confirmIntact(
  bytes: Buffer,
  whole: string,
  encoding: Encoding,
  file: string,
  advice?: string,
): void {
  const fault = faultIn(bytes, whole, encoding, () => advice ?? recoveryAdvice(file));
  if (!fault) return;
  const mark = Number(encoding.bom);
  const position = new Lines(whole.slice(mark)).position(Math.max(0, fault[0] - mark));
  throw new ConfigError('ENCODING', fault[1], { file, ...position });
}

/** Bytes to text, without a byte-order mark. `advice` says what to do about damage, in place of naming a backup. */
export function decodeText(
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
export function encodeText(text: string, { name, bom }: Encoding): Buffer {
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, name === 'utf8' ? name : 'utf16le');
  return name === 'utf16be' ? bytes.swap16() : bytes;
}
