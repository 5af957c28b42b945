import { getOwn, isContainer, mapValues, parseInteger } from '../base/data.js';
import { parseIsoDate } from '../base/dates.js';
import { pathTo } from '../base/key-path.js';
import type { Shape } from '../schema/shape.js';
import type { Cell } from './setting.js';

const BOOLEANS = new Map([
  ...['true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', 'no', 'off'].map((word) => [word, false] as const),
]);

/** Leading zeros are left out: `010` is 8 to some and 10 to others. */
const INTEGER = /^[-+]?(?:0|[1-9]\d*|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;
const FLOAT = /^[-+]?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

function toNumber(text: string): number | bigint | undefined {
  const digits = text.trim().replace(/(?<=\d)_(?=\d)/g, '');
  if (INTEGER.test(digits)) return parseInteger(digits);
  return FLOAT.test(digits) && Number.isFinite(Number(digits)) ? Number(digits) : undefined;
}

function toBoolean(text: string, { layer }: Cell): boolean | undefined {
  if (layer.variable !== undefined && /^[01]$/.test(text)) return text === '1';
  return BOOLEANS.get(text.trim().toLowerCase());
}

/** The number or boolean that a text in a file can be read as. */
export function unquote(text: string): number | bigint | boolean | undefined {
  return toNumber(text) ?? BOOLEANS.get(text.trim().toLowerCase());
}

/** For each list or mapping that came from JSON text, the same with its numbers as they were typed. */
const typedForms = new WeakMap<object, unknown>();

/** JSON text as data that has lost no digit. */
function parseJson(text: string): unknown {
  const quoted = text.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\d.eE+-]*)/g, (token, number) =>
    number ? `"${number}"` : token,
  );
  const exact = (value: unknown, typed: unknown): unknown => {
    if (typeof value === 'number')
      return /^-?\d+$/.test(typed as string) ? parseInteger(typed as string) : value;
    if (!isContainer(value)) return value;
    const container = mapValues(value, (part, key) => exact(part, getOwn(typed, key)));
    typedForms.set(container, typed);
    return container;
  };
  return exact(JSON.parse(text), JSON.parse(quoted));
}

/** Whether a value is a variable's text, or a piece of it, and not a string that JSON in that text has quoted. */
export function isBareText({ layer, parent }: Cell): boolean {
  return layer.variable !== undefined && !typedForms.has(parent?.value as object);
}

/** Whether a variable, a reference or a tag has given a value, so that nobody could choose its type. */
export function isFromText(cell: Cell): boolean {
  return (
    cell.layer.variable !== undefined ||
    'raw' in cell ||
    typedForms.has(cell.parent?.value as object)
  );
}

/** A scalar as its author spelled it: `1.10` and not `1.1`. */
export function spellingOf(cell: Cell): string {
  const { value, layer } = cell;
  if (typeof value === 'string') return value;
  const typed = getOwn(typedForms.get(cell.parent?.value as object), cell.key);
  if (typeof typed === 'string') return typed;
  const spelled = 'raw' in cell ? undefined : layer.spellingAt?.(pathTo(cell));
  return spelled || (value instanceof Date ? value.toISOString() : String(value));
}

/** A variable's text as a list or mapping: JSON, or items apart by commas. */
function toContainer(text: string, isList: boolean): unknown {
  if (!/^\s*[[{]/.test(text))
    return isList ? text.split(',').map((item) => item.trim()) : undefined;
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** A value in the type that a shape wants, or `undefined` where that would be a guess. */
export function coerce(shape: Shape, cell: Cell): unknown {
  const { value } = cell;
  const { kind } = shape;
  if (isContainer(value) || (typeof value === 'object' && !(value instanceof Date)))
    return undefined;
  if (kind === 'string') return spellingOf(cell);
  if (kind === 'choice') {
    const readings =
      typeof value === 'string' ? [toNumber(value), toBoolean(value, cell)] : [spellingOf(cell)];
    return shape.values.find(
      (choice) => choice !== undefined && readings.includes(choice as never),
    );
  }
  if (typeof value !== 'string') return undefined;
  if (kind === 'number') return toNumber(value);
  if (kind === 'bigint') return INTEGER.test(value) ? BigInt(parseInteger(value)) : undefined;
  if (kind === 'boolean') return toBoolean(value, cell);
  if (kind === 'date') return parseIsoDate(value);
  const isText = cell.layer.variable !== undefined || 'raw' in cell;
  return isText && kind !== 'any' && kind !== 'union'
    ? toContainer(value, kind === 'list')
    : undefined;
}

/** What a shape must be given even with coercion off, because no file can spell it otherwise. */
export function adapt(shape: Shape, cell: Cell): unknown {
  const { value } = cell;
  if (shape.kind === 'bigint' && Number.isSafeInteger(value)) return BigInt(value as number);
  if (shape.kind === 'date' || shape.field?.kind === 'decimal') return coerce(shape, cell);
  return undefined;
}
