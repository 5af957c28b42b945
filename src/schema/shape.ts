import { fold } from '../base/key-names.js';
import type { Key } from '../base/key-path.js';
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

/** What `dcfg/fields` tells the rest of dcfg about a schema. */
export interface FieldMark {
  kind:
    | 'path'
    | 'duration'
    | 'bytes'
    | 'date'
    | 'datetime'
    | 'time'
    | 'timestamp'
    | 'regex'
    | 'set'
    | 'decimal'
    | 'secret';
  root?: string | URL | undefined;
  enforceInRoot?: boolean | undefined;
}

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
  /** How a list, or each list in a section, joins those of lower layers. With `replace` a mapping hides theirs. */
  merge?: 'append' | 'union' | 'replace';
  /** The key, and all inside it, never falls back under `invalidValues: 'warn'`. */
  invalid?: 'error';
  /** Makes the key's value, once, if no layer sets it. */
  generate?: () => unknown;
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
export interface InnerShapes {
  fields?: ReadonlyMap<string, Shape> | undefined;
  keyed?: readonly Keyed[] | undefined;
  rest?: Shape | undefined;
  keys?: Shape | undefined;
  items?: Shape[] | undefined;
  options?: Shape[] | undefined;
}

const NONE: never[] = [];
const NO_FIELDS: ReadonlyMap<string, Shape> = new Map();
const partsByCore = new WeakMap<object, InnerShapes>();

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
  /** Its kind is only what a JSON Schema hints at, as `properties` with no `type` does. The validator may take another. */
  isHinted = false;
  /** It is the top of a JSON Schema, whose validator alone knows what is valid. */
  isApproximate = false;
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
  #parts: InnerShapes | undefined;
  #notes: Partial<Record<keyof Meta, boolean>> | undefined;
  #names: Map<string, string | undefined> | undefined;

  protected findParts(): InnerShapes {
    return {};
  }

  protected findNote(name: keyof Meta): boolean {
    const passed: Shape[] = [];
    const isFound = someShape(this, (each) => {
      passed.push(each);
      return name === 'secret' ? each.isSecret : Boolean(each.meta[name]);
    });
    // Each of them would otherwise search most of the schema again.
    if (!isFound) for (const each of passed) each.#notes = { ...each.#notes, [name]: false };
    return isFound;
  }

  private get inside(): InnerShapes {
    if (!this.#parts) {
      this.#parts = partsByCore.get(this.core) ?? this.findParts();
      partsByCore.set(this.core, this.#parts);
    }
    return this.#parts;
  }

  /** An object's declared keys, in order. A record that must have each key of an enum is an object. */
  get fields(): ReadonlyMap<string, Shape> {
    return this.inside.fields ?? NO_FIELDS;
  }

  /** The undeclared keys whose name decides their shape. They come before `rest`. */
  get keyed(): readonly Keyed[] {
    return this.inside.keyed ?? NONE;
  }

  /** The shape of a record's values, of a list's items, or of a loose object's other keys. */
  get rest(): Shape | undefined {
    return this.inside.rest;
  }

  /** The shape of a record's keys. */
  get keys(): Shape | undefined {
    return this.inside.keys;
  }

  /** A tuple's fixed items. */
  get items(): Shape[] {
    return this.inside.items ?? NONE;
  }

  /** A union's branches. */
  get options(): Shape[] {
    return this.inside.options ?? NONE;
  }

  /** The shapes of all its keys and items. A union has none but those of its branches. */
  get parts(): Shape[] {
    const { fields, items, keyed, rest } = this;
    return [
      ...fields.values(),
      ...items,
      ...keyed.map(({ shape }) => shape),
      ...(rest ? [rest] : []),
    ];
  }

  /** The shapes that see the value after this one, as the far end of a pipe does. */
  get later(): readonly Shape[] {
    return NONE;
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

  /** Whether it, or any shape inside it or after it, has a note of some name. */
  hasNote(name: keyof Meta): boolean {
    const found = this.#notes?.[name] ?? this.findNote(name);
    this.#notes ??= {};
    this.#notes[name] = found;
    return found;
  }

  /** The shape of the value under a key or index. */
  child(key: Key): Shape | undefined {
    const { fields, items, keyed, rest } = this.inside;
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
export function someShape(shape: Shape, test: (shape: Shape) => boolean): boolean {
  const [queue, seen] = [[shape], new Set<object>()];
  for (const each of queue) {
    if (test(each)) return true;
    const { kind, core } = each;
    if (kind === 'string' || kind === 'number' || kind === 'boolean' || seen.has(core)) continue;
    seen.add(core);
    for (const inner of [...each.parts, ...each.options]) queue.push(inner);
  }
  return false;
}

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

/** Whether a schema has a note of some name anywhere. */
export function hasNote(shape: Shape, name: keyof Meta): boolean {
  return shape.hasNote(name);
}

/** Whether a schema has a secret anywhere. */
export function hasSecrets(shape: Shape): boolean {
  return hasNote(shape, 'secret');
}

/** Whether any key of a schema has an alias. */
export function hasAliases(shape: Shape): boolean {
  return hasNote(shape, 'aliases');
}

/** Whether any key of a schema names its own variable. */
export function hasOwnVariables(shape: Shape): boolean {
  return hasNote(shape, 'env');
}
