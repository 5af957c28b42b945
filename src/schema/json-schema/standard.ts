import { clone, getOwn, isMapping } from '../../base/data.js';
import { messageOf } from '../../base/errors.js';
import type { Key } from '../../base/key-path.js';
import {
  type AjvValidator,
  type Built,
  isAjvValidator,
  type StandardResult,
  type StandardSchema,
} from '../schema.js';
import { Shape } from '../shape.js';
import { failure, isAsyncRefusal, type Parsed, thrownBy, type Validator } from '../validate.js';
import { approximateShape } from './json-shape.js';
import { CONVERTER_OPTIONS, standardOfAjv } from './libraries.js';

function parsedFrom(result: StandardResult<unknown>): Parsed {
  if (!result.issues) return { success: true, data: result.value };
  const keyOf = (segment: unknown): Key => {
    const key = typeof segment === 'object' ? (segment as { key: unknown }).key : segment;
    return typeof key === 'number' ? key : String(key ?? '');
  };
  // ArkType's lists are subclasses of Array, which `map` would keep.
  return failure(() =>
    Array.from(result.issues ?? [], ({ message, path = [] }) => ({
      path: Array.from(path, keyOf),
      code: 'foreign',
      message,
    })),
  );
}

/** Each run gets a copy, since a validator may fill defaults into its input or hand that back. */
function validatorOf(schema: StandardSchema): Validator {
  const run = (input: unknown) => schema['~standard'].validate(clone(input));
  return {
    parse(input) {
      try {
        const result = run(input);
        if (!('then' in result)) return parsedFrom(result);
        result.then(undefined, () => {});
        // zod 3 turns async as soon as a check throws, and only its own method says what was thrown.
        (schema as { safeParse?(input: unknown): unknown }).safeParse?.(clone(input));
        return undefined;
      } catch (error) {
        return isAsyncRefusal(error) ? undefined : thrownBy(error);
      }
    },
    async parseAsync(input) {
      try {
        return parsedFrom(await run(input));
      } catch (error) {
        return thrownBy(error);
      }
    },
  };
}

/** Marks the parts of an input's JSON Schema that come out as another type. */
function markConversions(input: unknown, output: unknown): void {
  if (!isMapping(input) || !isMapping(output)) return;
  if (typeof input.type === 'string' && input.type !== output.type) {
    input['x-one-way'] = true;
    return;
  }
  for (const name of ['items', 'additionalProperties']) markConversions(input[name], output[name]);
  for (const name of ['properties', 'prefixItems', '$defs', 'definitions'])
    for (const [key, part] of Object.entries(input[name] ?? {}))
      markConversions(part, getOwn(output[name], key));
}

/** The JSON Schema of what a schema takes. It throws what the converter throws. */
function inputSchemaOf({ '~standard': { vendor, jsonSchema } }: StandardSchema): unknown {
  const convert = (side: 'input' | 'output', target: string): unknown =>
    clone(jsonSchema?.[side]?.({ target, libraryOptions: CONVERTER_OPTIONS[vendor] }));
  let [target, input]: [string, unknown] = ['draft-2020-12', undefined];
  try {
    input = convert('input', target);
  } catch {
    target = 'draft-07';
    input = convert('input', target);
  }
  try {
    markConversions(input, convert('output', target));
  } catch {
    // Reading a write back still finds the values that a conversion changes.
  }
  return input;
}

/** The shape of a Standard Schema: from `inputSchema` if there is one, or else from its own JSON Schema. */
export function buildStandard(schema: StandardSchema | AjvValidator, inputSchema: unknown): Built {
  if (isAjvValidator(schema))
    return buildStandard(standardOfAjv(schema), inputSchema ?? schema.schema);
  let [json, shapeless] = [inputSchema, 'has no JSON Schema'];
  try {
    json ??= inputSchemaOf(schema);
  } catch (error) {
    shapeless = `could not be converted to JSON Schema (${messageOf(error)})`;
  }
  const shape = json === undefined ? new Shape() : approximateShape(json);
  shape.validator = validatorOf(schema);
  // dcfg wraps a bare JSON Schema in a validator that refuses nothing, and then the shape is all that there is.
  shape.isApproximate = json !== undefined && schema['~standard'].vendor !== 'dcfg';
  return { shape, shapeless: json === undefined ? shapeless : undefined };
}
