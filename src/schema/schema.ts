import type { Shape } from './shape.js';

/** A zod 4 schema, from `zod` or `zod/mini`, whose output is `T`. */
export interface ZodSchema<T = unknown> {
  readonly _zod: { readonly output: T };
}

/** What a Standard Schema makes of a value. */
export interface StandardResult<T> {
  readonly value?: T | undefined;
  readonly issues?:
    | readonly {
        readonly message: string;
        readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
      }[]
    | undefined;
}

type JsonSchemaMaker = (options: {
  readonly target: string;
  readonly libraryOptions?: Record<string, unknown> | undefined;
}) => unknown;

/** A schema of any library that follows https://standardschema.dev, whose output is `T`. */
export interface StandardSchema<T = unknown> {
  readonly '~standard': {
    readonly version: number;
    readonly vendor: string;
    readonly validate: (value: unknown) => StandardResult<T> | Promise<StandardResult<T>>;
    readonly types?: { readonly output: T } | undefined;
    readonly jsonSchema?:
      | { readonly input: JsonSchemaMaker; readonly output?: JsonSchemaMaker }
      | undefined;
  };
}

/** A function that ajv has compiled, which finds a value to be a `T`. */
export interface AjvValidator<T = unknown> {
  (data: unknown): data is T;
  readonly schema: unknown;
  readonly errors?: unknown;
}

/** A zod 4 schema, any Standard Schema or a validator of ajv, whose output is `T`. */
export type Schema<T = unknown> = ZodSchema<T> | StandardSchema<T> | AjvValidator<T>;

/** The shape of a schema. */
export interface Built {
  shape: Shape;
  /** What keeps the schema's keys from being known, if its shape takes anything for that reason. */
  shapeless: string | undefined;
}

/** Whether a value is a function that ajv has compiled. */
export function isAjvValidator(value: unknown): value is AjvValidator {
  return (
    typeof value === 'function' && 'schema' in value && 'errors' in value && !('~standard' in value)
  );
}

/** Whether a value is a schema. One of ArkType is a function. */
export function isSchema(value: unknown): value is Schema {
  const standard = (value as Partial<StandardSchema> | null | undefined)?.['~standard'];
  return typeof standard?.validate === 'function' || isAjvValidator(value);
}
