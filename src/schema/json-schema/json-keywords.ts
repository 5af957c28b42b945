import { getPath, isMapping, type Mapping } from '../../base/data.js';
import { ConfigError } from '../../base/errors.js';
import { LOWER, UPPER } from '../bounds.js';
import type { Bounds, Meta } from '../shape.js';

/** The keywords that say what a value is or holds. */
const FORM = new Set(
  `type enum const properties patternProperties additionalProperties unevaluatedProperties propertyNames items
  prefixItems additionalItems anyOf oneOf then else dependentSchemas dependencies x-type`.split(
    /\s+/,
  ),
);

/** The keywords that are no notes for a person or an editor. */
const MACHINERY = new Set([
  ...FORM,
  ...LOWER,
  ...UPPER,
  ...`allOf not if required dependentRequired unevaluatedItems contains minContains maxContains uniqueItems
  minProperties maxProperties multipleOf format pattern nullable default readOnly writeOnly definitions discriminator id
  x-aliases x-field x-flags x-one-way`.split(/\s+/),
]);

/** Whether a schema says what a value is or holds, and is not only notes or bounds. */
export function hasForm(keywords: Mapping): boolean {
  return Object.keys(keywords).some((name) => FORM.has(name));
}

function findNamed(json: unknown, reference: string): unknown {
  if (typeof json !== 'object' || json === null) return undefined;
  const { $id, id, $anchor, $dynamicAnchor } = json as Mapping;
  if ([$id, id, `#${$anchor ?? $dynamicAnchor}`].includes(reference)) return json;
  for (const child of Object.values(json)) {
    const found = findNamed(child, reference);
    if (found) return found;
  }
  return undefined;
}

/** What a `$ref` names. One into another document gives `true`, the schema that takes anything. */
function follow(root: unknown, reference: string): unknown {
  const [, name = '', pointer = ''] = /^(.*?)(?:#(\/.*)?)?$/s.exec(reference) ?? [];
  const document = name === '' ? root : findNamed(root, name);
  if (document === undefined) return true;
  const keys = pointer.split('/').slice(1);
  const unescaped = (key: string): string => key.replaceAll('~1', '/').replaceAll('~0', '~');
  const target =
    getPath(document, keys.map(unescaped)) ??
    getPath(
      document,
      keys.map((key) => unescaped(decodeURIComponent(key))),
    );
  if (target !== undefined) return target;
  throw new ConfigError(
    'DEFINITION',
    `the JSON Schema refers to "${reference}", which it does not have`,
  );
}

/** The list under a keyword. */
export function listAt(keywords: Mapping | undefined, name: string): unknown[] {
  const value = keywords?.[name];
  return Array.isArray(value) ? value : [];
}

/** The branches of a schema, if it is a union. */
export function alternativesOf(keywords: Mapping): unknown[] {
  return listAt(keywords, keywords.anyOf ? 'anyOf' : 'oneOf');
}

/** Whether a schema takes null and nothing else. */
export function isNull(json: unknown): boolean {
  return isMapping(json) && (json.type === 'null' || json.const === null);
}

/**
 * A schema and all that must hold with it, outermost first: what it refers to, its `allOf`,
 * and its one branch besides null.
 */
export function gather(root: unknown, json: unknown, into: Mapping[] = []): Mapping[] {
  if (!isMapping(json) || into.includes(json)) return into;
  into.push(json);
  const reference = json.$ref ?? json.$dynamicRef;
  if (typeof reference === 'string') gather(root, follow(root, reference), into);
  const branches = alternativesOf(json).filter((branch) => !isNull(branch));
  for (const each of [...listAt(json, 'allOf'), ...(branches.length === 1 ? branches : [])])
    gather(root, each, into);
  return into;
}

function compile(pattern: string, own = ''): RegExp[] {
  for (const flags of [`${own}u`, own]) {
    try {
      return [new RegExp(pattern, flags)];
    } catch {
      // Many a pattern has an escape that only the older syntax allows.
    }
  }
  return [];
}

/** The patterns of a schema's `patternProperties`, each with its schema. */
export function patternsOf({ patternProperties }: Mapping): [RegExp, unknown][] {
  return Object.entries(patternProperties ?? {}).flatMap(([source, json]) =>
    compile(source).map((pattern): [RegExp, unknown] => [pattern, json]),
  );
}

/** The bounds that one schema's own keywords set. */
export function boundsIn(keywords: Mapping): Bounds {
  const bounds: Bounds = {};
  for (const name of [...LOWER, ...UPPER, 'multipleOf'] as const)
    if (typeof keywords[name] === 'number') bounds[name] = keywords[name];
  // In draft 4 these are flags on the other two.
  if (keywords.exclusiveMinimum === true) bounds.exclusiveMinimum = bounds.minimum ?? -Infinity;
  if (keywords.exclusiveMaximum === true) bounds.exclusiveMaximum = bounds.maximum ?? Infinity;
  if (typeof keywords.format === 'string') bounds.format = keywords.format;
  if (typeof keywords.pattern === 'string')
    bounds.patterns = compile(keywords.pattern, String(keywords['x-flags'] ?? ''));
  return bounds;
}

/** The notes on one schema, which are what `.meta()` would have. */
export function metaIn(keywords: Mapping): Meta {
  const notes = Object.entries(keywords).filter(
    ([name]) => !MACHINERY.has(name) && name[0] !== '$',
  );
  const meta: Meta = Object.fromEntries(notes);
  if (keywords['x-aliases']) meta.aliases = keywords['x-aliases'] as string[];
  if (keywords.writeOnly === true) meta.secret = true;
  return meta;
}
