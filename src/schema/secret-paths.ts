import { ConfigError } from '../base/errors.js';
import { isSameName, nearest } from '../base/key-names.js';
import {
  formatPath,
  type KeyPath,
  type Pattern,
  parsePattern,
  WILDCARD,
} from '../base/key-path.js';
import { branchesOf, shapesUnder, takesAnything, withBranches } from './navigate.js';
import {
  ANYTHING,
  type Bounds,
  hasSecrets,
  type InnerShapes,
  type Keyed,
  type Meta,
  Shape,
} from './shape.js';

/** Whether a pattern's key is this one, in any spelling. */
function names(name: Pattern[number] | undefined, key: string): boolean {
  return name === WILDCARD || (name !== undefined && isSameName(name, key));
}

/**
 * A shape as it is at one place, with secrets at some paths from there. One part of a schema may serve
 * at several places, so the mark cannot go on the part itself.
 */
class Marked extends Shape {
  readonly #base: Shape;
  readonly #patterns: readonly Pattern[];

  constructor(base: Shape, patterns: readonly Pattern[]) {
    super();
    Object.assign(this, base, { core: this });
    this.#base = base;
    this.#patterns = patterns.filter(({ length }) => length > 0);
    if (base.isSecret || this.#patterns.length < patterns.length)
      this.meta = { ...base.meta, secret: true };
  }

  /** A part, with what is left of the patterns that lead into it. With no key, only wildcards do. */
  private mark(part: Shape, key?: string): Shape {
    const onward = this.#patterns
      .filter(([name]) => (key === undefined ? name === WILDCARD : names(name, key)))
      .map((pattern) => pattern.slice(1));
    return onward.length > 0 ? marked(part, onward) : part;
  }

  protected override findParts(): InnerShapes {
    const base = this.#base;
    const rest =
      base.rest ?? (takesAnything(base) && this.#patterns.length > 0 ? ANYTHING : undefined);
    const entries = this.#patterns.flatMap(([name]): Keyed[] => {
      const part = name === WILDCARD ? undefined : (base.child(String(name)) ?? rest);
      const takes = (key: string): boolean => names(name, key);
      return part && base.respell(String(name)) === undefined
        ? [{ takes, shape: this.mark(part, String(name)) }]
        : [];
    });
    const fields = [...base.fields].map(([key, part]) => [key, this.mark(part, key)] as const);
    return {
      fields: fields.length > 0 ? new Map(fields) : undefined,
      items: base.items.map((part, index) => this.mark(part, String(index))),
      keyed: [...entries, ...base.keyed.map((each) => ({ ...each, shape: this.mark(each.shape) }))],
      rest: rest && this.mark(rest),
      keys: base.keys,
      options: base.options.map((option) => marked(option, this.#patterns)),
    };
  }

  protected override findNote(name: keyof Meta): boolean {
    if (this.#base.hasNote(name)) return true;
    return (
      name === 'secret' && (this.isSecret || [...this.parts, ...this.options].some(hasSecrets))
    );
  }

  override get later(): readonly Shape[] {
    return this.#base.later;
  }

  override get bounds(): Bounds {
    return this.#base.bounds;
  }

  override get written(): Shape {
    const { written } = this.#base;
    return written === this.#base ? this : written;
  }
}

const known = new WeakMap<Shape, Map<string, Marked>>();

/** One shape for each part and marks, or each level of a recursive union would double their number. */
function marked(base: Shape, patterns: readonly Pattern[]): Marked {
  const byMarks = known.get(base) ?? new Map<string, Marked>();
  const marks = JSON.stringify(patterns.map(formatPath));
  const shape = byMarks.get(marks) ?? new Marked(base, patterns);
  known.set(base, byMarks.set(marks, shape));
  return shape;
}

/** A mistyped path would leave its secret in the open. */
function confirmExists(root: Shape, pattern: Pattern): void {
  let shapes = [root];
  for (const [index, name] of pattern.entries()) {
    // A preprocess may take any keys.
    if (shapes.flatMap(withBranches).some(({ opaque }) => opaque)) return;
    const parts = shapesUnder(shapes, name);
    if (parts.length === 0) {
      const keys = shapes.flatMap(branchesOf).flatMap((shape) => [...shape.fields.keys()]);
      const near = name === WILDCARD ? undefined : nearest(String(name), keys);
      const isList = shapes.some(({ kind }) => kind === 'list');
      const meant = near
        ? pattern.with(index, near)
        : isList && pattern.toSpliced(index, 0, WILDCARD);
      throw new ConfigError(
        'DEFINITION',
        `the option secrets has "${formatPath(pattern)}", which is no key of the schema${meant ? `. Did you mean "${formatPath(meant)}"?` : ''}`,
      );
    }
    shapes = parts;
  }
}

/** A shape in which the values at some paths, which may have wildcards, are secrets. */
export function withSecrets(shape: Shape, paths: readonly KeyPath[]): Shape {
  const patterns = paths.map(parsePattern);
  for (const pattern of patterns) confirmExists(shape, pattern);
  return new Marked(shape, patterns);
}
