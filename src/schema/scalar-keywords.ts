import type { Mapping } from '../base/data.js';
import { toJson } from '../base/json.js';
import { mergeOf } from './notes.js';
import type { Bounds, Shape } from './shape.js';

/** Which JSON Schema is being written. */
export interface Dialect {
  target: 'draft-2020-12' | 'draft-07' | 'draft-04';
  /** For a snapshot, which only dcfg reads: it has every bound, and no key counts as set from elsewhere. */
  canonical: boolean;
}

/** The formats that zod has and JSON Schema does not. A strict validator refuses to compile them. */
const PRIVATE_FORMAT = /_with$|^(?:includes|lowercase|uppercase)$/;

/** Whether a validator, which compiles a pattern with the `u` flag alone, would read it as the schema does. */
function isPortable({ source, flags }: RegExp): boolean {
  try {
    return !/[ims]/.test(flags) && Boolean(new RegExp(source, 'u'));
  } catch {
    return false;
  }
}

function textKeywords(bounds: Bounds, { canonical }: Dialect): Mapping {
  const { minLength, maxLength, format = '', patterns = [] } = bounds;
  const each = patterns
    .filter((pattern) => canonical || isPortable(pattern))
    .map(({ source, flags }) => ({
      pattern: source,
      ...(/[ims]/.test(flags) && { 'x-flags': flags.replace(/[^ims]/g, '') }),
    }));
  return {
    type: 'string',
    minLength,
    maxLength,
    format: format && (canonical || !PRIVATE_FORMAT.test(format)) ? format : undefined,
    contentEncoding: format.startsWith('base64') ? format : undefined,
    ...(each.length > 1 ? { allOf: each } : each[0]),
  };
}

function numberKeywords(kind: Shape['kind'], bounds: Bounds, { target }: Dialect): Mapping {
  const type = bounds.integer || kind === 'bigint' ? 'integer' : 'number';
  const json: Mapping = { type, multipleOf: bounds.multipleOf || undefined };
  for (const [name, open, sign] of [
    ['minimum', 'exclusiveMinimum', -1],
    ['maximum', 'exclusiveMaximum', 1],
  ] as const) {
    const bound =
      bounds[open] ?? bounds[name] ?? (bounds.integer && sign * Number.MAX_SAFE_INTEGER);
    if (!Number.isFinite(bound)) continue;
    if (bounds[open] === undefined) json[name] = bound;
    else
      Object.assign(
        json,
        target === 'draft-04' ? { [name]: bound, [open]: true } : { [open]: bound },
      );
  }
  return json;
}

function choiceKeywords(choices: readonly unknown[], { target }: Dialect): Mapping {
  const values = [...new Set(choices.filter((value) => value !== undefined).map(toJson))];
  const types = [...new Set(values.map((value) => (value === null ? 'null' : typeof value)))];
  const type = types.length === 1 ? types[0] : undefined;
  if (values.length === 0) return { not: {} };
  if (type === 'null') return { type };
  return values.length === 1 && target !== 'draft-04'
    ? { type, const: values[0] }
    : { type, enum: values };
}

/** The type and bounds of a scalar or a list, as keywords of JSON Schema. */
export function valueKeywords(shape: Shape, dialect: Dialect): Mapping {
  const { kind } = shape;
  const bounds = shape.bounds.rewritten && !dialect.canonical ? {} : shape.bounds;
  switch (kind) {
    case 'string':
      return textKeywords(bounds, dialect);
    case 'number':
    case 'bigint':
      return numberKeywords(kind, bounds, dialect);
    case 'choice':
      return choiceKeywords(shape.values, dialect);
    case 'list': {
      const { minItems, maxItems } = bounds;
      // Repeats make a set's list longer, and lower layers add to a list that joins them.
      const isLoose = !dialect.canonical && (shape.isSet || mergeOf(shape) !== undefined);
      const sizes = Object.entries({ minItems, maxItems }).filter(([, size]) => size !== undefined);
      return { type: 'array', ...(!isLoose && Object.fromEntries(sizes)) };
    }
    case 'any':
      return shape.nullable || shape.field ? {} : { not: {} };
    default:
      return { type: kind === 'date' ? 'string' : kind };
  }
}

/** What the keys of a record may be. A key is text, whatever the schema makes of it. */
export function keyKeywords(keys: Shape, dialect: Dialect): Mapping {
  if (keys.kind === 'union')
    return { anyOf: keys.options.map((each) => keyKeywords(each, dialect)) };
  if (keys.kind === 'choice') return choiceKeywords(keys.values.map(String), dialect);
  if (keys.kind === 'string' && !keys.opaque) return valueKeywords(keys, dialect);
  const isNumber = keys.kind === 'number' && !keys.opaque && !keys.lenient;
  const digits = keys.bounds.integer ? '^-?\\d+$' : '^-?\\d+(?:\\.\\d+)?$';
  return { type: 'string', pattern: isNumber ? digits : undefined };
}
