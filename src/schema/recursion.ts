import { type Shape, someShape } from './shape.js';

const recursive = new WeakMap<object, boolean>();

/** Whether a part of a schema lies inside itself. */
export function isRecursive(shape: Shape): boolean {
  const { core } = shape;
  let meetings = 0;
  const found =
    recursive.get(core) ?? someShape(shape, (each) => each.core === core && ++meetings > 1);
  recursive.set(core, found);
  return found;
}
