import { isMapping } from '../../base/data.js';
import type { Reading, ReadOptions } from '../format.js';
import lazy from '../lazy.cjs';
import { loadPart } from '../load-part.js';
import { survey } from '../survey.js';

/** The number of keys in `value`, or NaN if it holds a number that may have been rounded. */
function countKeys(value: unknown): number {
  if (typeof value === 'number') return Math.abs(value) > Number.MAX_SAFE_INTEGER ? Number.NaN : 0;
  if (typeof value !== 'object' || value === null) return 0;
  const children = Object.values(value);
  let keys = isMapping(value) ? children.length : 0;
  for (const child of children) keys += countKeys(child);
  return keys;
}

function parseStrictly(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Reads JSON, JSONC or JSON5. */
export function readJson(text: string, { limits }: ReadOptions): Reading {
  const { keys, content } = survey(text, limits, false);
  if (!content && !text.includes('/*')) return { data: undefined, empty: true };
  const data = parseStrictly(text);
  if (data !== undefined && countKeys(data) === keys) return { data };
  // JSON.parse knows no JSON5, rounds big integers, drops repeated keys in silence and explains errors poorly.
  return loadPart(lazy.jsonScanner).readJson5(text);
}
