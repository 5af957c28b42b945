import { isContainer, isMapping, type Mapping, mapValues } from '../../base/data.js';
import type { Shape } from '../../schema/shape.js';

const UNSAID = 'x-unsaid-bounds';

/** The keywords whose values are data, and no schemas. */
const DATA = /^(?:default|examples|const|enum)$/;

/** Whether a snapshot has left out the bounds of a number. */
export function hasUnsaidBounds({ meta }: Shape): boolean {
  return UNSAID in meta;
}

function enumKeysOf({ propertyNames }: Mapping): unknown[] | undefined {
  if (!isMapping(propertyNames)) return undefined;
  return 'const' in propertyNames
    ? [propertyNames.const]
    : (propertyNames.enum as unknown[] | undefined);
}

/** Whether a schema is a record with a key for each member of an enum, or a section that has one. */
function holdsEnumRecord(json: unknown): boolean {
  if (!isMapping(json) || 'default' in json) return false;
  return (
    enumKeysOf(json) !== undefined || Object.values(json.properties ?? {}).some(holdsEnumRecord)
  );
}

function complete(json: Mapping): Mapping {
  const { type, properties, propertyNames } = json;
  const holders = Object.entries(properties ?? {}).filter(([, each]) => holdsEnumRecord(each));
  const needed = enumKeysOf(json)?.map(String) ?? holders.map(([key]) => key);
  const isBigint = type === 'integer' && !Object.keys(json).some((name) => name.endsWith('imum'));
  const isSet = type === 'array' && !('items' in json || 'prefixItems' in json);
  const hasNumberKeys =
    isMapping(propertyNames) && /^(?:number|integer)$/.test(String(propertyNames.type));
  const digits =
    (propertyNames as Mapping | undefined)?.type === 'integer'
      ? '^-?\\d+$'
      : '^-?\\d+(?:\\.\\d+)?$';
  return {
    ...json,
    ...(needed.length > 0 && { required: [...((json.required ?? []) as unknown[]), ...needed] }),
    ...(isBigint && { [UNSAID]: true }),
    ...(isSet && { maxItems: 0 }),
    ...(hasNumberKeys && { propertyNames: { type: 'string', pattern: digits } }),
  };
}

/**
 * A snapshot that dcfg 0.1 wrote, with what it left unsaid filled in. It holds zod's own JSON Schema, which
 * does not tell whether a record needs each key of its enum, what a set holds, or a bigint's bounds.
 * The strictest reading is taken, since no schema can then seem to have grown stricter.
 */
export function completeOldSnapshot(json: unknown, isSchema = true): unknown {
  if (!isContainer(json)) return json;
  const inner = mapValues(json, (value, key) =>
    isSchema && DATA.test(String(key))
      ? value
      : completeOldSnapshot(value, !(isSchema && (key === 'properties' || key === '$defs'))),
  );
  return isSchema && isMapping(inner) ? complete(inner) : inner;
}
