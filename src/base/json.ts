import { isContainer, mapValues } from './data.js';

/** A value as JSON can hold it. A bigint becomes text, so that it keeps its digits. */
export function toJson(value: unknown): unknown {
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof RegExp || (typeof value === 'number' && !Number.isFinite(value)))
    return String(value);
  if (value instanceof Date) return value.toJSON();
  const plain =
    value instanceof Set ? [...value] : value instanceof Map ? Object.fromEntries(value) : value;
  return isContainer(plain) ? mapValues(plain, toJson) : plain;
}
