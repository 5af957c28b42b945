import {
  ANYTHING,
  type Bounds,
  hasSecrets,
  type InnerShapes,
  type Kind,
  type Meta,
  Shape,
} from '../shape.js';
import { boundsOf } from './details.js';
import { intersectionOf, intersectionParts, takeOn } from './intersections.js';
import { ZodValidator } from './validator.js';
import { metaOf, notesIn, type Zod } from './zod.js';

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

const WRAPPERS = new Set(
  'optional nullable default prefault nonoptional readonly catch'.split(' '),
);

const isRewrite = (check: Zod): boolean => check._zod.def.check === 'overwrite';

/** Whether a schema hands on any value as it is. */
function isPassage({ _zod: { def } }: Zod): boolean {
  return (def.type === 'any' || def.type === 'unknown') && !def.checks?.length;
}

const shapes = new WeakMap<object, ZodShape>();

/** The shape of a zod 4 schema. */
export function shapeOfZod(schema: Zod): Shape {
  let shape = shapes.get(schema);
  if (!shape) {
    shape = new ZodShape(schema);
    shapes.set(schema, shape);
  }
  return shape;
}

/** Two shapes that must both hold. */
function both(first: Shape, second: Shape): Shape {
  if (first instanceof ZodShape && second instanceof ZodShape)
    return shapeOfZod(intersectionOf(first.schema, second.schema));
  return first instanceof ZodShape ? first : second;
}

/** The keys that a record must have, if they are those of an enum. */
function fixedKeysOf(def: Zod): string[] | undefined {
  const values = def.type === 'record' && !def.partial && def.keyType._zod.values;
  return values ? [...values].map(String) : undefined;
}

function recordParts(def: Zod): InnerShapes {
  const [keys, shape] = [shapeOfZod(def.keyType), shapeOfZod(def.valueType)];
  const others = def.mode === 'loose' ? ANYTHING : undefined;
  const fixed = fixedKeysOf(def);
  if (fixed) return { keys, fields: new Map(fixed.map((key) => [key, shape])), rest: others };
  if (!others) return { keys, rest: shape };
  const takes = (key: string): boolean =>
    [key, ...(/^-?\d+(?:\.\d+)?$/.test(key) ? [Number(key)] : [])].some(
      (name) => keys.tryParse(name)?.success,
    );
  const { patterns = [], minLength, maxLength } = keys.bounds;
  const isPattern = patterns.length === 1 && minLength === undefined && maxLength === undefined;
  return { keyed: [{ takes, shape, pattern: isPattern ? patterns[0] : undefined }], rest: others };
}

class ZodShape extends Shape {
  declare core: Zod;
  /** The two sides of an intersection. */
  #sides: [Shape, Shape] | undefined;
  /** The far ends of its pipes. */
  #later: Zod[] = [];
  #notes: Set<string> | undefined;
  #bounds: Bounds | undefined;

  constructor(readonly schema: Zod) {
    super();
    const validator = new ZodValidator(schema);
    this.validator = validator;
    this.nullable = false;
    this.optional = schema._zod.optin !== undefined;
    for (let inner = schema; inner; inner = this.peel(inner._zod.def, validator)) this.core = inner;
    const { def } = this.core._zod;
    if (def.type === 'intersection')
      this.#sides = takeOn(this, shapeOfZod(def.left), shapeOfZod(def.right));
    else this.classify(def);
  }

  private peel(def: Zod, validator: ZodValidator): Zod {
    const meta = metaOf(this.core);
    if (meta) this.meta = { ...meta, ...this.meta };
    this.field ??= def.dcfgField;
    if (def.checks?.some(isRewrite)) this.rewrites = true;
    if (def.type === 'lazy') return this.core._zod.innerType;
    if (def.type === 'pipe') {
      validator.unchecked ??= def.reverseTransform;
      return this.peelPipe(def);
    }
    if (!WRAPPERS.has(def.type)) return undefined;
    if (def.type === 'nullable') this.nullable = true;
    if (def.type === 'catch') this.lenient = this.optional = true;
    if (def.type === 'default' || def.type === 'prefault') {
      this.fallback ??= {
        value: () => def.defaultValue,
        get of() {
          return def.type === 'default' ? shapeOfZod(def.innerType) : undefined;
        },
      };
    }
    return def.innerType;
  }

