// What dcfg reads from zod's own objects. It never loads zod.

import { ConfigError } from '../../base/errors.js';
import type { ZodSchema } from '../schema.js';

/** A part of zod's own making: a schema, its definition, a check or an issue. */
// biome-ignore lint/suspicious/noExplicitAny: zod's internals
export type Zod = any;

const INNER_SCHEMAS: Record<string, readonly string[]> = {
  object: ['catchall'],
  record: ['valueType'],
  map: ['valueType'],
  set: ['valueType'],
  array: ['element'],
  tuple: ['items', 'rest'],
  union: ['options'],
  intersection: ['left', 'right'],
  pipe: ['in', 'out'],
  lazy: [],
};
const WRAPPED = ['innerType'];

/** Where a definition has the schemas that see its value or a part of that, besides a `shape` or a `getter`. */
export function innerNames(def: Zod): readonly string[] | undefined {
  return def.innerType ? WRAPPED : INNER_SCHEMAS[def.type];
}

/** Whether a value is a zod 4 schema. */
export function isZodSchema(value: unknown): value is ZodSchema {
  return (
    typeof (value as Zod)?._zod?.def?.type === 'string' &&
    typeof (value as Zod).safeParse === 'function'
  );
}

/** What `.meta()` and `.describe()` have said of a schema. */
export function metaOf(schema: Zod): Record<string, unknown> | undefined {
  const { major = 0, minor = 0, patch = 0 } = schema._zod.version ?? {};
  const keepsOwnRegistry = major === 4 && (minor === 0 || (minor === 1 && patch < 13));
  if (!keepsOwnRegistry) return (globalThis as Zod).__zod_globalRegistry?.get(schema);
  if (schema.meta) return schema.meta();
  throw new ConfigError(
    'DEFINITION',
    'this release of zod/mini hides which keys are secret. Use zod 4.1.13 or later, or import from zod/v4',
  );
}

/** The names of the notes in a schema. Going through zod's own objects spares making a shape for each of them. */
export function notesIn(
  schema: Zod,
  names = new Set<string>(),
  seen = new Set<Zod>(),
): Set<string> {
  const { def } = schema._zod;
  const meta = metaOf(schema);
  for (const name in meta) if (meta[name]) names.add(name);
  if (def.dcfgField?.kind === 'secret') names.add('secret');
  const inside = innerNames(def);
  if (!inside || seen.has(schema)) return names;
  seen.add(schema);
  if (def.type === 'lazy') notesIn(schema._zod.innerType, names, seen);
  if (def.type === 'object') for (const key in def.shape) notesIn(def.shape[key], names, seen);
  for (const name of inside) {
    const inner = def[name];
    if (Array.isArray(inner)) for (const each of inner) notesIn(each, names, seen);
    else if (inner) notesIn(inner, names, seen);
  }
  return names;
}
