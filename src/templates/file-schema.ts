import type { Mapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import { confirmShaped, type Definition } from '../definition/definition.js';
import type { Shape } from '../schema/shape.js';
import { spellingFor } from '../write/spell.js';
import { jsonSchemaOf, TARGETS } from './json-schema.js';

/** The JSON Schema of a definition's file. A `canonical` one is for a snapshot. */
export function fileSchema(
  definition: Definition,
  target = 'draft-2020-12',
  canonical = false,
): Mapping {
  const draft = `draft-${target.replace(/^draft-?/, '').padStart(2, '0')}`;
  if (!Object.hasOwn(TARGETS, draft)) {
    throw new ConfigError(
      'DEFINITION',
      `unknown JSON Schema target "${target}". Use draft-2020-12, draft-07 or draft-04`,
    );
  }
  confirmShaped(definition, canonical ? 'a snapshot' : 'a JSON Schema of the file');
  const { shape, unknownKeys, reserved, root, latest, versionKey, options } = definition;
  const { baseFiles, overrideFiles, scopes, extendsKey, includeKey } = options;
  const hasOtherFiles =
    Boolean(extendsKey ?? includeKey) ||
    [baseFiles, overrideFiles, scopes].some((files) => Object.keys(files ?? {}).length > 0);
  const isSetElsewhere = ({ meta, isSecret }: Shape): boolean =>
    hasOtherFiles ||
    Boolean(meta.aliases?.length || meta.env !== undefined || (isSecret && options.envPrefix));
  return jsonSchemaOf(shape, {
    target: draft as keyof typeof TARGETS,
    unknownKeys: canonical ? 'warn' : unknownKeys,
    reserved: canonical ? [] : reserved,
    root,
    canonical,
    spelling: spellingFor(definition),
    versionKey: latest > 0 ? versionKey : undefined,
    extendsKey,
    includeKey: canonical || includeKey?.startsWith('!') ? undefined : includeKey,
    hasBareSections: !canonical && definition.file.format.name === 'yaml',
    isSetElsewhere: canonical ? () => false : isSetElsewhere,
  });
}