  private peelPipe(def: Zod): Zod {
    const start = def.in._zod.def;
    const isPreprocess =
      start.type === 'transform' ||
      (start.type === 'pipe' && isPassage(start.in) && start.out._zod.def.type === 'transform');
    if (
      !def.reverseTransform &&
      def.out._zod.def.type !== 'transform' &&
      (isPreprocess || isPassage(def.in))
    ) {
      this.opaque ||= isPreprocess;
      this.meta = { ...shapeOfZod(def.in).meta, ...this.meta };
      return def.out;
    }
    const far = shapeOfZod(def.out).meta;
    for (const name of ['scopes', 'merge', 'invalid'] as const)
      if (far[name]) this.meta = { [name]: far[name], ...this.meta };
    const isOneWay = def.out._zod.def.type === 'transform';
    if (!isOneWay) this.#later.unshift(def.out);
    this.rewrites ||= shapeOfZod(def.out).rewrites || shapeOfZod(def.out).opaque;
    if (this.conversion !== 'one-way') {
      const own = def.reverseTransform ? 'codec' : isOneWay ? 'one-way' : undefined;
      this.conversion = own ?? shapeOfZod(def.out).conversion ?? this.conversion;
    }
    return def.in;
  }

  private classify(def: Zod): void {
    const mark = this.field?.kind;
    if (mark === 'decimal') this.kind = 'string';
    else if (fixedKeysOf(def)) this.kind = 'object';
    else if (!mark || /path|set|secret/.test(mark)) this.kind = KINDS[def.type] ?? 'any';
    if (def.coerce) this.lenient = true;
    switch (this.kind) {
      case 'object':
        this.strict = def.keyType ? def.mode !== 'loose' : def.catchall?._zod.def.type === 'never';
        break;
      case 'list':
        this.isSet = def.type === 'set';
        break;
      case 'choice':
        this.values = def.type === 'enum' ? enumValuesOf(def) : (def.values ?? [null]);
        this.nullable ||= this.values.includes(null);
        break;
      case 'union':
        this.exclusive = def.inclusive === false || def.discriminator !== undefined;
        this.nullable ||= def.options.some((option: Zod) => shapeOfZod(option).nullable);
        break;
      case 'any':
        this.nullable ||= !mark && def.type !== 'never';
    }
  }

  protected override findParts(): InnerShapes {
    const { def } = this.core._zod;
    if (this.#sides)
      return /object|record|list|union/.test(this.kind)
        ? intersectionParts(...this.#sides, both)
        : {};
    if (def.type === 'union') return { options: def.options.map(shapeOfZod) };
    if (def.type === 'record') return recordParts(def);
    const others = def.catchall ?? def.element ?? def.rest ?? (this.isSet && def.valueType);
    const rest = others && others._zod.def.type !== 'never' ? shapeOfZod(others) : undefined;
    if (def.type !== 'object') return { rest, items: def.items?.map(shapeOfZod) };
    const fields = new Map<string, Shape>();
    for (const key of Object.keys(def.shape)) fields.set(key, shapeOfZod(def.shape[key]));
    return { fields, rest };
  }

  override get options(): Shape[] {
    // A field type is one value, though its core is the union of its forms.
    return this.kind === 'union' ? super.options : [];
  }

  override get written(): Shape {
    return this.field && this.core._zod.def.type === 'union' ? shapeOfZod(this.core) : this;
  }

  override get bounds(): Bounds {
    this.#bounds ??= boundsOf(this.core, this.#sides);
    return this.#bounds;
  }

  protected override findNote(name: keyof Meta): boolean {
    this.#notes ??= notesIn(this.schema);
    return this.#notes.has(name);
  }

  override get later(): readonly Shape[] {
    return this.#later.map(shapeOfZod);
  }

  /** Which part of the input becomes a secret at a pipe's far end, or in a map, cannot be known. So all of it is one. */
  override get isSecret(): boolean {
    if (super.isSecret) return true;
    if (this.core._zod.def.type === 'map') return hasSecrets(this);
    return (
      this.#later.length > 0 && this.later.some(hasSecrets) && !hasSecrets(shapeOfZod(this.core))
    );
  }
}

/** A TypeScript enum of numbers also maps each number back to its name. */
function enumValuesOf({ entries }: Zod): unknown[] {
  const numbers = Object.values(entries).filter((value) => typeof value === 'number');
  return Object.keys(entries).flatMap((key) => (numbers.includes(Number(key)) ? [] : entries[key]));
}
