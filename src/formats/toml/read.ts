import type { Reading, ReadOptions } from '../format.js';
import { loadPart } from '../load-part.js';
import lazy from './lazy.cjs';
import { readQuickly } from './read-quickly.js';

/** Reads TOML 1.0 or 1.1. Dates are `Date`s whose `toISOString` keeps their kind and offset. */
export function readToml(source: string, { limits }: ReadOptions): Reading {
  // So that a multi-line string reads the same from a file saved on Windows.
  const text = source.includes('\r') ? source.replace(/(?<!\r)\r\n/g, '\n') : source;
  const data = readQuickly(text, limits) ?? loadPart(lazy.closeReader).readClosely(text, limits);
  return { data, empty: Object.keys(data).length === 0 };
}
