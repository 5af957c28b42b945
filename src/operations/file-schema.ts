import type { Mapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import { spellingFor } from '../changes/spell.js';
import type { Definition } from '../pipeline/definition.js';
import { type JsonSchemaTarget, jsonSchemaOf } from './json-schema.js';

/** The JSON Schema of a definition's file. */
export function fileSchema(
  definition: Definition,
  target = 'draft-2020-12',
  canonical = false,
): Mapping {
  const draft = `draft-${target.replace(/^draft-?/, '').padStart(2, '0')}`;
  if (!/^draft-(?:2020-12|07|04)$/.test(draft)) {
    throw new ConfigError(
      'DEFINITION',
      `unknown JSON Schema target "${target}". Use draft-2020-12, draft-07 or draft-04`,
    );
  }
  const { shape, unknownKeys, reserved, root, latest, versionKey } = definition;
  const traits = {
    unknownKeys,
    reserved,
    root,
    canonical,
    spelling: spellingFor(definition),
    versionKey: latest > 0 ? versionKey : undefined,
  };
  return jsonSchemaOf(shape, traits, draft as JsonSchemaTarget);
}
