import { fold } from '../base/key-names.js';
import type { Key } from '../base/key-path.js';
import type { FieldMark } from './field-mark.js';
import type { Parsed, Validator } from './validate.js';

/** What a schema takes from a file. A choice is an enum, a literal or null. */
export type Kind =
  | 'object'
  | 'record'
  | 'list'
  | 'union'
  | 'string'
  | 'number'
  | 'bigint'
  | 'boolean'
  | 'date'
  | 'choice'
  | 'any';

/** What dcfg reads from `.meta()`, or from the keywords of a JSON Schema. */
export interface Meta {
  description?: string;
  aliases?: readonly (string | readonly string[])[];
  env?: string;
  root?: string | URL;
  examples?: readonly unknown[];
  /** With text, the reason. */
  deprecated?: boolean | string;
  secret?: boolean;
  /** How a list joins those of lower layers. */
  merge?: 'append' | 'union';
  /** The only scopes whose files may set the key. */
  scopes?: readonly string[];
}

/** The limits on a value, under the names that JSON Schema has for them. A date's are in milliseconds. */
export interface Bounds {
  integer?: boolean;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  /** Such as `email`, `uri` or `date-time`. */
  format?: string;
  /** Text must match all of them. */
  patterns?: RegExp[];
  /** The format or pattern in words, where the schema knows better ones than these give. */
  wording?: string;
  /** The schema changes the value before it checks it, as `.trim()` does, so a file may exceed them. */
  rewritten?: boolean;
}

/** The keys or items of some name, which have a shape of their own without being declared. */
export interface Keyed {
  takes(key: string): boolean;
  /** The pattern of those names, if they have one. */
  pattern?: RegExp | undefined;
  shape: Shape;
}

/** The shapes inside a shape. `Shape` says what each is. */
export interface Parts {
  fields?: ReadonlyMap<string, Shape> | undefined;
  keyed?: readonly Keyed[] | undefined;
  rest?: Shape | undefined;
  keys?: Shape | undefined;
  items?: Shape[] | undefined;
  options?: Shape[] | undefined;
}

const NONE: never[] = [];
const NO_FIELDS: ReadonlyMap<string, Shape> = new Map();
const partsByCore = new WeakMap<object, Parts>();

/**
 * A schema of any library without its wrappers: what it takes from a file, and what it makes of that.
 * By itself it takes any value; a builder for each kind of schema extends it. Parts are found lazily.
 */
export class Shape {
  kind: Kind = 'any';
  /** The same for each use of one part of a schema, which shows where the schema recurs. */
  core: object = this;
  nullable = true;
  /** The key may be absent. */
  optional = true;
  /** The default, and the shape whose output it is. One that is an input, as a prefault is, has none. */
  fallback: { value(): unknown; of: Shape | undefined } | undefined;
  /** The value in memory is not the one in the file. */
  conversion: 'codec' | 'one-way' | undefined;
  /** A preprocess sees the value first, so the rest is only a guess at what the file holds. */
  opaque = false;
  /** It changes a value within its type, as `.trim()` does. */
  rewrites = false;
  /** It may accept a value of another kind, as `z.coerce` and `.catch()` do. */
  lenient = false;
  /** An object that allows no other keys, whatever `unknownKeys` says. */
  strict = false;
  /** A union that refuses a value which fits two of its branches. */
  exclusive = false;
  isSet = false;
  /** The values that a choice allows. */
  values: unknown[] = NONE;
  field: FieldMark | undefined;
  meta: Meta = {};
  /** What runs the schema. The parts of a JSON Schema have none. */
  validator: Validator | undefined;
  #parts: Parts | undefined;
  #names: Map<string, string | undefined> | undefined;

  protected findParts(): Parts {
    return {};
  }

