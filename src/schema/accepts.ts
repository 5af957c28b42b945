import { entriesOf, getOwn, isContainer, isMapping } from '../base/data.js';
import { isWithin } from './bounds.js';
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

/** Counts for the containers in one input. Nested unions would work each out once for each way down. */
type MisfitCounts = Map<unknown, Map<Shape, number>>;

function count(shape: Shape, input: unknown, known: MisfitCounts): number {
  if (input === undefined) return shape.optional ? 0 : 1;
  if (shape.opaque || shape.lenient || (input === null && shape.nullable)) return 0;
  if (shape.kind === 'union')
    return Math.min(...shape.options.map((each) => misfits(each, input, known)));
  if (!accepts(shape, input)) return 1;
  const own = shape.bounds.rewritten || isWithin(shape.bounds, input) ? 0 : 1;
  if (!isContainer(input) || shape.kind === 'any') return own;
  const absent = [...shape.fields].filter(
    ([key, field]) => !field.optional && getOwn(input, key) === undefined,
  );
  return entriesOf(input).reduce((sum, [key, value]) => {
    const part = shape.child(key);
    return (
      sum + (part ? misfits(part, value, known) : Number(shape.strict || shape.kind === 'list'))
    );
  }, own + absent.length);
}

/** How many of an input's values lack the type or the bounds of their shape. It stands in for a schema that cannot be run. */
export function misfits(shape: Shape, input: unknown, known: MisfitCounts = new Map()): number {
  if (!isContainer(input)) return count(shape, input, known);
  const counts = known.get(input) ?? new Map<Shape, number>();
  known.set(input, counts);
  if (!counts.has(shape)) counts.set(shape, count(shape, input, known));
  return counts.get(shape) as number;
}
