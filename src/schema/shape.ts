import { fold } from '../base/key-names.js';
import { type FieldMark, metaOf, type Parsed, tryParse, type Zod } from './zod.js';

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

/** What dcfg reads from `.meta()`. */
export interface Meta {
  description?: string;
  aliases?: readonly (string | readonly string[])[];
  env?: string;
  root?: string | URL;
  examples?: readonly unknown[];
  deprecated?: boolean;
  secret?: boolean;
}

const KINDS: Record<string, Kind> = {
  object: 'object',
  record: 'record',
  array: 'list',
  tuple: 'list',
  set: 'list',
  union: 'union',
  string: 'string',
  template_literal: 'string',
  number: 'number',
  bigint: 'bigint',
  boolean: 'boolean',
  date: 'date',
  enum: 'choice',
  literal: 'choice',
  null: 'choice',
};

const WRAPPERS = /^(?:optional|nullable|default|prefault|nonoptional|readonly|catch)$/;

const shapes = new WeakMap<object, Shape>();
const fieldsByCore = new WeakMap<object, Map<string, Shape>>();

/** The shape of a schema. */
export function shapeOf(schema: Zod): Shape {
  let shape = shapes.get(schema);
  if (!shape) {
    shape = new Shape(schema);
    shapes.set(schema, shape);
  }
  return shape;
}

/** Two schemas that must both hold, for looking at only. */
function both(left: Zod, right: Zod): Zod {
  const safeParse = (value: unknown, context: unknown): unknown => {
    const result = left.safeParse(value, context);
    return result.success && shapeOf(left).kind !== 'object'
      ? right.safeParse(value, context)
      : result;
  };
  const optin = left._zod.optin && right._zod.optin;
  return { _zod: { def: { type: 'intersection', left, right }, optin }, safeParse };
}

/** A schema without its wrappers: what it takes from a file, and what it makes of that. Parts are found lazily. */
export class Shape {
  kind: Kind = 'any';
  /** The innermost schema that says what the file holds. */
  core: Zod;
  nullable = false;
  /** The key may be absent. */
  readonly optional: boolean;
  /** The default, and the schema whose output it is; a prefault is an input and has none. */
  fallback: { value(): unknown; of: Zod | undefined } | undefined;
  /** The value in memory is not the one in the file. */
  conversion: 'codec' | 'one-way' | undefined;
  /** A codec's own way back, without its checks. */
  reverse: ((value: unknown, payload: unknown) => unknown) | undefined;
  /** A preprocess sees the value first, so `core` is only a guess at what the file holds. */
  opaque = false;
  field: FieldMark | undefined;
  meta: Meta = {};
  private sides: Shape[] = [];
  private names: Map<string, string | undefined> | undefined;
  private branches: Shape[] | undefined;
  private others: Shape | null | undefined;

  constructor(readonly schema: Zod) {
    this.optional = schema._zod.optin !== undefined;
    for (this.core = schema; ; ) {
      const inner = this.peel(this.core._zod.def);
      if (!inner) break;
      this.core = inner;
    }
    const { def } = this.core._zod;
    if (def.type === 'intersection') this.intersect(shapeOf(def.left), shapeOf(def.right));
    else if (!this.field || /path|set|decimal|secret/.test(this.field.kind))
      this.kind = KINDS[def.type] ?? 'any';
    if (this.field?.kind === 'decimal') this.kind = 'string';
    this.nullable ||=
      this.values.includes(null) || (this.kind === 'any' && !this.field && def.type !== 'never');
    if (this.kind === 'union')
      this.nullable ||= def.options?.some((option: Zod) => shapeOf(option).nullable);
  }

  private peel(def: Zod): Zod {
    const meta = metaOf(this.core);
    if (meta) this.meta = { ...meta, ...this.meta };
    this.field ??= def.dcfgField;
    if (def.type === 'lazy') return this.core._zod.innerType;
    if (def.type === 'pipe') {
      const ends = [def.in, def.out].map((end) => end._zod.def.type === 'transform');
      if (ends[0]) this.opaque = true;
      this.reverse ??= def.reverseTransform;
      const conversion = def.reverseTransform
        ? 'codec'
        : ends[1]
          ? 'one-way'
          : ends[0]
            ? undefined
            : shapeOf(def.out).conversion;
      this.conversion = this.conversion === 'one-way' ? 'one-way' : (conversion ?? this.conversion);
      return ends[0] ? def.out : def.in;
    }
    if (!WRAPPERS.test(def.type)) return undefined;
    if (def.type === 'nullable') this.nullable = true;
    if (def.type === 'default' || def.type === 'prefault') {
      this.fallback ??= {
        value: () => def.defaultValue,
        of: def.type === 'default' ? def.innerType : undefined,
      };
    }
    return def.innerType;
  }

