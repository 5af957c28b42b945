import type { ZodSchema } from './schema.js';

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
export function markField<S extends ZodSchema>(schema: S, mark: FieldMark): S {
  Object.assign((schema._zod as unknown as { def: object }).def, { dcfgField: mark });
  return schema;
}
