import { type Path, type Pattern, WILDCARD } from '../../base/key-path.js';
import { isWithin } from '../../schema/bounds.js';
import { branchesOf, shapesAt } from '../../schema/navigate.js';
import { ANYTHING, type Bounds, type Shape } from '../../schema/shape.js';

/** What a part of a snapshot takes, with its unions taken apart. */
export interface Forms {
  /** The branches that are no choice, each of one kind. */
  open: Shape[];
  /** The values that its choices list, without null. */
  listed: unknown[];
}

const known = new WeakMap<Shape, Forms>();

/** The forms that a value may have. */
export function formsOf(shape: Shape): Forms {
  let forms = known.get(shape);
  if (!forms) {
    const branches = branchesOf(shape);
    const values = new Set(branches.flatMap((branch) => branch.values));
    values.delete(null);
    forms = { open: branches.filter(({ kind }) => kind !== 'choice'), listed: [...values] };
    known.set(shape, forms);
  }
  return forms;
}

/** The type that JSON Schema has for a branch. One that takes anything has `any`. */
export function typeOf({ kind, bounds }: Shape): string {
  if (kind === 'bigint' || (kind === 'number' && bounds.integer)) return 'integer';
  return { record: 'object', list: 'array', date: 'string' }[kind as string] ?? kind;
}

/** The types of all of a shape's forms. */
export function typesOfForms(shape: Shape): string[] {
  const { open, listed } = formsOf(shape);
  return [...new Set([...open.map(typeOf), ...listed.map((value) => typeof value)])];
}

/** Whether a shape takes a plain number. A duration or a size has its unit with it. */
export function isNumeric(shape: Shape): boolean {
  return (
    !shape.field && formsOf(shape).open.some((branch) => /number|integer/.test(typeOf(branch)))
  );
}

/** All the values of a boolean or an enum. Any other shape has too many. */
export function fixedValuesOf(shape: Shape): unknown[] | undefined {
  const { open, listed } = formsOf(shape);
  if (open.some(({ kind }) => kind !== 'boolean')) return undefined;
  return open.length > 0 ? [...listed, true, false] : listed;
}

const WORDS: Record<string, string> = {
  object: 'a mapping',
  array: 'a list',
  string: 'text',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'a boolean',
  any: 'any value',
};

/** What a shape takes, in a word or two. */
export function inWords(shape: Shape): string {
  if (shape.field) return `a ${shape.field.kind}`;
  const words = typesOfForms(shape).map((type) => WORDS[type]);
  return words.join(' or ') || 'null';
}

/** Whether values of one type are all of another. */
export function takesType(now: string, old: string): boolean {
  return now === 'any' || now === old || (now === 'number' && old === 'integer');
}

/** The branches that take values of a scalar's type. */
export function branchesFor(shape: Shape, value: unknown): Shape[] {
  const type = Number.isInteger(value) ? 'integer' : typeof value;
  return formsOf(shape).open.filter((branch) => takesType(typeOf(branch), type));
}

/** Whether a shape is sure to take a scalar. */
export function allows(shape: Shape, value: unknown): boolean {
  const fits = ({ bounds }: Shape): boolean =>
    isWithin(bounds, value) &&
    !(bounds.format && !bounds.patterns) &&
    !(bounds.multipleOf && Number(value) % bounds.multipleOf !== 0);
  return formsOf(shape).listed.includes(value) || branchesFor(shape, value).some(fits);
}

/** Whether every kind of value that `old` takes has its like in `now`. Of a choice, one value must. */
export function sameKinds(old: Shape, now: Shape): boolean {
  // A number of seconds is a valid duration too, but of milliseconds.
  if (now.field && old.field?.kind !== now.field.kind) return false;
  const { open, listed } = formsOf(old);
  const types = typesOfForms(now);
  const hasLike = (type: string): boolean => types.some((each) => takesType(each, type));
  if (open.length > 0 || listed.length === 0) return open.map(typeOf).every(hasLike);
  return listed.some((value) => hasLike(Number.isInteger(value) ? 'integer' : typeof value));
}

/** The shape of the items, if `now` is a list of what `old` was. */
export function itemsLike(old: Shape, now: Shape): Shape | undefined {
  if (typesOfForms(old).includes('array')) return undefined;
  return formsOf(now).open.find(({ kind, rest }) => kind === 'list' && rest && sameKinds(old, rest))
    ?.rest;
}

/** The keys that a mapping names. A record names them if they are a choice. */
export function namedKeys(mapping: Shape): ReadonlyMap<string, Shape> {
  const { kind, fields, keys, rest } = mapping;
  if (kind !== 'record' || keys?.kind !== 'choice') return fields;
  return new Map(keys.values.map((key) => [String(key), rest ?? ANYTHING]));
}

/** The shape of a list's items, or of the keys that a mapping does not name. */
export function othersIn({ keys, rest }: Shape): Shape | undefined {
  return keys?.kind === 'choice' ? undefined : rest;
}

/** The path of a sample's value, with a wildcard for each item of a list and each entry of a record. */
export function patternIn(root: Shape, path: Path): Pattern {
  return path.map((key, depth) => {
    const branches = shapesAt(root, path.slice(0, depth)).flatMap(branchesOf);
    const isNamed = branches.some((branch) => namedKeys(branch).has(String(key)));
    return typeof key === 'number' || (!isNamed && branches.some(othersIn)) ? WILDCARD : key;
  });
}

/** Whether a mapping must have a key. */
export function requires(mapping: Shape, key: string): boolean {
  return mapping.fields.get(key)?.optional === false;
}

/** A shape's mapping, if it takes just one kind of them, and that names its keys. */
export function sectionOf(shape: Shape): Shape | undefined {
  const [only, other] = formsOf(shape).open.filter((branch) => typeOf(branch) === 'object');
  return only && !other && namedKeys(only).size > 0 ? only : undefined;
}

/** Whether a key with fixed values tells two mappings apart. */
function areTagged(a: Shape, b: Shape): boolean {
  return [...a.fields].some(([key, field]) => {
    const other = b.fields.get(key);
    if (!other || formsOf(field).open.length > 0 || (field.optional && other.optional))
      return false;
    return !formsOf(field).listed.some((value) => allows(other, value));
  });
}

/** Whether a union refuses a value that fits two of its branches, and some value may. */
export function mayClash(shape: Shape): boolean {
  if (!shape.exclusive) return false;
  const { open, listed } = formsOf(shape);
  const meet = (a: Shape, b: Shape): boolean =>
    a !== b && takesType(typeOf(a), typeOf(b)) && !areTagged(a, b) && !areTagged(b, a);
  return (
    open.some((a) => open.some((b) => meet(a, b))) ||
    listed.some((value) => branchesFor(shape, value).length > 0)
  );
}

/** The formats that are only names for a pattern of the author's. */
const OWN_PATTERN = /_with$|^(?:includes|regex)$/;

/** A pattern this long, which takes texts of a well-known format, is a library's. */
export const LIBRARY_LENGTH = 50;

/** The well-known format of some text, if it has one. */
export function namedFormat({ format }: Bounds): string | undefined {
  return format && !OWN_PATTERN.test(format) ? format : undefined;
}

/** Whether some text's pattern may be a library's, and so may differ in its next release. */
export function hasLibraryPattern(bounds: Bounds): boolean {
  const isNamed = namedFormat(bounds) !== undefined;
  return bounds.patterns?.some(({ source }) => isNamed || source.length > LIBRARY_LENGTH) === true;
}