  private intersect(left: Shape, right: Shape): void {
    this.meta = { ...right.meta, ...left.meta, ...this.meta };
    this.sides = [left, right];
    const union = this.sides.find((side) => side.kind === 'union');
    if (union) {
      this.kind = 'union';
      this.branches = union.options.map((option) =>
        shapeOf(both(option.schema, (union === left ? right : left).schema)),
      );
    } else if (this.sides.every(({ kind }) => kind === 'object' || kind === 'record'))
      this.kind = 'object';
    else {
      const telling = left.kind === 'any' ? right : left;
      Object.assign(this, {
        kind: telling.kind,
        core: telling.core,
        field: telling.field,
        fallback: this.fallback ?? telling.fallback,
        sides: [],
      });
    }
  }

  private get def(): Zod {
    return this.core._zod.def;
  }

  /** An object's declared keys, in order. */
  get fields(): ReadonlyMap<string, Shape> {
    let fields = fieldsByCore.get(this.core);
    if (!fields) {
      fields = new Map();
      const own: [string, Zod][] = Object.entries(this.def.type === 'object' ? this.def.shape : {});
      for (const [key, schema] of own) fields.set(key, shapeOf(schema));
      for (const [key, field] of this.sides.flatMap((side) => [...side.fields])) {
        const other = fields.get(key);
        fields.set(key, other ? shapeOf(both(other.schema, field.schema)) : field);
      }
      fieldsByCore.set(this.core, fields);
    }
    return fields;
  }

  /** The one field that a key differs from only by letter case, `_` or `-`. */
  respell(key: string): string | undefined {
    if (!this.names) {
      this.names = new Map();
      for (const name of this.fields.keys())
        this.names.set(fold(name), this.names.has(fold(name)) ? undefined : name);
    }
    return this.names.get(fold(key));
  }

  /** The shape of a record's values, of a list's items, or of a loose object's other keys. */
  get rest(): Shape | undefined {
    if (this.others === undefined) {
      const { def } = this;
      const rest = def.catchall ?? def.valueType ?? def.element ?? def.rest;
      if (!rest) this.others = this.sides.find((side) => side.rest)?.rest ?? null;
      else this.others = rest._zod.def.type === 'never' ? null : shapeOf(rest);
    }
    return this.others ?? undefined;
  }

  /** The shape of the value under a key or index. */
  child(key: string | number): Shape | undefined {
    if (this.kind !== 'list') return this.fields.get(String(key)) ?? this.rest;
    const item = this.def.items?.[key];
    return item ? shapeOf(item) : this.rest;
  }

  /** A tuple's fixed items. */
  get items(): Shape[] {
    return (this.def.items ?? []).map(shapeOf);
  }

  /** An object that allows no other keys, whatever `unknownKeys` says. */
  get strict(): boolean {
    return this.def.catchall?._zod.def.type === 'never';
  }

  get isSet(): boolean {
    return this.def.type === 'set';
  }

  get options(): Shape[] {
    this.branches ??= this.kind === 'union' ? (this.def.options as Zod[]).map(shapeOf) : [];
    return this.branches;
  }

  /** The values that a choice allows. */
  get values(): unknown[] {
    return this.kind === 'choice' ? [...this.core._zod.values] : [];
  }

  /** The definitions of the checks on the value in the file: bounds, formats and patterns. */
  get checks(): Zod[] {
    const { def } = this;
    return [...(def.check ? [def] : []), ...(def.checks ?? []).map((check: Zod) => check._zod.def)];
  }

  /** Validates an input at once. Gives `undefined` if the schema has an async check. */
  tryParse(input: unknown): Parsed | undefined {
    return tryParse(this.schema, input);
  }

  get isSecret(): boolean {
    return this.field?.kind === 'secret' || this.meta.secret === true;
  }
}

/** Whether a shape, or any inside it, passes a test. */
export function someShape(
  shape: Shape,
  test: (shape: Shape) => boolean,
  seen = new Set<Zod>(),
): boolean {
  if (test(shape)) return true;
  if (seen.has(shape.core)) return false;
  seen.add(shape.core);
  const inner = [...shape.fields.values(), ...shape.options, ...shape.items, shape.rest];
  return inner.some((each) => each !== undefined && someShape(each, test, seen));
}

const secretive = new WeakMap<Shape, boolean>();

/** Whether a schema has a secret anywhere. */
export function hasSecrets(shape: Shape): boolean {
  if (!secretive.has(shape))
    secretive.set(
      shape,
      someShape(shape, (each) => each.isSecret),
    );
  return secretive.get(shape) === true;
}
