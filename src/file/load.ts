import { fs } from '../base/builtins.js';
import { codeOf } from '../base/errors.js';
import type { Encoding } from './encoding.js';
import lazy from './lazy.cjs';

/** A file as it was read. */
export interface Stored {
  bytes: Buffer;
  text: string;
  encoding: Encoding;
}

/** An ordinary file in plain UTF-8. Node reads its text in one call, which it has ready from loading modules. */
function loadPlain(file: string, limit: number): Stored | undefined {
  const stats = fs.statSync(file);
  if (!stats.isFile() || stats.size === 0 || stats.size > limit) return undefined;
  const text = fs.readFileSync(file, 'utf8');
  if (text[0] === '\ufeff' || text.includes('\0') || text.includes('\ufffd')) return undefined;
  return { bytes: Buffer.from(text), text, encoding: { name: 'utf8', bom: false } };
}

/** A file's text, or `undefined` if there is no such file. */
export function loadFile(file: string, limit: number): Stored | undefined {
  try {
    const plain = loadPlain(file, limit);
    if (plain) return plain;
  } catch (error) {
    // Any other error comes again below, where it is put in words.
    if (codeOf(error) === 'ENOENT') return undefined;
  }
  return lazy.bytes().loadAnyFile(file, limit);
}
