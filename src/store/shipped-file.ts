import { schemaOfJson } from '../schema/build.js';
// The shipped file is the commented default file that an app gives as `templateFile`. It is no layer.

import { entriesOf, isMapping, type Mapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import type { Definition } from '../definition/definition.js';
import { loadFile } from '../file/load.js';
import { resolvePath } from '../file/places.js';
import { formatOfFile } from '../formats/built-in.js';
import { readText } from '../formats/read-text.js';
import { Document } from '../layers/document.js';
import { buildShape } from '../schema/build.js';
import { takesAnything } from '../schema/navigate.js';
import type { Shape } from '../schema/shape.js';

/** A definition's shipped file, if it has one. Its format is that of its extension, or else the config's. */
export function openShipped(definition: Definition): Document | undefined {
  const { options, limits, tags, env } = definition;
  if (options.templateFile === undefined) return undefined;
  const file = resolvePath(options.templateFile);
  const stored = loadFile(file, limits.size);
  const refuse = (why: string): ConfigError =>
    new ConfigError('DEFINITION', `the option templateFile names this file, ${why}`, { file });
  if (!stored) throw refuse('which does not exist');
  const format = formatOfFile(file, definition.file.format);
  try {
    const reading = readText(stored.text, format, { limits, tags, env, file });
    const shipped = new Document(file, format, stored, reading);
    if (isMapping(shipped.data)) return shipped;
  } catch (cause) {
    // An app may answer a PARSE error by resetting its user's file, which is not at fault.
    if (!(cause instanceof ConfigError)) throw cause;
    throw new ConfigError('DEFINITION', `in templateFile: ${cause.reason}`, { ...cause, cause });
  }
  throw refuse('whose top level is no mapping');
}

/** Whether the shipped file is all that tells a config's keys, because the schema takes anything. */
export function isKeyedByShipped({ options, shape }: Definition): boolean {
  const isBare = shape.fields.size === 0 && shape.rest !== undefined && takesAnything(shape.rest);
  return options.templateFile !== undefined && (takesAnything(shape) || isBare);
}

/** The JSON Schema of all values of the same type, with the same keys and any others. */
function typeOf(value: unknown): Mapping {
  if (Array.isArray(value)) {
    const [first] = value;
    const isUniform = value.every((item) => typeof item === typeof first);
    return { type: 'array', items: isUniform && typeof first !== 'object' ? typeOf(first) : {} };
  }
  if (isMapping(value)) {
    const properties = Object.fromEntries(
      entriesOf(value).map(([key, each]) => [key, typeOf(each)]),
    );
    return { type: 'object', properties, additionalProperties: true };
  }
  return /^(?:string|number|boolean)$/.test(typeof value) ? { type: typeof value } : {};
}

/** The keys and types of a shipped file. */
export function shapeOfShipped({ data }: Document): Shape {
  return buildShape({ schema: schemaOfJson(typeOf(data)) }).shape;
}
