import { getOwn } from '../base/data.js';
import { accepts } from './accepts.js';
import type { Shape } from './shape.js';

const flattened = new WeakMap<Shape, Shape[]>();

/** A union's branches, with those of the unions in it. */
export function branchesOf(union: Shape): Shape[] {
  let branches = flattened.get(union);
  if (!branches) {
    branches = union.options.flatMap((option) =>
      option.kind === 'union' && !option.conversion && !option.opaque ? branchesOf(option) : option,
    );
    flattened.set(union, branches);
  }
  return branches;
}

/** Whether a shape may take a value whatever its kind says. */
export function isOpen({ opaque, lenient }: Shape): boolean {
  return opaque || lenient;
}

/** Whether a field has fixed values, as a discriminator does. */
export function isTag(field: Shape): boolean {
  return field.kind === 'choice' && !isOpen(field);
}

/** The branches that may accept a value as it is, going by its type and its tags. */
export function branchesTaking(union: Shape, value: unknown): Shape[] {
  const agrees = ({ fields }: Shape): boolean => {
    for (const [key, field] of fields) {
      const given = isTag(field) ? getOwn(value, key) : undefined;
      if (given !== undefined && !accepts(field, given)) return false;
    }
    return true;
  };
  return branchesOf(union).filter((each) => isOpen(each) || (accepts(each, value) && agrees(each)));
}
