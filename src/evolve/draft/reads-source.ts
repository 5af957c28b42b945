import { groupBy, type Mapping } from '../../base/data.js';
import { type Pattern, WILDCARD } from '../../base/key-path.js';
import type { Shape } from '../../schema/shape.js';
import type { Difference } from '../compare/schema-changes.js';
import { formsOf, namedKeys, othersIn, typeOf, typesOfForms } from '../snapshots/forms.js';
import { literal } from './source-style.js';

/** A key that a step computes from, by its old path, and the types that it may have besides its old ones. */
export interface Read {
  origin: Pattern;
  also: readonly string[];
}

/**
 * The old keys whose values a step for some differences computes from. One that `seesCurrentFiles`,
 * as with no version key, must also let their new forms pass.
 */
export function readsOf(differences: readonly Difference[], seesCurrentFiles: boolean): Read[] {
  return differences.flatMap((difference): Read[] => {
    const { kind, origin } = difference;
    if (origin.length === 0 || !/listed|member|narrowed|type|meaning/.test(kind)) return [];
    if (kind === 'listed') return [{ origin, also: ['array'] }];
    if (!seesCurrentFiles) return [{ origin, also: [] }];
    if (kind === 'member') return [{ origin, also: difference.choices.map((each) => typeof each) }];
    return [{ origin, also: kind === 'type' ? typesOfForms(difference.to) : [] }];
  });
}

/** The types that a step expects at one key, and what it reads inside them. */
interface TypeTree {
  types: string[];
  keys: [string, TypeTree][];
  others: TypeTree | undefined;
}

/** The part of an old schema that leads to some keys. It has their types alone, since a step must not refuse a file. */
function typeTree(shapes: readonly Shape[], reads: readonly Read[], depth: number): TypeTree {
  const branches = shapes.flatMap((shape) => formsOf(shape).open);
  const byKey = groupBy(reads, ({ origin }) => origin[depth]);
  const also = byKey.get(undefined)?.flatMap((read) => read.also) ?? [];
  const all = [
    ...shapes.flatMap(typesOfForms),
    ...also,
    ...(shapes.some(({ nullable }) => nullable) ? ['null'] : []),
  ];
  const types = [...new Set(all.map((type) => (type === 'integer' ? 'number' : type)))];
  const result: TypeTree = {
    types: types.includes('any') ? [] : types,
    keys: [],
    others: undefined,
  };
  for (const [key, inner] of byKey) {
    // A tuple's items differ, so they are left as they are.
    if (
      key === undefined ||
      typeof key === 'number' ||
      branches.some(({ items }) => items.length > 0)
    )
      continue;
    const childOf = (branch: Shape): Shape | undefined =>
      key === WILDCARD
        ? othersIn(branch)
        : typeOf(branch) === 'object'
          ? (namedKeys(branch).get(key) ?? branch.child(key))
          : undefined;
    const below = typeTree(
      branches.flatMap((branch) => childOf(branch) ?? []),
      inner,
      depth + 1,
    );
    if (key !== WILDCARD) result.keys.push([key, below]);
    else if (!branches.some(({ fields }) => fields.size > 0)) result.others = below;
  }
  return result;
}

function keySource(key: string): string {
  if (key === '__proto__') return `[${literal(key)}]`;
  return /^[a-z_$][\w$]*$/i.test(key) ? key : literal(key);
}

function braces(entries: readonly string[], indent: string): string {
  const line = `{ ${entries.join(', ')} }`;
  if (line.length <= 70 && !line.includes('\n')) return line;
  return `{\n${entries.map((entry) => `${indent}  ${entry},\n`).join('')}${indent}}`;
}

function zodSource({ types, keys, others }: TypeTree, indent: string): string {
  const inner = others ? zodSource(others, indent) : 'z.unknown()';
  const fields = keys.map(
    ([key, each]) => `${keySource(key)}: ${zodSource(each, `${indent}  `)}.optional()`,
  );
  const forms = types.map((type) => {
    if (type === 'array') return `z.array(${inner})`;
    if (type !== 'object') return `z.${type}()`;
    return fields.length > 0
      ? `z.object(${braces(fields, indent)})`
      : `z.record(z.string(), ${inner})`;
  });
  return forms.length > 1 ? `z.union([${forms.join(', ')}])` : (forms[0] ?? 'z.unknown()');
}

function jsonSource({ types, keys, others }: TypeTree, indent: string): string {
  const deeper = `${indent}  `;
  const fields = keys.map(([key, each]) => `${keySource(key)}: ${jsonSource(each, `${deeper}  `)}`);
  const inner = others && jsonSource(others, deeper);
  const keywords: Mapping = {
    type: types.length > 1 ? `[${types.map(literal).join(', ')}]` : types[0] && literal(types[0]),
    properties: fields.length > 0 && braces(fields, deeper),
    items: types.includes('array') && inner,
    additionalProperties: types.includes('object') && inner,
  };
  const entries = Object.entries(keywords).flatMap(([name, value]) =>
    value ? `${name}: ${value}` : [],
  );
  return entries.length > 0 ? braces(entries, indent) : '{}';
}

/** The source of a step's `reads`, from the old schema: in zod, or as a JSON Schema for an app that has no zod 4. */
export function readsSource(old: Shape, reads: readonly Read[], inZod: boolean): string {
  return (inZod ? zodSource : jsonSource)(typeTree([old], reads, 0), '  ');
}
