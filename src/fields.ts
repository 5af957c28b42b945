import { z } from 'zod/v4';
import { parseIsoDate, parseTime } from './base/dates.js';
import { formatBytes, formatDuration, parseBytes, parseDuration } from './base/units.js';
import { resolvePath } from './file/places.js';
import { FIELD_WORDS } from './schema/describe.js';
import type { ZodSchema } from './schema/schema.js';
import type { FieldMark } from './schema/shape.js';

/** A two-way type: `Input` in the file, and `Output` in memory. */
export type Field<Input, Output extends z.ZodType> = z.ZodCodec<z.ZodType<Input, Input>, Output>;

interface Recipe<Input, Output extends z.ZodType> {
  input: readonly z.ZodType[];
  output: Output;
  examples: Input[];
  /** Gives `undefined` for what it cannot read. */
  decode(input: Input): z.input<Output> | undefined;
  encode(output: z.input<Output>): Input;
}

/** Marks a schema in its definition, which zod copies to each schema derived from it. */
function markField<S extends ZodSchema>(schema: S, mark: FieldMark): S {
  Object.assign((schema._zod as unknown as { def: object }).def, { dcfgField: mark });
  return schema;
}

/** zod 3.25 has a `zod/v4` with no codecs. */
const makeCodec: typeof z.codec = (...parts) => {
  if (!z.codec) throw new TypeError('this field type needs zod 4.1.13 or later, which has codecs');
  return z.codec(...parts);
};

function codec<Input, Output extends z.ZodType>(
  kind: keyof typeof FIELD_WORDS,
  { input, output, examples, decode, encode }: Recipe<Input, Output>,
): Field<Input, Output> {
  const message = `expected ${FIELD_WORDS[kind]}`;
  const written = z.union(input, { error: message }).meta({ examples }) as z.ZodType<Input, Input>;
  const both = makeCodec(written, output, {
    decode: (value, context) => {
      const decoded = decode(value);
      if (decoded === undefined) context.issues.push({ code: 'custom', message, input: value });
      return decoded as z.input<Output>;
    },
    encode,
  });
  return markField(both, { kind });
}

/** A TOML date tells its kind by its ISO text. */
function isoText(value: string | Date): string {
  return typeof value === 'string' ? value.trim() : value.toISOString();
}

function positive(amount: number | undefined): number | undefined {
  return amount !== undefined && amount >= 0 ? amount : undefined;
}

/**
 * A path: absolute in memory, and relative to the root in the file. It may not leave the root, by `..` or by
 * a symbolic link, unless `enforceInRoot` is false. `root` moves the root for this field.
 */
export function path(
  options: { root?: string | URL; enforceInRoot?: boolean } = {},
): z.ZodCodec<z.ZodString, z.ZodString> {
  // A ConfigIO has made the path absolute by now. On its own, the schema has only the working folder.
  const decode = (text: string): string => resolvePath(text, resolvePath(options.root ?? '.'));
  return markField(makeCodec(z.string(), z.string(), { decode, encode: (text) => text }), {
    kind: 'path',
    ...options,
  });
}

/** A length of time, in milliseconds: `90s`, `1h30m`, `{ days: 1 }`, or a bare number of milliseconds. */
export function duration(): Field<string | number | Record<string, number>, z.ZodNumber> {
  return codec('duration', {
    input: [z.string(), z.number(), z.record(z.string(), z.number())],
    output: z.number().nonnegative(),
    examples: ['90s', '1h30m'] as (string | number | Record<string, number>)[],
    decode: (value) => positive(parseDuration(value)),
    encode: formatDuration,
  });
}

/** A size, in bytes: `10MB` counts in thousands, and `10MiB` in 1024s. */
export function bytes(): Field<string | number, z.ZodNumber> {
  return codec<string | number, z.ZodNumber>('bytes', {
    input: [z.string(), z.number()],
    output: z.number().int().nonnegative(),
    examples: ['512KiB', '10MB'],
    decode: parseBytes,
    encode: formatBytes,
  });
}

