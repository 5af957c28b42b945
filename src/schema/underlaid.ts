import { type Shape, someShape } from './shape.js';

/** Whether a shape's own default lies under what the layers have, and does not only stand in for it. */
export function isUnderlaid({ kind, keys }: Shape): boolean {
  return kind === 'object' && !keys;
}

/** Whether filling in a section would come to that section again, and so never end. */
function refills(section: Shape, at = section, seen = new Set<Shape>()): boolean {
  return [...at.fields.values()].some((field) => {
    const isFilled =
      field.kind === 'object' && (field.fallback || !(field.optional || field.nullable));
    if (!isFilled || seen.has(field)) return false;
    return field === section || refills(section, field, seen.add(field));
  });
}

const known = new WeakMap<Shape, boolean>();

/**
 * Whether a default has to be read like any value. zod returns one as it is: without the defaults of
 * the fields in it, with its paths still relative, and with a field's text not decoded.
 */
export function readsDefault(shape: Shape): boolean {
  if (!shape.fallback || shape.opaque) return false;
  let reads = known.get(shape);
  if (reads === undefined) {
    const isText =
      shape.field && shape.conversion === 'codec' && typeof shape.fallback.value() === 'string';
    reads =
      !refills(shape) &&
      (isText || someShape(shape, (each) => isUnderlaid(each) || each.field?.kind === 'path'));
    known.set(shape, reads);
  }
  return reads;
}
