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

type Converter = (options: {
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
    readonly jsonSchema?: { readonly input: Converter; readonly output?: Converter } | undefined;
  };
}

/** A zod 4 schema or any Standard Schema, whose output is `T`. */
export type Schema<T = unknown> = ZodSchema<T> | StandardSchema<T>;

/** Whether a value is a schema. One of ArkType is a function. */
export function isSchema(value: unknown): value is Schema {
  const standard = (value as Partial<StandardSchema> | null | undefined)?.['~standard'];
  return typeof standard?.validate === 'function';
}
