import { entriesOf, isContainer, isMapping, type Mapping, setOwn } from '../base/data.js';
import { accepts } from './accepts.js';
import { hasSecrets, type Shape } from './shape.js';

const wholes = new WeakMap<Shape, boolean>();

/** Whether a shape is a secret, or has one in no part of it that can be named, as behind a pipe. */
export function isWhollySecret(shape: Shape): boolean {
  if (shape.isSecret || !hasSecrets(shape)) return shape.isSecret;
  if (!wholes.has(shape)) {
    const parts = [...shape.parts, ...shape.options];
    wholes.set(shape, !parts.some(hasSecrets));
  }
  return wholes.get(shape) === true;
}

/** Whether an input, such as a default, is a secret or has one in it. In doubt it has. */
export function holdsSecret(shape: Shape, input: unknown): boolean {
  if (input === undefined || input === null || !hasSecrets(shape)) return false;
  if (isWhollySecret(shape) || shape.opaque || !accepts(shape, input)) return true;
  if (shape.kind === 'union')
    return shape.options.some((option) => accepts(option, input) && holdsSecret(option, input));
  const value = input instanceof Set ? [...input] : input;
  if (!isContainer(value)) return true;
  return entriesOf(value).some(([key, child]) => {
    const inner = shape.child(key);
    return inner !== undefined && holdsSecret(inner, child);
  });
}

/**
 * An input without its secrets. A section only loses those keys. Anything else that holds a secret
 * gives `undefined`, since a list or a record would mean another thing without it.
 */
export function withoutSecrets(shape: Shape, input: unknown): unknown {
  if (!holdsSecret(shape, input)) return input;
  if (isWhollySecret(shape) || shape.opaque || shape.kind !== 'object' || !isMapping(input))
    return undefined;
  const rest: Mapping = {};
  for (const [key, child] of Object.entries(input)) {
    const field = shape.child(key);
    const kept = field ? withoutSecrets(field, child) : child;
    if (kept !== undefined) setOwn(rest, key, kept);
  }
  return rest;
}
