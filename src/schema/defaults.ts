import { tryEncode } from './encode.js';
import { type Shape, shapeOf, someShape } from './shape.js';

/** A shape's default as the input that gives it, if it has a default and that has such a form. */
export function defaultInput({ fallback }: Shape): unknown {
  return fallback?.of ? tryEncode(shapeOf(fallback.of), fallback.value()) : fallback?.value();
}

const known = new WeakMap<Shape, boolean>();

/**
 * Whether a default has to be read like any value. zod returns one as it is: without the defaults of
 * the fields in it, and with its paths still relative.
 */
export function readsDefault(shape: Shape): boolean {
  if (!shape.fallback || shape.opaque) return false;
  let reads = known.get(shape);
  if (reads === undefined) {
    reads = someShape(shape, ({ kind, field }) => kind === 'object' || field?.kind === 'path');
    known.set(shape, reads);
  }
  return reads;
}
