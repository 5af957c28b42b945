import { describeValue, getOwn, isContainer, isMapping, parseInteger } from '../../base/data.js';
import { parseIsoDate, parseTime } from '../../base/dates.js';
import { parseDuration } from '../../base/units.js';
import type { Env } from '../format.js';

/** A built-in modifier. `spelled` is the text of its value, where that is a scalar with no modifier of its own. */
export type Modifier = (
  value: unknown,
  context: { spelled: string | undefined; env: Env },
) => unknown;

const NUMBER = '(?:\\d+\\.?\\d*|\\.\\d+)(?:e[-+]?\\d+)?';
const DECIMAL = new RegExp(`^[-+]?${NUMBER}$`, 'i');
const COMPLEX = new RegExp(`^\\(?([-+]?${NUMBER}(?![\\d.]*j))?(?:([-+]?)(${NUMBER})?j)?\\)?$`, 'i');

function refuse(wanted: string, value: unknown): never {
  throw new Error(`expected ${wanted}, found ${describeValue(value)}`);
}

function toFloat(value: unknown): number {
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return Number(value);
  const text = String(value).trim();
  if (/^[-+]?inf(?:inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return typeof value === 'string' && (DECIMAL.test(text) || /^nan$/i.test(text))
    ? Number(text)
    : refuse('a number', value);
}

function inBase(prefix: string, digits: string, wanted: string): Modifier {
  return (value, { spelled }) => {
    const text = typeof value === 'string' ? value.trim() : (spelled ?? '');
    const [, sign, body] =
      new RegExp(`^([-+]?)(?:${prefix})?([${digits}]+)$`, 'i').exec(
        text.replace(/(?<=\w)_(?=\w)/g, ''),
      ) ?? [];
    return body === undefined ? refuse(wanted, value) : parseInteger(sign + prefix + body);
  };
}

const expand: Modifier = (value, { env }) => {
  if (typeof value !== 'string') return refuse('text', value);
  return value.replace(/\$(?:(\w+)|\{(\w+)\})/g, (_, bare?: string, braced?: string) => {
    const found = getOwn(env, bare ?? (braced as string));
    if (found === undefined) throw new Error(`the variable ${bare ?? braced} is not set`);
    return found as string;
  });
};

/** The numbers of a list or an object of parts, in the order of `names`. */
function partsOf(value: unknown, names: readonly string[], wanted: string): number[] {
  const keys = isMapping(value) ? Object.keys(value) : [];
  const fits = Array.isArray(value)
    ? value.length <= names.length
    : isMapping(value) && keys.every((key) => names.includes(key));
  const parts = names.map((name, i) => getOwn(value, Array.isArray(value) ? i : name) ?? 0);
  return fits && parts.every((part) => typeof part === 'number') ? parts : refuse(wanted, value);
}

const [DAY, CLOCK] = [
  ['year', 'month', 'day'],
  ['hour', 'minute', 'second', 'microsecond'],
];

function pad(part: number | undefined, width = 2): string {
  return String(part).padStart(width, '0');
}

function clockText([hour, minute, second, microsecond]: number[]): string {
  return `${pad(hour)}:${pad(minute)}:${pad(second)}.${pad(microsecond, 6)}`;
}

function moment(names: readonly string[], wanted: string): Modifier {
  return (value) => {
    const [year, month, day, ...clock] = isContainer(value) ? partsOf(value, names, wanted) : [];
    const text =
      year === undefined
        ? value
        : `${pad(year, 4)}-${pad(month)}-${pad(day)}${clock.length > 0 ? `T${clockText(clock)}` : ''}`;
    return (
      (typeof text === 'string' &&
        (names.length > 3 || text.length === 10) &&
        parseIsoDate(text)) ||
      refuse(wanted, value)
    );
  };
}

const SPAN = ['days', 'seconds', 'microseconds', 'milliseconds', 'minutes', 'hours', 'weeks'];

/** The modifiers that need no handler. They give what the field type of that kind holds in memory. */
export const MODIFIERS: Readonly<Record<string, Modifier>> = {
  string: (value) => {
    if (isContainer(value))
      return JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each));
    return value instanceof Date ? value.toISOString() : String(value);
  },
  int: (value, context) => {
    if (typeof value === 'string') return inBase('', '\\d', 'a whole number')(value, context);
    return typeof value === 'bigint'
      ? value
      : Number.isFinite(toFloat(value))
        ? Math.trunc(toFloat(value)) + 0
        : refuse('a whole number', value);
  },
  bin: inBase('0b', '01', 'binary digits'),
  octal: inBase('0o', '0-7', 'octal digits'),
  hex: inBase('0x', '\\da-f', 'hexadecimal digits'),
  float: toFloat,
  decimal: (value, { spelled }) =>
    DECIMAL.exec(typeof value === 'string' ? value.trim() : (spelled ?? String(value)))?.[0] ??
    refuse('a decimal number', value),
  complex: (value) => {
    const wanted = 'a complex number such as "1+2j"';
    const text = String(value).replaceAll(' ', '');
    const [, real, sign, imaginary] =
      (text && COMPLEX.exec(text)) || (isContainer(value) ? [] : refuse(wanted, value));
    const [re, im] = isContainer(value)
      ? partsOf(value, ['re', 'im'], wanted)
      : [Number(real ?? 0), sign === undefined ? 0 : Number(sign + (imaginary ?? 1))];
    return { re, im };
  },
  bool: (value) => {
    if (typeof value !== 'string')
      return isContainer(value) ? Object.keys(value).length > 0 : Boolean(value);
    return (
      /^(?:true|yes|on|1)$/i.test(value) ||
      (!/^(?:false|no|off|0|)$/i.test(value) && refuse('true or false', value))
    );
  },
  set: (value) =>
    Array.isArray(value) || value instanceof Set ? new Set(value) : refuse('a list', value),
  regex: (value) => {
    const [, flags, source] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(
      typeof value === 'string' ? value : refuse('text', value),
    ) as string[];
    // Python marks a named group with a P.
    return new RegExp(
      (source as string).replaceAll('(?P<', '(?<').replace(/\(\?P=(\w+)\)/g, '\\k<$1>'),
      flags,
    );
  },
  env: expand,
  path: expand,
  timestamp: (value) => {
    const date = new Date(Math.round(toFloat(value) * 1000));
    return Number.isNaN(date.getTime()) ? refuse('a Unix time in seconds', value) : date;
  },
  timedelta: (value) => {
    const parts = isContainer(value)
      ? partsOf(value, SPAN, `some of ${SPAN.join(', ')}`)
      : [0, toFloat(value)];
    return (
      parseDuration(Object.fromEntries(parts.map((part, i) => [SPAN[i], part]))) ??
      refuse('a length of time', value)
    );
  },
  date: moment(DAY, 'a date such as "2024-03-04"'),
  datetime: moment([...DAY, ...CLOCK], 'a date and time such as "2024-03-04T09:30:00"'),
  time: (value) => {
    const wanted = 'a time of day such as "09:30"';
    return (
      parseTime(isContainer(value) ? clockText(partsOf(value, CLOCK, wanted)) : String(value)) ??
      refuse(wanted, value)
    );
  },
};
