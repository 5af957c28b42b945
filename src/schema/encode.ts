import { describeValue, isContainer, isMapping, type Mapping, setOwn } from '../base/data.js';
import type { Key, Path } from '../base/key-path.js';
import { accepts } from './accepts.js';
import { hasOtherTag } from './navigate.js';
import type { Shape } from './shape.js';
import type { Fault } from './validate.js';

/** A value in memory that has no form in a file. `issue` is the codec's, where that refused it. */
export class Unencodable extends Error {
  constructor(
    readonly path: Path,
    readonly shape: Shape,
    readonly value: unknown,
    readonly why: 'one-way' | 'type',
    readonly issue?: Pick<Fault, 'message'>,
  ) {
    super(`cannot write ${describeValue(value)}`);
  }
}

/** Whether a value could be a branch's, going by its type and by fixed values such as a discriminator. */
function couldBe(option: Shape, value: unknown): boolean {
  if (option.conversion) return true;
  if (option.kind === 'union') return option.options.some((each) => couldBe(each, value));
  return accepts(option, value) && !hasOtherTag(option, value);
}

/** Runs schemas backwards. It remembers each part, since nested unions would try that once for each way down. */
class Encoder {
  private readonly known = new Map<unknown, Map<Shape, unknown>>();

  branch(shape: Shape, value: unknown, path: Path): Shape {
    if (shape.kind !== 'union' || shape.conversion) return shape;
    const candidates = shape.options.filter((option) => couldBe(option, value));
    const branch = candidates.length > 1 ? this.choose(candidates, value, path) : candidates[0];
    return branch ? this.branch(branch, value, path) : shape;
  }

  private choose(candidates: Shape[], value: unknown, path: Path): Shape | undefined {
    const tried = candidates.map((option) => ({
      option,
      input: this.attempt(option, value, path),
    }));
    const fitting = tried.filter(({ input }) => !(input instanceof Unencodable));
    const valid = fitting.filter(({ option, input }) => option.tryParse(input)?.success !== false);
    const keys = isMapping(value) ? Object.keys(value) : [];
    const hasAllKeys = ({ option }: { option: Shape }): boolean =>
      keys.every((key) => option.kind === 'any' || option.child(key));
    const best =
      valid.find(hasAllKeys) ??
      fitting.find(hasAllKeys) ??
      valid[0] ??
      fitting[0] ??
      tried.find(({ input }) => (input as Unencodable).why === 'one-way');
    return best?.option;
  }

  /** The input, or the reason why there is none. */
  attempt(shape: Shape, value: unknown, path: Path): unknown {
    const known = this.known.get(value) ?? new Map<Shape, unknown>();
    if (isContainer(value)) this.known.set(value, known);
    try {
      if (!known.has(shape)) known.set(shape, this.encode(shape, value, path));
    } catch (error) {
      if (!(error instanceof Unencodable)) throw error;
      known.set(shape, error);
    }
    return known.get(shape);
  }

  private part(shape: Shape, value: unknown, path: Path): unknown {
    const input = this.attempt(shape, value, path);
    if (input instanceof Unencodable) throw input;
    return input;
  }

  encode(declared: Shape, value: unknown, path: Path): unknown {
    if (value === undefined || (value === null && declared.nullable)) return value;
    const shape = this.branch(declared, value, path);
    if (shape.conversion === 'one-way') throw new Unencodable(path, shape, value, 'one-way');
    if (shape.conversion === 'codec') {
      const result = shape.tryReverse(value);
      if (!result) throw new Unencodable(path, shape, value, 'one-way');
      if (result.success) return result.data;
      const fault = result.error.issues[0] as Fault;
      const message = fault.message ?? `expected ${fault.expected ?? 'another value'}`;
      throw new Unencodable([...path, ...fault.path], shape, value, 'type', { message });
    }
    if (shape.isHinted && !accepts(shape, value)) return value;
    if (!accepts(shape, value)) throw new Unencodable(path, declared, value, 'type');
    const inner = value instanceof Set && shape.kind === 'list' ? [...value] : value;
    if (shape.kind === 'any' || !isContainer(inner)) return inner;
    const child = (key: Key, each: unknown): unknown => {
      const field = shape.child(key);
      return field
        ? this.part(field, each, [...path, key])
        : Array.isArray(inner)
          ? each
          : undefined;
    };
    if (Array.isArray(inner)) return inner.map((item, index) => child(index, item));
    const input: Mapping = {};
    for (const key of Object.keys(inner)) {
      const each = child(key, inner[key]);
      if (each !== undefined) setOwn(input, key, each);
    }
    return input;
  }
}

/** The branch of a union that a value in memory belongs to. */
export function branchFor(shape: Shape, value: unknown): Shape {
  return shape.kind === 'union' ? new Encoder().branch(shape, value, []) : shape;
}

/** The input from which a shape makes `value`. Keys that the schema does not have are left out. */
export function encode(shape: Shape, value: unknown, path: Path = []): unknown {
  return new Encoder().encode(shape, value, path);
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