/** A day, `2024-03-04`, as a Date at midnight UTC. */
export function date(): Field<string | Date, z.ZodDate> {
  return codec<string | Date, z.ZodDate>('date', {
    input: [z.string(), z.date()],
    output: z.date(),
    examples: ['2024-03-04', '2025-11-30'],
    decode: (value) => {
      const text =
        typeof value === 'string' ? value.trim() : isoText(value).replace('T00:00:00.000Z', '');
      return text.length === 10 ? parseIsoDate(text) : undefined;
    },
    encode: (value) => value.toISOString().slice(0, 10),
  });
}

/** A moment, `2024-03-04T09:30:00+01:00`, as a Date. With no offset it is in UTC. */
export function datetime(): Field<string | Date, z.ZodDate> {
  return codec<string | Date, z.ZodDate>('datetime', {
    input: [z.string(), z.date()],
    output: z.date(),
    examples: ['2024-03-04T09:30:00Z', '2025-11-30T18:00:00Z'],
    decode: (value) => parseIsoDate(isoText(value)),
    encode: (value) => value.toISOString().replace('.000', ''),
  });
}

/** A time of day, `9:30` or `09:30:15`, as the text `HH:MM:SS`, with any fraction of a second. */
export function time(): Field<string | Date, z.ZodString> {
  return codec<string | Date, z.ZodString>('time', {
    input: [z.string(), z.date()],
    output: z.string(),
    examples: ['09:30', '18:00'],
    decode: (value) => parseTime(isoText(value)),
    encode: (text) => text,
  });
}

/** A Unix time in seconds, as a Date. */
export function timestamp(): Field<number | string | Date, z.ZodDate> {
  return codec<number | string | Date, z.ZodDate>('timestamp', {
    input: [z.number(), z.string(), z.date()],
    output: z.date(),
    examples: [1709544600, 1764525600],
    decode: (value) => {
      if (value instanceof Date) return new Date(value.getTime());
      const moment = new Date(
        /^-?\d+(?:\.\d+)?$/.test(String(value)) ? Math.round(Number(value) * 1000) : Number.NaN,
      );
      // A number of milliseconds, taken for seconds, lands past this.
      return moment.getUTCFullYear() <= 9999 ? moment : undefined;
    },
    encode: (value) => value.getTime() / 1000,
  });
}

/** A regular expression: its source, or `/source/flags`. */
export function regex(): Field<string | RegExp, z.ZodCustom<RegExp, RegExp>> {
  return codec<string | RegExp, z.ZodCustom<RegExp, RegExp>>('regex', {
    input: [z.string(), z.instanceof(RegExp)],
    output: z.instanceof(RegExp),
    examples: ['^a+$', '/^b/i'],
    decode: (value) => {
      const [, source = value, flags] =
        (typeof value === 'string' && /^\/(.+)\/([dgimsuvy]*)$/s.exec(value)) || [];
      try {
        return new RegExp(source, flags);
      } catch {
        return undefined;
      }
    },
    encode: (value) => (value.flags ? String(value) : value.source),
  });
}

/** A list in the file, and a Set in memory. */
export function set<Item extends z.core.SomeType & ZodSchema>(
  item: Item,
): z.ZodCodec<z.ZodArray<Item>, z.ZodCustom<Set<z.output<Item>>, Set<z.output<Item>>>> {
  const output = z.custom<Set<z.output<Item>>>((value) => value instanceof Set, 'expected a Set');
  return markField(
    makeCodec(z.array(item), output, {
      decode: (items) => new Set(items),
      encode: (items) => [...items],
    }),
    { kind: 'set' },
  );
}

/** A decimal number as its exact text: `19.90` stays `"19.90"`. */
export function decimal(): Field<string | number, z.ZodString> {
  return codec<string | number, z.ZodString>('decimal', {
    input: [z.string(), z.number()],
    output: z.string(),
    examples: ['19.90', '0.25'],
    decode: (value) =>
      /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.exec(String(value).trim())?.[0],
    encode: (text) => text,
  });
}

/** A string that dcfg never prints. A new file whose schema has one is for its owner alone. */
export function secret(): z.ZodString {
  return markField(z.string(), { kind: 'secret' });
}

/**
 * All the field types under one name.
 *
 * @example
 * z.object({ timeout: field.duration().default(30_000), dataDir: field.path().default('data') })
 */
export const field = {
  path,
  duration,
  bytes,
  date,
  datetime,
  time,
  timestamp,
  regex,
  set,
  decimal,
  secret,
};
