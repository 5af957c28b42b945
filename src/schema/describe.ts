import { describeValue } from '../base/data.js';
import { count, listOf } from '../base/text.js';
import type { Shape } from './shape.js';
import type { FieldMark, Zod } from './zod.js';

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
  url: 'a URL',
  uuid: 'a UUID',
  ipv4: 'an IPv4 address',
  ipv6: 'an IPv6 address',
  hostname: 'a host name',
  date: FIELD_WORDS.date,
  datetime: FIELD_WORDS.datetime,
  time: FIELD_WORDS.time,
  lowercase: 'text in lower case',
  uppercase: 'text in upper case',
};

/** What a string format takes, from its check or from its issue. */
export function describeFormat({ format, pattern, prefix, suffix, includes }: Zod): string {
  if (format === 'regex') return `text that matches ${pattern}`;
  const part = prefix ?? suffix ?? includes;
  if (part !== undefined)
    return `text that ${prefix ? 'starts with' : suffix ? 'ends with' : 'contains'} ${describeValue(part)}`;
  return FORMATS[format] ?? `text in the ${format} format`;
}

function describeRange(checks: readonly Zod[]): string {
  const [low, high] = ['greater_than', 'less_than'].map((name) =>
    checks.findLast(({ check }) => check === name),
  );
  if (low?.inclusive && high?.inclusive)
    return ` from ${describeValue(low.value)} to ${describeValue(high.value)}`;
  const parts = [
    low && `${low.inclusive ? 'of at least' : 'above'} ${describeValue(low.value)}`,
    high && `${high.inclusive ? 'of at most' : 'below'} ${describeValue(high.value)}`,
  ].filter(Boolean);
  return parts.length > 0 ? ` ${parts.join(' and ')}` : '';
}

function choicesOf(shape: Shape): string[] {
  if (shape.kind === 'union') return [...new Set(shape.options.flatMap(choicesOf))];
  return shape.kind === 'choice' ? shape.values.map(describeValue) : [describeShape(shape)];
}

/** What a shape takes, in words: `a number from 1 to 65535`. With `whole`, an integer is named as one. */
export function describeShape(shape: Shape, whole = false): string {
  const { kind, field, checks } = shape;
  if (field && field.kind !== 'set' && field.kind !== 'secret') return FIELD_WORDS[field.kind];
  switch (kind) {
    case 'number':
    case 'bigint': {
      const isInteger =
        kind === 'bigint' || (whole && checks.some(({ format }) => /int/.test(format)));
      return `a ${isInteger ? 'whole ' : ''}number${describeRange(checks)}`;
    }
    case 'string': {
      const format = checks.find(({ check }) => check === 'string_format');
      return format ? describeFormat(format) : 'text';
    }
    case 'boolean':
      return 'true or false';
    case 'date':
      return FIELD_WORDS.date + describeRange(checks);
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
