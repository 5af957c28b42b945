// The way through a shape: into the branches of a union, and along keys in any spelling.
// A branch is one of the forms that a union allows. A tag is a key whose fixed values tell branches apart.

import { getOwn } from '../base/data.js';
import { indexOfKey, type Key, type Pattern, WILDCARD } from '../base/key-path.js';
import { accepts } from './accepts.js';
import { ANYTHING, type Shape } from './shape.js';

/** Whether a shape may take a value whatever its kind says, as a preprocess or a `.catch()` may. */
export function isOpen({ opaque, lenient }: Shape): boolean {
  return opaque || lenient;
}

/** Whether a shape takes any value and any keys, as `z.any()` does. */
export function takesAnything({ kind, field }: Shape): boolean {
  return kind === 'any' && !field;
}

/** A function that lists a shape and the branches in it, each once. A union that `isWhole` is not opened. */
function unfolding(isWhole: (union: Shape) => boolean): (shape: Shape) => readonly Shape[] {
  const known = new WeakMap<Shape, Shape[]>();
  return (top) => {
    if (top.kind !== 'union') return [top];
    if (!known.has(top)) {
      const [found, opened] = [new Set<Shape>(), new Set<object>()];
      const add = (shape: Shape): void => {
        found.add(shape);
        if (shape.kind !== 'union' || opened.has(shape.core)) return;
        if (shape !== top && isWhole(shape)) return;
        opened.add(shape.core);
        shape.options.forEach(add);
      };
      add(top);
      known.set(top, [...found]);
    }
    return known.get(top) as Shape[];
  };
}

/** A shape and all its branches, with the unions between them: each shape whose marks may hold for one value. */
export const withBranches: (shape: Shape) => readonly Shape[] = unfolding(() => false);

/** The forms that a value may have: a union's branches, however nested, or else the shape itself. */
export function branchesOf(shape: Shape): Shape[] {
  return withBranches(shape).filter(({ kind }) => kind !== 'union');
}

const isConverted = ({ conversion, opaque }: Shape): boolean => conversion !== undefined || opaque;
const withReadable = unfolding(isConverted);

/** The branches as which a union's value can be read. An inner union that is converted or preprocessed stays whole. */
export function readableBranches(union: Shape): Shape[] {
  return withReadable(union).filter(
    (each) => each.kind !== 'union' || (each !== union && isConverted(each)),
  );
}

const tags = new WeakMap<Shape, [string, Shape][]>();

/** A branch's keys that have fixed values, each with its shape. */
export function tagsOf(branch: Shape): readonly [key: string, field: Shape][] {
  let found = tags.get(branch);
  if (!found) {
    const fields = isOpen(branch) ? [] : [...branch.fields];
    found = fields.filter(([, field]) => field.kind === 'choice' && !isOpen(field));
    tags.set(branch, found);
  }
  return found;
}

/**
 * Whether a mapping surely has the tag of another branch. A value of another type may yet be coerced,
 * and a reference may yet stand for the right one.
 */
export function hasOtherTag(branch: Shape, mapping: unknown): boolean {
  return tagsOf(branch).some(([key, { values, conversion }]) => {
    const given = getOwn(mapping, key);
    if (values.length !== 1 || conversion || typeof given !== typeof values[0]) return false;
    return given !== values[0] && !String(given).includes('$');
  });
}

/** The branches that may take an input, going by its type and its tags. If its tags fit none, by its type alone. */
export function branchesTaking(shape: Shape, input: unknown): Shape[] {
  const typed = branchesOf(shape).filter((branch) => accepts(branch, input));
  const tagged = typed.length > 1 ? typed.filter((branch) => !hasOtherTag(branch, input)) : typed;
  return tagged.length > 0 ? tagged : typed;
}

/** The branch that takes an input: the first that validates it, or else the first that may. With none, the shape. */
export function branchTaking(shape: Shape, input: unknown): Shape {
  if (shape.kind !== 'union') return shape;
  const branches = branchesTaking(shape, input);
  const valid = branches.length > 1 && branches.find((each) => each.tryParse(input)?.success);
  return valid || (branches[0] ?? shape);
}

/** The declared key that a name is a spelling of, if there is one. The very name comes first. */
export function fieldNamed(shape: Shape, name: Key): string | undefined {
  return shape.fields.has(String(name)) ? String(name) : shape.respell(String(name));
}

/** The shape under a key as it is spelled, in a shape that is no union. */
export function partOf(shape: Shape, key: Key): Shape | undefined {
  if (shape.kind === 'list' && indexOfKey(key) === undefined) return undefined;
  return shape.child(key) ?? (takesAnything(shape) ? ANYTHING : undefined);
}

/** Where any key is allowed, another spelling of a field may be that field or a key of its own. */
function partsNamed(branch: Shape, name: Pattern[number]): (Shape | undefined)[] {
  if (name === WILDCARD) return takesAnything(branch) ? [...branch.parts, ANYTHING] : branch.parts;
  const field = fieldNamed(branch, name);
  return [field === undefined ? undefined : branch.child(field), partOf(branch, name)];
}

/** The shapes that the value under a key may have, in any spelling and any branch of some shapes. */
export function shapesUnder(shapes: readonly Shape[], name: Pattern[number]): Shape[] {
  const parts = shapes.flatMap(branchesOf).flatMap((branch) => partsNamed(branch, name));
  return [...new Set(parts)].filter((part) => part !== undefined);
}

/** The shapes that the value at a path may have. There are none if the schema has no such key. */
export function shapesAt(shape: Shape, path: Pattern): Shape[] {
  return path.reduce<Shape[]>(shapesUnder, [shape]);
}

/** The first branch that has a key in some spelling. With none, the shape. */
export function branchHolding(shape: Shape, name: Key): Shape {
  const branches = branchesOf(shape);
  return (
    branches.find((branch) => fieldNamed(branch, name) !== undefined) ??
    branches.find((branch) => partOf(branch, name)) ??
    shape
  );
}

/** The field at a path of declared keys as they are spelled, in the first branch that has each. */
export function fieldAt(shape: Shape, path: readonly string[]): Shape | undefined {
  let at: Shape | undefined = shape;
  for (const key of path)
    at &&= branchesOf(at)
      .find(({ fields }) => fields.has(key))
      ?.fields.get(key);
  return at;
}
