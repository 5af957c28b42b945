import { fs } from '../base/builtins.js';
import { codeOf, restate } from '../base/errors.js';
import { DEFAULT_LIMITS, limitError } from '../base/limits.js';
import { attempt } from './attempt.js';
import { decodeText, type Encoding, UTF8 } from './encoding.js';
import { fileError } from './system-errors.js';

/** A file as it was read. */
export interface Stored {
  bytes: Buffer;
  text: string;
  encoding: Encoding;
}

/** A text as a new file would hold it. */
export function storedText(text: string): Stored {
  return { text, bytes: Buffer.from(text), encoding: UTF8 };
}

/** Reads to the end or past `limit`. It asks for no size, since a pipe or a device states none. */
function readUpTo(descriptor: number, limit: number): Buffer {
  let buffer = Buffer.allocUnsafeSlow(0x8000);
  for (let length = 0; ; ) {
    const read = fs.readSync(descriptor, buffer, length, buffer.length - length, null);
    length += read;
    if (read === 0 || length > limit) return buffer.subarray(0, length);
    if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 4, limit + 1));
  }
}

/** A file's bytes, or `undefined` if there is no such file. */
export function loadBytes(file: string, limit = Number.POSITIVE_INFINITY): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, 'r');
    const bytes = readUpTo(descriptor, limit);
    if (bytes.length <= limit) return bytes;
    throw restate(limitError('size', { ...DEFAULT_LIMITS, size: limit }), { file });
  } catch (error) {
    // Nothing can lie under a path that is no folder, as with HOME=/dev/null.
    if (/^E(?:NOENT|NOTDIR)$/.test(codeOf(error))) return undefined;
    throw fileError(error, 'read', file);
  } finally {
    if (descriptor !== undefined) attempt(() => fs.closeSync(descriptor as number));
  }
}

/** The text of a file of any kind and encoding, or `undefined` if there is no such file. */
export function loadFile(file: string, limit: number): Stored | undefined {
  const bytes = loadBytes(file, limit);
  return bytes && { bytes, ...decodeText(bytes, file) };
}
