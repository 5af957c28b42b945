import { doubleQuoted, spellNumber, UNPRINTABLE } from '../spelling.js';
import { resolvePlain } from './plain.js';

/** How a string is quoted. */
export type Quoting = 'plain' | 'single' | 'double';

const DATE = /^\d{4}-\d\d?-\d\d?(?:(?:[Tt]| +)\d\d?:\d\d.*)?$/;

/** What a YAML 1.1 reader takes for a boolean, null, number, time or merge. */
const RETYPED =
  /^(?:y|n|yes|no|on|off|true|false|null|~|<<|=|[-+]?\.(?:inf|nan)|[-+]?0[xob][\da-f_]+|[-+]?[\d_]*\d[\d_]*(?:(?::[0-5]?\d)+)?(?:\.[\d_]*)?(?:e[-+]?\d+)?|[-+]?\.[\d_]+(?:e[-+]?\d+)?)$/i;

const BREAKS_PLAIN =
  /^[\s!"#%&'*,>@[\]`{|}“„‘]|^[-?:](?:\s|$)|^(?:---|\.\.\.)|:\s|\s#|[:\s]$|\u00a0/;

/** Whether every YAML reader takes a string, written with no quotes, for that string. */
export function canBePlain(text: string, inFlow: boolean): boolean {
  if (text === '' || UNPRINTABLE.test(text) || BREAKS_PLAIN.test(text)) return false;
  if (inFlow && /[,[\]{}?]|^:/.test(text)) return false;
  return resolvePlain(text) === text && !RETYPED.test(text) && !DATE.test(text);
}

/** A string on one line, quoted as `wanted` where that can hold it, and else with `fallback`. */
export function spellString(
  text: string,
  wanted: Quoting,
  fallback: Quoting,
  inFlow: boolean,
): string {
  if (wanted === 'plain' && canBePlain(text, inFlow)) return text;
  const single =
    wanted === 'plain' ? fallback === 'single' && !text.includes("'") : wanted === 'single';
  return single && !UNPRINTABLE.test(text) ? `'${text.replaceAll("'", "''")}'` : doubleQuoted(text);
}

/** A string as a block scalar, with its lines at `indent`, if it can be one without indicators. */
export function spellBlock(
  text: string,
  folded: boolean,
  indent: string,
): { head: string; body: string } | undefined {
  const lines = text.replace(/\n$/, '').split('\n');
  if (!/^\S/.test(text) || lines.at(-1) === '') return undefined;
  if (lines.some((line) => UNPRINTABLE.test(line.replaceAll('\t', '')) || /\s$/.test(line)))
    return undefined;
  const head = (folded && lines.length === 1 ? '>' : '|') + (text.endsWith('\n') ? '' : '-');
  return { head, body: lines.map((line) => `${line && indent}${line}\n`).join('') };
}

/** A date that replaces a date needs no quotes. Anything else gives `undefined`. */
export function spellDate(value: unknown, old: string): string | undefined {
  if (value instanceof Date) return value.toISOString();
  const isDate = typeof value === 'string' && /^[\d\-T:.+Z]+$/.test(value) && DATE.test(value);
  return isDate && DATE.test(old) ? value : undefined;
}

/** A number, boolean or null, in the manner of the text that it replaces. */
export function spellLiteral(value: unknown, old: string): string {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    return Number.isNaN(value) ? '.nan' : value > 0 ? '.inf' : '-.inf';
  }
  if (typeof value === 'number' || typeof value === 'bigint')
    return spellNumber(value, /_|^0[bX]/.test(old) ? '' : old);
  const word = String(value);
  if (/^(?:TRUE|FALSE|NULL)$/.test(old)) return word.toUpperCase();
  return /^(?:True|False|Null)$/.test(old) ? word.charAt(0).toUpperCase() + word.slice(1) : word;
}
