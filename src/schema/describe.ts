import { describeValue } from '../base/data.js';
import { count, listOf } from '../base/text.js';
import { branchesOf } from './navigate.js';
import type { FieldMark, Shape } from './shape.js';

/** What each field type takes, in words. */
export const FIELD_WORDS: Record<Exclude<FieldMark['kind'], 'set' | 'secret'>, string> = {
  path: 'a path',
  duration: 'a duration such as 90s or 1h30m',
  bytes: 'a size such as 512KiB or 10MB',
  date: 'a date such as 2024-03-04',
  datetime: 'a date and time such as 2024-03-04T09:30:00Z',
  time: 'a time of day such as 09:30',
  timestamp: 'a Unix time in seconds',
  regex: 'a regular expression',
  decimal: 'a decimal number such as 19.90',
};

const FORMATS: Record<string, string> = {
  email: 'an e-mail address',
  uri: 'a URL',
  uuid: 'a UUID',
  ipv4: 'an IPv4 address',
  ipv6: 'an IPv6 address',
  hostname: 'a host name',
  date: FIELD_WORDS.date,
  'date-time': FIELD_WORDS.datetime,
  time: FIELD_WORDS.time,
  lowercase: 'text in lower case',
  uppercase: 'text in upper case',
};

/** What a string format takes, by its name in JSON Schema. */
export function describeFormat(format: string): string {
  return FORMATS[format] ?? `text in the ${format} format`;
}

/** The range of a number or date in words, with a space before it, or else nothing. */
export function describeRange({ kind, bounds }: Shape): string {
  // A bound this far out is only the end of the integers, or has lost its last digits.
  const [low, high, above, below] = (
    ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'] as const
  ).map((name) => {
    const bound = bounds[name] ?? Infinity;
    if (Math.abs(bound) >= Number.MAX_SAFE_INTEGER) return undefined;
    return describeValue(kind === 'date' ? new Date(bound) : bound);
  });
  if (low && high) return ` from ${low} to ${high}`;
  const parts = [
    low ? `of at least ${low}` : above && `above ${above}`,
    high ? `of at most ${high}` : below && `below ${below}`,
  ].filter(Boolean);
  return parts.length > 0 ? ` ${parts.join(' and ')}` : '';
}

function choicesOf(shape: Shape): string[] {
  const words = branchesOf(shape).flatMap((branch) =>
    branch.kind === 'choice' ? branch.values.map(describeValue) : describeShape(branch),
  );
  return [...new Set(words)];
}

/** What a shape takes, in words: `a number from 1 to 65535`. With `whole`, an integer is named as one. */
export function describeShape(shape: Shape, whole = false): string {
  const { kind, field, bounds } = shape;
  if (field && field.kind !== 'set' && field.kind !== 'secret') return FIELD_WORDS[field.kind];
  switch (kind) {
    case 'number':
    case 'bigint': {
      const isInteger = kind === 'bigint' || (whole && bounds.integer);
      return `a ${isInteger ? 'whole ' : ''}number${describeRange(shape)}`;
    }
    case 'string': {
      const { wording, format, patterns: [pattern] = [] } = bounds;
      if (wording || format) return wording ?? describeFormat(format as string);
      return pattern ? `text that matches /${pattern.source}/` : 'text';
    }
    case 'boolean':
      return 'true or false';
    case 'date':
      return FIELD_WORDS.date + describeRange(shape);
    case 'list':
      return shape.items.length > 0 && !shape.rest
        ? `a list of ${count(shape.items.length, 'item')}`
        : 'a list';
    case 'choice':
    case 'union':
      return listOf(choicesOf(shape), 'or');
    default:
      return kind === 'any' ? 'a value' : 'a mapping';
  }
}
