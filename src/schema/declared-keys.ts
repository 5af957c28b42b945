import { type Pattern, WILDCARD } from '../base/key-path.js';
import type { Shape } from './shape.js';

/** A key that a schema declares. */
export interface Declared {
  /** With a wildcard for each list or record on the way. */
  path: Pattern;
  shape: Shape;
  /** The objects on the way, each beside the key that is in it. */
  holders: readonly (Shape | undefined)[];
}

/** Every declared key, in the schema's order, a section before its keys. A recursive part is listed once. */
export function declaredKeys(
  shape: Shape,
  at: Omit<Declared, 'shape'> = { path: [], holders: [] },
  open: readonly object[] = [],
): Declared[] {
  if (open.includes(shape.core)) return [];
  const inner = [...open, shape.core];
  const own = [...shape.fields].flatMap(([key, field]) => {
    const place = { path: [...at.path, key], holders: [...at.holders, shape] };
    return [{ ...place, shape: field }, ...declaredKeys(field, place, inner)];
  });
  const others = shape.rest
    ? declaredKeys(
        shape.rest,
        { path: [...at.path, WILDCARD], holders: [...at.holders, undefined] },
        inner,
      )
    : [];
  return [...own, ...shape.options.flatMap((option) => declaredKeys(option, at, inner)), ...others];
}
