import { isMapping } from '../base/data.js';
import type { Shape } from './shape.js';

/** Whether a value has the type that a shape takes, with no coercion. */
export function accepts(shape: Shape, value: unknown): boolean {
  if (value === null) return shape.nullable;
  switch (shape.kind) {
    case 'object':
    case 'record':
      return isMapping(value);
    case 'list':
      return Array.isArray(value) || value instanceof Set;
    case 'union':
      return shape.options.some((option) => accepts(option, value));
    case 'choice':
      return shape.values.includes(value);
    case 'date':
      return value instanceof Date;
    default:
      return shape.kind === 'any' || typeof value === shape.kind;
  }
}

/** Whether a file must set a key. A section never has to be there. */
export function isRequired(shape: Shape): boolean {
  return (
    !shape.optional && (shape.nullable || (shape.kind !== 'object' && shape.kind !== 'record'))
  );
}
