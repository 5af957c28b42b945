import type { Mapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import type { KeyPath } from '../base/key-path.js';
import lazy from './lazy.cjs';
import type { Built, Schema } from './schema.js';
import { withSecrets } from './secret-paths.js';
import { ANYTHING, type Shape } from './shape.js';
import { isZodSchema } from './zod/zod.js';
import { shapeOfZod } from './zod/zod-shape.js';

/** The options that say what a config holds. */
export interface SchemaOptions {
  schema?: Schema | undefined;
  inputSchema?: object | undefined;
  secrets?: readonly KeyPath[] | undefined;
}

function buildAfresh({ schema, inputSchema, secrets }: SchemaOptions): Built {
  if (inputSchema !== undefined && (!schema || isZodSchema(schema))) {
    const why = schema ? 'a zod 4 schema has its own shape' : 'it validates nothing by itself';
    throw new ConfigError('DEFINITION', `the option inputSchema is for a Standard Schema: ${why}`);
  }
  const built =
    !schema || isZodSchema(schema)
      ? { shape: schema ? shapeOfZod(schema) : ANYTHING, shapeless: undefined }
      : lazy.standardSchema().buildStandard(schema, inputSchema);
  return secrets?.length ? { ...built, shape: withSecrets(built.shape, secrets) } : built;
}

/** The shape of a schema of any library. */
export function shapeOf(schema: Schema): Shape {
  return isZodSchema(schema) ? shapeOfZod(schema) : buildShape({ schema }).shape;
}

const latest = new WeakMap<object, Built & { inputSchema: unknown; secrets: string | undefined }>();

/** The shape for some options. With no schema, it takes anything. */
export function buildShape(options: SchemaOptions): Built {
  const { schema = ANYTHING, inputSchema } = options;
  const secrets = JSON.stringify(options.secrets);
  const known = latest.get(schema);
  if (known && known.inputSchema === inputSchema && known.secrets === secrets) return known;
  const built = { ...buildAfresh(options), inputSchema, secrets };
  latest.set(schema, built);
  return built;
}

const wrapped = new WeakMap<Mapping, Schema>();

/** A JSON Schema as a schema that has its shape and checks nothing more. */
export function schemaOfJson(json: Mapping): Schema {
  const validate = (value: unknown): { value: unknown } => ({ value });
  const schema = wrapped.get(json) ?? {
    '~standard': { version: 1, vendor: 'dcfg', validate, jsonSchema: { input: () => json } },
  };
  wrapped.set(json, schema);
  return schema;
}
