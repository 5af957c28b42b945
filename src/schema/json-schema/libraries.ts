// What dcfg knows of single libraries: how to run ajv, and what the converters of valibot and ArkType leave out.

import { describeValue, getOwn, isMapping, type Mapping } from '../../base/data.js';
import type { Key } from '../../base/key-path.js';
import { listOf } from '../../base/text.js';
import type { AjvValidator, StandardResult, StandardSchema } from '../schema.js';
import { listAt } from './keywords.js';
import { keysOfPointer } from './references.js';

interface AjvError {
  keyword: string;
  instancePath: string;
  params: Mapping;
  message?: string;
}

type StandardIssue = NonNullable<StandardResult<unknown>['issues']>[number];

function issueOfAjv(
  { keyword, instancePath, params, message }: AjvError,
  data: unknown,
): StandardIssue {
  const path: Key[] = [];
  let at = data;
  for (const key of keysOfPointer(instancePath)) {
    path.push(Array.isArray(at) ? Number(key) : key);
    at = getOwn(at, key);
  }
  // ajv names the mapping, and the line to show is that of the key.
  const unknown = params.additionalProperty ?? params.unevaluatedProperty;
  const key = unknown ?? params.missingProperty ?? params.propertyName;
  if (typeof key === 'string') path.push(key);
  if (unknown !== undefined) return { path, message: `unknown key ${describeValue(unknown)}` };
  const choices = keyword === 'const' ? [params.allowedValue] : listAt(params, 'allowedValues');
  if (choices.length === 0) return { path, message: message ?? `does not pass "${keyword}"` };
  return { path, message: `must be ${listOf(choices.map(describeValue), 'or')}` };
}

/** A function that ajv has compiled, as a Standard Schema. */
export function standardOfAjv(isValid: AjvValidator): StandardSchema {
  const validate = (value: unknown): StandardResult<unknown> | Promise<StandardResult<unknown>> => {
    // The error of an `if` only says that the errors before it are those of its `then`.
    const refusal = (errors: unknown): StandardResult<unknown> => {
      const telling = (errors as AjvError[]).filter(
        ({ keyword }, i) => keyword !== 'if' || i === 0,
      );
      return { issues: telling.map((error) => issueOfAjv(error, value)) };
    };
    const result: unknown = isValid(value);
    if (!(result instanceof Promise)) return result ? { value } : refusal(isValid.errors);
    return result.then(
      () => ({ value }),
      (error) => (Array.isArray(error?.errors) ? refusal(error.errors) : Promise.reject(error)),
    );
  };
  return { '~standard': { version: 1, vendor: 'ajv', validate } };
}

const DATE = { type: 'string', 'x-type': 'date' };
const BIGINT = { type: 'integer', 'x-type': 'bigint' };

const VALIBOT_TYPES: Record<string, Mapping> = {
  date: DATE,
  bigint: BIGINT,
  set: { type: 'array', 'x-type': 'set' },
  loose_object: { additionalProperties: true },
};

/** The schemas and actions of a valibot pipe, with those of the pipes in it. */
function pipeOf(schema: unknown): unknown[] {
  const pipe = getOwn(schema, 'pipe');
  return Array.isArray(pipe) ? pipe.flatMap(pipeOf) : [schema];
}

/** Whether a valibot schema or action has the mark of a secret, however deep. */
function marksSecret(part: unknown, seen = new Set<unknown>()): boolean {
  if (typeof part !== 'object' || part === null || seen.has(part)) return false;
  seen.add(part);
  const metadata = getOwn(part, 'metadata');
  if (getOwn(metadata, 'secret') === true || getOwn(metadata, 'writeOnly') === true) return true;
  return Object.values(part).some((inner) => marksSecret(inner, seen));
}

/** The converter stops at a pipe's first transform or second schema, and so misses the metadata after that. */
function restoreMetadata(schema: unknown, json: unknown): void {
  if (!isMapping(json)) return;
  for (const item of pipeOf(schema).slice(1)) {
    const { kind, metadata, description } = item as Mapping;
    if (kind === 'metadata') Object.assign(json, description ? { description } : metadata);
    // Which part of the input becomes a secret in a later schema cannot be known, so all of it counts as one.
    else if (kind === 'schema' && marksSecret(item)) json.secret = true;
  }
}

/** The converter shows no pipe to `overrideSchema`, so each schema mends those of its parts. */
function mendValibot({
  valibotSchema: schema,
  jsonSchema: json,
}: Record<string, Mapping>): Mapping {
  const { type, entries, wrapped, item, value, rest, getter } = schema as Mapping;
  const own = json as Mapping;
  for (const [key, entry] of Object.entries(entries ?? {}))
    restoreMetadata(entry, getOwn(own.properties, key));
  const listed = ['anyOf', 'oneOf', 'allOf', 'prefixItems', 'items'].map((name) =>
    listAt(own, name),
  );
  const parts = [...listAt(schema, 'options'), ...listAt(schema, 'items')];
  for (const [index, part] of parts.entries()) restoreMetadata(part, listed.flat()[index]);
  restoreMetadata(
    item ?? value ?? rest,
    own.additionalProperties ?? own.additionalItems ?? own.items,
  );
  restoreMetadata(type === 'lazy' ? (getter as (input?: unknown) => unknown)() : wrapped, own);
  return { ...own, ...VALIBOT_TYPES[String(type)] };
}

/** What makes a library's converter pass over custom checks, and name the types that JSON Schema lacks. */
export const CONVERTER_OPTIONS: Record<string, Mapping> = {
  valibot: {
    errorMode: 'ignore',
    overrideSchema: mendValibot,
    overrideAction: ({ valibotAction }: { valibotAction: { type: string } }) =>
      /transform|^parse_|^to_(?:number|string|date|bigint|boolean)/.test(valibotAction.type)
        ? {}
        : undefined,
  },
  arktype: {
    fallback: ({ code, base, domain }: { code: string; base: Mapping; domain?: string }) => {
      if (code === 'date') return { ...base, ...DATE };
      return domain === 'bigint' ? { ...base, ...BIGINT } : base;
    },
  },
};
