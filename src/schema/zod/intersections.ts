import { isMapping } from '../../base/data.js';
import { ANYTHING, type InnerShapes, type Shape } from '../shape.js';
import type { Zod } from './zod.js';

/** A stand-in for the intersection of two schemas, since dcfg does not load zod to make one. */
export function intersectionOf(left: Zod, right: Zod): Zod {
  const safeParse = (value: unknown, context: unknown): unknown => {
    const results = [left, right].map((side) => side.safeParse(value, context));
    // A key of one side is no fault to the other.
    const isFault = ({ code, path }: Zod): boolean =>
      code !== 'unrecognized_keys' || path.length > 0;
    const failed = results.find((result) => result.error?.issues.some(isFault));
    const data = results.map((result) => (result.success ? result.data : value));
    return (
      failed ?? { success: true, data: isMapping(value) ? Object.assign({}, ...data) : data[1] }
    );
  };
  const optin = left._zod.optin && right._zod.optin;
  const def = { type: 'intersection', left, right };
  return { _zod: { def, optin, constr: remade }, safeParse };
}

/** Makes a stand-in from a definition, when it is called with `new` as zod's own classes are. */
function remade({ left, right }: Zod): Zod {
  return intersectionOf(left, right);
}

/** What lies inside the intersection of two shapes. `both` gives the shape for a part that each of them has. */
export function intersectionParts(
  left: Shape,
  right: Shape,
  both: (a: Shape, b: Shape) => Shape,
): InnerShapes {
  const union = [left, right].find(({ kind }) => kind === 'union');
  if (union)
    return { options: union.options.map((each) => both(each, union === left ? right : left)) };
  const meet = (a: Shape | undefined, b: Shape | undefined): Shape | undefined =>
    a && b ? both(a, b) : (a ?? b);
  const restOf = (side: Shape): Shape | undefined => (side.kind === 'any' ? ANYTHING : side.rest);
  const rest = meet(restOf(left), restOf(right));
  if (left.kind === 'list') {
    const { items } = left.items.length > 0 ? left : right;
    return { rest, items: items.map((_, i) => meet(left.child(i), right.child(i)) as Shape) };
  }
  const fields = new Map(left.fields);
  for (const [key, field] of right.fields) fields.set(key, meet(fields.get(key), field) as Shape);
  return { fields, rest, keyed: [...left.keyed, ...right.keyed] };
}

/** Gives the shape of an intersection what its sides have. Returns them, one that takes anything last. */
export function takeOn(shape: Shape, left: Shape, right: Shape): [Shape, Shape] {
  const sides: [Shape, Shape] = left.kind === 'any' ? [right, left] : [left, right];
  const telling =
    sides.find(({ kind }) => kind === 'union') ??
    sides.find(({ kind }) => kind === 'object' || kind === 'choice') ??
    sides[0];
  shape.meta = { ...right.meta, ...left.meta, ...shape.meta };
  shape.field ??= left.field ?? right.field;
  if (left.isSecret || right.isSecret) shape.meta.secret = true;
  shape.conversion ??= left.conversion ?? right.conversion;
  shape.nullable ||= left.nullable && right.nullable;
  shape.opaque ||= left.opaque || right.opaque;
  shape.lenient ||= left.lenient || right.lenient;
  shape.strict = left.strict && right.strict;
  const { kind, values, isSet, exclusive } = telling;
  Object.assign(shape, { kind, values, isSet, exclusive });
  if (kind !== 'object' && kind !== 'union') shape.fallback ??= telling.fallback;
  return sides;
}