  private get parts(): Parts {
    if (!this.#parts) {
      this.#parts = partsByCore.get(this.core) ?? this.findParts();
      partsByCore.set(this.core, this.#parts);
    }
    return this.#parts;
  }

  /** An object's declared keys, in order. A record that must have each key of an enum is an object. */
  get fields(): ReadonlyMap<string, Shape> {
    return this.parts.fields ?? NO_FIELDS;
  }

  /** The undeclared keys whose name decides their shape. They come before `rest`. */
  get keyed(): readonly Keyed[] {
    return this.parts.keyed ?? NONE;
  }

  /** The shape of a record's values, of a list's items, or of a loose object's other keys. */
  get rest(): Shape | undefined {
    return this.parts.rest;
  }

  /** The shape of a record's keys. */
  get keys(): Shape | undefined {
    return this.parts.keys;
  }

  /** A tuple's fixed items. */
  get items(): Shape[] {
    return this.parts.items ?? NONE;
  }

  /** A union's branches. */
  get options(): Shape[] {
    return this.parts.options ?? NONE;
  }

  /** The limits on the value in the file. */
  get bounds(): Bounds {
    return {};
  }

  /** What a field type, such as a duration, may be written as. */
  get written(): Shape {
    return this;
  }

  get isSecret(): boolean {
    return this.field?.kind === 'secret' || this.meta.secret === true;
  }

  /** The shape of the value under a key or index. */
  child(key: Key): Shape | undefined {
    const { fields, items, keyed, rest } = this.parts;
    const declared = fields ? fields.get(String(key)) : items?.[key as number];
    return declared ?? keyed?.find(({ takes }) => takes(String(key)))?.shape ?? rest;
  }

  /** The one field that a key differs from only by letter case, `_` or `-`. */
  respell(key: string): string | undefined {
    if (!this.#names) {
      this.#names = new Map();
      for (const name of this.fields.keys())
        this.#names.set(fold(name), this.#names.has(fold(name)) ? undefined : name);
    }
    return this.#names.get(fold(key));
  }

  /** Validates an input at once. Gives `undefined` if a check is async, or if this part cannot be run by itself. */
  tryParse(input: unknown): Parsed | undefined {
    return this.validator?.parse(input);
  }

  /** A codec's input for a value in memory. Gives `undefined` if there is no way back. */
  tryReverse(value: unknown): Parsed | undefined {
    return this.validator?.reverse?.(value);
  }
}

/** The shape that takes any value, or none. */
export const ANYTHING: Shape = new Shape();

/** Whether a shape, or any inside it, passes a test. */
export function someShape(
  shape: Shape,
  test: (shape: Shape) => boolean,
  seen = new Set<object>(),
): boolean {
  if (test(shape)) return true;
  const { kind, core } = shape;
  const isScalar = kind === 'string' || kind === 'number' || kind === 'boolean';
  if (isScalar || seen.has(core)) return false;
  seen.add(core);
  const { fields, options, items, keyed, rest } = shape;
  const inner = [
    ...fields.values(),
    ...options,
    ...items,
    ...keyed.map((each) => each.shape),
    rest,
  ];
  return inner.some((each) => each !== undefined && someShape(each, test, seen));
}

/** A test of whole schemas that remembers its answers. */
function anywhere(test: (shape: Shape) => boolean): (shape: Shape) => boolean {
  const known = new WeakMap<Shape, boolean>();
  return (shape) => {
    const found = known.get(shape) ?? someShape(shape, test);
    known.set(shape, found);
    return found;
  };
}

/** Whether a schema has a secret anywhere. */
export const hasSecrets: (shape: Shape) => boolean = anywhere(({ isSecret }) => isSecret);

/** Whether any key of a schema has an alias. */
export const hasAliases: (shape: Shape) => boolean = anywhere(({ meta }) => Boolean(meta.aliases));

/** Whether any key of a schema names its own variable. */
export const hasOwnVariables: (shape: Shape) => boolean = anywhere(
  ({ meta }) => meta.env !== undefined,
);
