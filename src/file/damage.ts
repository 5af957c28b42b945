import { ConfigError } from '../base/errors.js';
import { Lines } from '../base/lines.js';
import type { Encoding } from './encoding.js';
import { listBackups } from './list-backups.js';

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
  const [offset, byte] = strayByte(bytes, text) ?? [];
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
export function confirmIntact(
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
