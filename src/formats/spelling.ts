import { ConfigError } from '../base/errors.js';
import { formatPath, type Key } from '../base/key-path.js';
import { unicodeEscape } from '../base/text.js';
import type { Edit, EditNode } from '../edit/edit-node.js';

/** Characters that cannot be seen, that some reader takes for a line end, or that UTF-8 cannot hold. */
export const UNPRINTABLE: RegExp =
  /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/u;

const EACH_UNPRINTABLE = new RegExp(UNPRINTABLE, 'gu');

/** A string in double quotes, with only the escapes that JSON, YAML and TOML share. */
export function doubleQuoted(text: string): string {
  return JSON.stringify(text).replace(EACH_UNPRINTABLE, unicodeEscape);
}

/** A string in single quotes, as JavaScript and JSON5 have it. */
export function singleQuoted(text: string): string {
  const swap = (part: string): string => (part === "'" ? "\\'" : part === '\\"' ? '"' : part);
  return `'${doubleQuoted(text).slice(1, -1).replace(/\\.|'/g, swap)}'`;
}

const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|.)/g;
const ESCAPED: Record<string, string> = { b: '\b', e: '\x1b', f: '\f', n: '\n', r: '\r', t: '\t' };

/** A key without its quotes, and without the escapes that double quotes allow. */
export function unquoted(key: string): string {
  if (key[0] !== '"') return key[0] === "'" ? key.slice(1, -1) : key;
  const resolve = (code: string): string =>
    code.length > 1
      ? String.fromCodePoint(Number.parseInt(code.slice(1), 16))
      : (ESCAPED[code] ?? code);
  return key.slice(1, -1).replace(ESCAPE, (found) => resolve(found.slice(1)));
}

const RADIXES: Record<string, number> = { '0x': 16, '0X': 16, '0o': 8, '0b': 2 };

/** A number with a point or an exponent. Text that only starts as one does, such as `3.11.0`, is none. */
const FLOAT =
  /^[-+]?(?:(?:\d[\d_]*\.[\d_]*|\.\d[\d_]*|\d[\d_]*(?=e))(?:e[-+]?\d[\d_]*)?|inf|nan)$/i;

/** Spells a finite number in the manner of the one that it replaces: base, width or a decimal point. */
export function spellNumber(value: number | bigint, old = ''): string {
  if (Object.is(value, -0)) return '-0.0';
  const whole = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (!whole) {
    const text = Number.isInteger(value) ? value.toExponential() : String(value);
    // YAML 1.1 reads an exponent as a number only after a decimal point.
    return text.replace(/^(-?\d+)e/, '$1.0e');
  }
  const [, prefix, digits = ''] = /^(0[xXob]|(?=0\d+$))([\da-fA-F_]+)$/.exec(old) ?? [];
  const radix = RADIXES[prefix ?? ''];
  // YAML 1.1 reads a leading zero as octal, which only below 8 is the same number.
  if (prefix !== undefined && value >= 0 && (radix || value < 8)) {
    const text = value.toString(radix).padStart(digits.startsWith('0') ? digits.length : 0, '0');
    return prefix + (/[A-F]/.test(digits) ? text.toUpperCase() : text);
  }
  if (typeof value === 'number' && FLOAT.test(old)) return `${value}.0`;
  return old.includes('_') && /^[-+]?[\d_]+$/.test(old)
    ? String(value).replace(/\B(?=(?:\d{3})+$)/g, '_')
    : String(value);
}

function pathWithin(holder: EditNode, wanted: EditNode): Key[] | undefined {
  if (holder === wanted) return [];
  for (const child of holder.children()) {
    const path = pathWithin(child, wanted);
    if (path) return [child.key, ...path];
  }
  return undefined;
}

/** The error for a value that a format has no spelling for, naming its key. */
export function unwritable(edit: Edit, node: EditNode, why: string): ConfigError {
  const key = formatPath(pathWithin(edit.root, node) ?? []) || 'the top level';
  return new ConfigError('EDIT', `${key} cannot be written: ${why}`);
}
