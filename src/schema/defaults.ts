import { tryEncode } from './encode.js';
import { type Shape, someShape } from './shape.js';

/** A shape's default as the input that gives it, if it has a default and that has such a form. */
export function defaultInput({ fallback, field }: Shape): unknown {
  if (!fallback?.of) return fallback?.value();
  const input = tryEncode(fallback.of, fallback.value());
  // zod wants the value in memory, but `duration().default('90s')` can mean only one thing.
  return input === undefined && field ? fallback.value() : input;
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
      isText || someShape(shape, ({ kind, field }) => kind === 'object' || field?.kind === 'path');
    known.set(shape, reads);
  }
  return reads;
}
