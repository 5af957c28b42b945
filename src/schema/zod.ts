/** A zod 4 schema, from `zod` or `zod/mini`, whose output is `T`. */
export interface Schema<T = unknown> {
  readonly _zod: { readonly output: T };
}

/** A part of zod's own making: a schema, its definition, a check or an issue. */
// biome-ignore lint/suspicious/noExplicitAny: zod's internals
export type Zod = any;

/** What a parse gives. */
export type Parsed =
  { success: true; data: unknown } | { success: false; error: { issues: Zod[] } };

/** What `dcfg/fields` tells the rest of dcfg about a schema. */
export interface FieldMark {
  kind:
    | 'path'
    | 'duration'
    | 'bytes'
    | 'date'
    | 'datetime'
    | 'time'
    | 'timestamp'
    | 'regex'
    | 'set'
    | 'decimal'
    | 'secret';
  root?: string | URL | undefined;
  enforceInRoot?: boolean | undefined;
}

/** Marks a schema in its definition, which zod copies to each schema derived from it. */
export function markField<S extends Schema>(schema: S, mark: FieldMark): S {
  (schema as Zod)._zod.def.dcfgField = mark;
  return schema;
}

/** Whether a value is a zod 4 schema. */
export function isSchema(value: unknown): value is Schema {
  return (
    typeof (value as Zod)?._zod?.def?.type === 'string' &&
    typeof (value as Zod).safeParse === 'function'
  );
}

/** What `.meta()` and `.describe()` have said of a schema. */
export function metaOf(schema: Zod): Record<string, unknown> | undefined {
  return (globalThis as Zod).__zod_globalRegistry?.get(schema);
}

/** Whether zod refused to run an async check in a sync parse. */
export function isAsyncRefusal(error: unknown): boolean {
  return (
    error instanceof Error &&
    (error.constructor.name === '$ZodAsyncError' ||
      /Encountered Promise during synchronous/.test(error.message))
  );
}

/** A sync parse, or `undefined` if the schema has an async check. */
export function tryParse(schema: Zod, value: unknown, direction?: 'backward'): Parsed | undefined {
  try {
    return schema.safeParse(value, { jitless: true, direction });
  } catch (error) {
    if (isAsyncRefusal(error)) return undefined;
    throw error;
  }
}
