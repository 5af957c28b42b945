// What one part of a JSON Schema says by its own keywords.

import { getOwn, isMapping, type Mapping } from '../../base/data.js';
import { LOWER, UPPER } from '../bounds.js';
import type { Bounds, Meta } from '../shape.js';

const words = (text: string): string[] => text.split(/\s+/);

/** The keywords that say what a value is or holds. */
const FORM = new Set(
  words(`type enum const properties patternProperties additionalProperties unevaluatedProperties propertyNames items
  prefixItems additionalItems anyOf oneOf then else dependentSchemas dependencies x-type`),
);

/** The keywords that limit a value. */
const RULES = new Set([
  ...FORM,
  ...LOWER,
  ...UPPER,
  ...words('not if required dependentRequired unevaluatedItems contains multipleOf format pattern'),
]);

/** The other keywords that are no notes for a person or an editor. */
const MACHINERY = new Set(
  words(`allOf minContains maxContains uniqueItems minProperties maxProperties nullable default readOnly writeOnly
  definitions discriminator id x-aliases x-field x-flags x-one-way`),
);

/** Whether a schema says what a value is or holds, and is not only notes or bounds. */
export function hasForm(keywords: Mapping): boolean {
  return Object.keys(keywords).some((name) => FORM.has(name));
}

/** Whether a schema limits a value, and is not only notes or a reference. */
export function hasRules(keywords: Mapping): boolean {
  return Object.keys(keywords).some((name) => RULES.has(name));
}

/** The list under a keyword. */
export function listAt(keywords: Mapping | undefined, name: string): unknown[] {
  const value = keywords?.[name];
  return Array.isArray(value) ? value : [];
}

/** The lists of branches that a schema has. */
export function alternativesIn({ anyOf, oneOf }: Mapping): unknown[][] {
  return [anyOf, oneOf].filter(Array.isArray);
}

/** Whether a schema takes null and nothing else. */
export function isNull(json: unknown): boolean {
  return isMapping(json) && (json.type === 'null' || json.const === null);
}

/** What a schema asks for if some key is there: a schema, or a list of other keys. */
function dependentsIn(keywords: Mapping): [key: string, needs: unknown][] {
  return ['dependencies', 'dependentSchemas', 'dependentRequired'].flatMap((name) =>
    Object.entries(keywords[name] ?? {}),
  );
}

/** The schemas inside one that apply to the same value, but only in some cases or as a test. Branches aside. */
export function conditionsIn(keywords: Mapping): unknown[] {
  const dependent = dependentsIn(keywords).map(([, needs]) => needs);
  return [keywords.then, keywords.else, ...dependent, keywords.if, keywords.not];
}

/** The keys that a schema names. */
export function namesIn(keywords: Mapping): string[] {
  const dependent = dependentsIn(keywords).flatMap(([key, needs]) =>
    Array.isArray(needs) ? [key, ...needs] : key,
  );
  const declared = Object.keys(keywords.properties ?? {});
  return [...declared, ...listAt(keywords, 'required'), ...dependent].map(String);
}

/** The only values that a schema allows, if it lists them. */
export function valuesIn(keywords: Mapping): unknown[] | undefined {
  if ('const' in keywords) return [keywords.const];
  return Array.isArray(keywords.enum) ? keywords.enum : undefined;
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

const compiled = new WeakMap<object, [RegExp, unknown][]>();

/** The patterns of a schema's `patternProperties`, each with its schema. One that does not compile takes any key. */
export function patternsIn({ patternProperties }: Mapping): [RegExp, unknown][] {
  if (!isMapping(patternProperties)) return [];
  const patterns =
    compiled.get(patternProperties) ??
    Object.entries(patternProperties).map(([source, json]): [RegExp, unknown] => {
      const [pattern] = compile(source);
      return pattern ? [pattern, json] : [/(?:)/, true];
    });
  compiled.set(patternProperties, patterns);
  return patterns;
}

/** The schemas that one has for the value of a key, which has this name if any, and matches some patterns. */
export function schemasOfKey(
  keywords: Mapping,
  name: string | undefined,
  matches: (pattern: RegExp) => boolean,
): unknown[] {
  const declared = name === undefined ? undefined : getOwn(keywords.properties, name);
  const matched = patternsIn(keywords).flatMap(([pattern, json]) =>
    matches(pattern) ? [json] : [],
  );
  const own = declared === undefined ? matched : [declared, ...matched];
  return own.length > 0 ? own : [keywords.additionalProperties];
}

/** The schemas of a tuple's fixed items, and that of the items after them. */
export function itemsIn(keywords: Mapping): [fixed: unknown[], rest: unknown] {
  const { items, additionalItems } = keywords;
  return Array.isArray(items) ? [items, additionalItems] : [listAt(keywords, 'prefixItems'), items];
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
  // Real schemas have a key's schema among their keywords by mistake, and the key may be called `env` or `root`.
  const isMisplaced = (name: string): boolean =>
    /^(?:env|root|aliases|scopes|merge|description)$/.test(name) && isMapping(keywords[name]);
  const notes = Object.entries(keywords).filter(
    ([name]) => !RULES.has(name) && !MACHINERY.has(name) && name[0] !== '$' && !isMisplaced(name),
  );
  const meta: Meta = Object.fromEntries(notes);
  if (keywords['x-aliases']) meta.aliases = keywords['x-aliases'] as string[];
  if (keywords.writeOnly === true) meta.secret = true;
  return meta;
}
