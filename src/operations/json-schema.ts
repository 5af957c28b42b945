import { toJSONSchema } from 'zod/v4/core';
import { isMapping, type Mapping, setOwn, toJson } from '../base/data.js';
import { formatPath, parsePath } from '../base/key-path.js';
import { keyInFile, type Spelling, spell } from '../changes/spell.js';
import { aliasesIn } from '../layers/aliases.js';
import type { Rules } from '../layers/prepare.js';
import { isRequired } from '../schema/accepts.js';
import { defaultInput } from '../schema/defaults.js';
import { type Shape, shapeOf } from '../schema/shape.js';
import type { Zod } from '../schema/zod.js';

/** The versions of JSON Schema that dcfg writes. */
export type JsonSchemaTarget = 'draft-2020-12' | 'draft-07' | 'draft-04';

/** What a schema's file is like besides its keys. */
export interface FileTraits extends Pick<Rules, 'unknownKeys' | 'reserved' | 'root'> {
  spelling: Spelling;
  /** The version key, if there are steps. */
  versionKey: string | undefined;
  /** For a snapshot: aliases are a note on their key, and no key counts as set from elsewhere. */
  canonical: boolean;
}

/** Whether a file must have a key: it is required, or is a section that holds a required key. */
function mustBeSet(shape: Shape, canonical: boolean, open: readonly Zod[] = []): boolean {
  if (!canonical && (shape.meta.aliases?.length || shape.meta.env !== undefined)) return false;
  if (isRequired(shape)) return true;
  return (
    !shape.optional &&
    !open.includes(shape.core) &&
    [...shape.fields.values()].some((field) => mustBeSet(field, canonical, [...open, shape.core]))
  );
}

function describeObject(shape: Shape, json: Mapping, traits: FileTraits, isPart: boolean): void {
  const [old, properties] = [json.properties as Mapping, {} as Mapping];
  for (const key of shape.fields.keys())
    setOwn(properties, keyInFile(shape, key, traits.spelling), old[key]);
  if (traits.unknownKeys === 'error' && !shape.rest && !isPart) json.additionalProperties = false;
  for (const { name, target } of traits.canonical ? [] : aliasesIn(shape)) {
    const isOwn = name.length === 1 && target.length === 1;
    if (
      !Object.hasOwn(properties, name[0] as string) &&
      (isOwn || json.additionalProperties === false)
    ) {
      setOwn(properties, name[0] as string, isOwn ? old[target[0] as string] : {});
    }
  }
  const required = [...shape.fields]
    .filter(([, field]) => mustBeSet(field, traits.canonical))
    .map(([key]) => keyInFile(shape, key, traits.spelling));
  json.properties = properties;
  json.required = required.length > 0 ? required : undefined;
}

function allowReserved(json: unknown, traits: FileTraits): void {
  if (!isMapping(json)) return;
  const { reserved, versionKey } = traits;
  for (const branch of [json.anyOf, json.oneOf, json.allOf].flat()) allowReserved(branch, traits);
  if (json.type !== 'object') return;
  const version = {
    type: 'integer',
    minimum: 0,
    description: 'The version of this file. Migrations update it.',
  };
  const own = Object.fromEntries(
    reserved.map((key) => [key, key === '$schema' ? { type: 'string' } : version]),
  );
  json.properties = { ...own, ...(json.properties as Mapping) };
  const required = (json.required as string[] | undefined)?.filter((key) => key !== versionKey);
  json.required = required?.length ? required : undefined;
}

/** The JSON Schema of a file as its author types it. */
export function jsonSchemaOf(root: Shape, traits: FileTraits, target: JsonSchemaTarget): Mapping {
  const override = ({ zodSchema, jsonSchema: json, path }: Zod): void => {
    const shape = shapeOf(zodSchema);
    const { type } = zodSchema._zod.def;
    for (const key of ['aliases', 'env', 'root', 'secret']) delete json[key];
    if (traits.canonical)
      json['x-aliases'] = shape.meta.aliases?.map((alias) => formatPath(parsePath(alias)));
    if (traits.canonical && !/set|secret/.test(shape.field?.kind ?? 'set'))
      json['x-field'] = shape.field?.kind;
    if (type === 'object' && json.properties)
      describeObject(shape, json, traits, path.at(-2) === 'allOf');
    if (type === 'bigint') json.type = 'integer';
    if (type === 'date') json.type = 'string';
    if (type === 'set') json.type = 'array';
    if (shape.fallback)
      json.default = shape.isSecret
        ? undefined
        : toJson(spell(shape, defaultInput(shape), traits.root, traits.spelling));
    if (target !== 'draft-04') json.writeOnly = shape.isSecret || undefined;
    else for (const key of ['examples', 'deprecated', 'readOnly']) delete json[key];
  };
  const json: Mapping = JSON.parse(
    JSON.stringify(
      toJSONSchema(root.schema, { target, io: 'input', unrepresentable: 'any', override }),
    ),
  );
  allowReserved(json, traits);
  return JSON.parse(JSON.stringify(json));
}
