import { getOwn, isMapping } from './data.js';

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

/** Months and years are left out: they have no one length. */
const TIME_UNITS: [names: string, milliseconds: number][] = [
  ['w week weeks', 7 * DAY],
  ['d day days', DAY],
  ['h hr hrs hour hours', HOUR],
  ['m min mins minute minutes', MINUTE],
  ['s sec secs second seconds', SECOND],
  ['ms milli millis millisecond milliseconds', 1],
  ['us µs microsecond microseconds', 0.001],
];

const MILLISECONDS = Object.fromEntries(
  TIME_UNITS.flatMap(([names, size]) => names.split(' ').map((name) => [name, size])),
);

/** Drops what binary fractions add, so that 1.1 s is 1100 ms. */
function tidy(amount: number): number {
  return Number(amount.toPrecision(15));
}

/** Milliseconds from `90s`, `1h30m`, `{ days: 1 }` or a bare number of them. */
export function parseDuration(value: unknown): number | undefined {
  let parts: [unit: string, amount: unknown][];
  if (isMapping(value)) parts = Object.entries(value);
  else if (typeof value === 'number' || /^\d+(?:\.\d+)?$/.test(String(value)))
    parts = [['ms', Number(value)]];
  else if (typeof value === 'string' && /^(?:\s*\d+(?:\.\d+)?\s*[a-zµ]+)+\s*$/.test(value)) {
    parts = [...value.matchAll(/([\d.]+)\s*([a-zµ]+)/g)].map(([, amount, unit]) => [
      unit as string,
      Number(amount),
    ]);
  } else return undefined;
  const total = parts.reduce(
    (sum, [unit, amount]) =>
      sum +
      (typeof amount === 'number' ? amount : Number.NaN) * (getOwn(MILLISECONDS, unit) as number),
    0,
  );
  return Number.isFinite(total) && parts.length > 0 ? tidy(total) : undefined;
}

/** Milliseconds as people write them: `1h30m`. */
export function formatDuration(milliseconds: number): string {
  let [rest, text] = [milliseconds, ''];
  for (const [unit, size] of [
    ['d', DAY],
    ['h', HOUR],
    ['m', MINUTE],
    ['s', SECOND],
  ] as const) {
    if (rest >= size) text += `${Math.floor(rest / size)}${unit}`;
    rest %= size;
  }
  return rest > 0 ? `${text}${Number(rest.toFixed(6))}ms` : text || '0s';
}

const PREFIXES = 'KMGTP';

/** Bytes from `10MB` (powers of 1000), `10MiB` (of 1024) or a bare number. A lone `10M` could be either. */
export function parseBytes(value: unknown): number | undefined {
  const [, amount, prefix, binary] =
    /^(\d+(?:\.\d+)?) ?(?:([KMGTP])(?:(i)B?|B)|B)?$/i.exec(String(value).trim()) ?? [];
  const power = prefix ? PREFIXES.indexOf(prefix.toUpperCase()) + 1 : 0;
  const bytes = Number(amount) * (binary ? 1024 : 1000) ** power;
  return Number.isSafeInteger(power ? Math.round(bytes) : bytes) ? Math.round(bytes) : undefined;
}

/** Bytes in the unit that gives the smallest whole number, or as a bare number. */
export function formatBytes(bytes: number): string | number {
  const units = [...PREFIXES].flatMap(
    (prefix, i) =>
      [
        [`${prefix}B`, 1000 ** (i + 1)],
        [`${prefix}iB`, 1024 ** (i + 1)],
      ] as const,
  );
  const unit = bytes > 0 ? units.findLast(([, size]) => bytes % size === 0) : undefined;
  return unit ? `${bytes / unit[1]}${unit[0]}` : bytes;
}
