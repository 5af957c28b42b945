import { describeValue, isContainer, isMapping, type Mapping, setOwn } from '../base/data.js';
import type { Key, Path } from '../base/key-path.js';
import { accepts } from './accepts.js';
import type { Shape } from './shape.js';
import { tryParse, type Zod } from './zod.js';

/** A value in memory that has no form in a file. `issue` is zod's, where zod refused it. */
export class Unencodable extends Error {
  constructor(
    readonly path: Path,
    readonly shape: Shape,
    readonly value: unknown,
    readonly why: 'one-way' | 'type',
    readonly issue?: Zod,
  ) {
    super(`cannot write ${describeValue(value)}`);
  }
}

/** The branch of a union that a value in memory belongs to. */
export function branchFor(shape: Shape, value: unknown): Shape {
  if (shape.kind !== 'union' || shape.conversion) return shape;
  const inputs = shape.options.map((option) => tryEncode(option, value));
  const fitting = shape.options.filter((_, i) => inputs[i] !== undefined);
  const keys = isMapping(value) ? Object.keys(value) : [];
  const valid = fitting.filter(
    (option) => tryParse(option.schema, inputs[shape.options.indexOf(option)])?.success !== false,
  );
  const branch =
    valid.find((option) => keys.every((key) => option.child(key))) ?? valid[0] ?? fitting[0];
  return branch
    ? branchFor(branch, value)
    : (shape.options.find((option) => option.conversion === 'one-way') ?? shape);
}

/** The input from which a shape makes `value`. Keys that the schema does not have are left out. */
export function encode(declared: Shape, value: unknown, path: Path = []): unknown {
  if (value === undefined || (value === null && declared.nullable)) return value;
  const shape = branchFor(declared, value);
  if (shape.conversion === 'one-way') throw new Unencodable(path, shape, value, 'one-way');
  if (shape.conversion === 'codec') {
    const result = encodeByZod(shape, value, path);
    if (result.success) return result.data;
    throw new Unencodable([...path, ...result.issue.path], shape, value, 'type', result.issue);
  }
  if (!accepts(shape, value)) throw new Unencodable(path, declared, value, 'type');
  const inner = value instanceof Set && shape.kind === 'list' ? [...value] : value;
  if (shape.kind === 'any' || !isContainer(inner)) return inner;
  const child = (key: Key, each: unknown): unknown => {
    const field = shape.child(key);
    return field ? encode(field, each, [...path, key]) : Array.isArray(inner) ? each : undefined;
  };
  if (Array.isArray(inner)) return inner.map((item, index) => child(index, item));
  const input: Mapping = {};
  for (const key of Object.keys(inner)) {
    const each = child(key, inner[key]);
    if (each !== undefined) setOwn(input, key, each);
  }
  return input;
}

function encodeByZod(
  shape: Shape,
  value: unknown,
  path: Path,
): { success: true; data: unknown } | { success: false; issue: Zod } {
  let result: ReturnType<typeof tryParse>;
  try {
    result = tryParse(shape.schema, value, 'backward');
  } catch (error) {
    if ((error as Error).name !== 'ZodEncodeError') throw error;
    throw new Unencodable(path, shape, value, 'one-way');
  }
  // An async check runs when the written value is validated.
  result ??= shape.reverse && { success: true, data: shape.reverse(value, { value, issues: [] }) };
  if (!result) throw new Unencodable(path, shape, value, 'one-way');
  return result.success ? result : { success: false, issue: result.error.issues[0] };
}

/** `encode`, or `undefined` where that fails. */
export function tryEncode(shape: Shape, value: unknown): unknown {
  try {
    return encode(shape, value);
  } catch (error) {
    if (error instanceof Unencodable) return undefined;
    throw error;
  }
}
