// The shape of a JSON Schema. It validates nothing, and claims only what is sure.
// A schema is sure for a value if it holds whatever the data is. One that holds in some cases, such as a `then`,
// or that only tests the value, such as an `if`, is a maybe: it makes keys known and values secret, and hints at a type.

import { clone, isContainer, isMapping, type Mapping } from '../../base/data.js';
import type { Key } from '../../base/key-path.js';
import { tightest } from '../bounds.js';
import {
  ANYTHING,
  type Bounds,
  type FieldMark,
  type InnerShapes,
  type Keyed,
  type Kind,
  type Meta,
  Shape,
} from '../shape.js';
import {
  alternativesIn,
  boundsIn,
  conditionsIn,
  hasForm,
  hasRules,
  isNull,
  itemsIn,
  listAt,
  metaIn,
  namesIn,
  patternsIn,
  schemasOfKey,
  valuesIn,
} from './keywords.js';
import { SchemaSource, typesOf, valuesOf } from './source.js';

const KINDS: Record<string, Kind> = {
  object: 'object',
  array: 'list',
  string: 'string',
  number: 'number',
  integer: 'number',
  boolean: 'boolean',
  // What JSON Schema has no type for, as `x-type` names it.
  set: 'list',
  bigint: 'bigint',
  date: 'date',
};

const TYPE_SCHEMAS: Record<string, Mapping> = Object.fromEntries(
  Object.keys(KINDS).map((type) => [type, { type }]),
);

/** The type that a schema's keywords are about, if it is a mapping or a list. They allow any other type too. */
function impliedType(json: Mapping): string | undefined {
  if (json.properties ?? json.patternProperties) return 'object';
  return (json.items ?? json.prefixItems) ? 'array' : undefined;
}

/** The types that any of some schemas speaks of. */
function hintedTypes(schemas: readonly Mapping[]): string[] {
  const types = schemas.flatMap(
    (json) =>
      json.type ??
      valuesIn(json)?.flatMap((value) => (typeof value === 'object' ? [] : typeof value)) ??
      impliedType(json) ??
      [],
  );
  return typesOf([{ type: types }]) as string[];
}

/** The schemas for one value. */
interface Applying {
  sure: readonly unknown[];
  maybe?: readonly unknown[];
  /** It is a key that may be absent, or one that must be there. */
  key?: 'optional' | 'required';
  /** It lies in a branch that the data may fit along with another. */
  hasRivals?: boolean;
  /** For a branch: the sure schemas of the unions around it, and the lists of branches that it is from. */
  around?: { sure: readonly Mapping[]; split: readonly unknown[][] };
}

class JsonShape extends Shape {
  readonly #source: SchemaSource;
  readonly #given: Applying;
  readonly #sure: readonly Mapping[];
  readonly #maybe: readonly Mapping[];
  /** Its branches, if it is a union by `anyOf` or `oneOf`. */
  readonly #branches: unknown[] | undefined;
  /** Its types besides null. */
  readonly #types: string[];
  readonly #entries = new Map<string, Shape>();
  #bounds: Bounds | undefined;

  constructor(source: SchemaSource, given: Applying) {
    super();
    const { sure: outer = [], split = [] } = given.around ?? {};
    const own = [...new Set(given.sure.flatMap((json) => source.holding(json)))];
    const sure = [...new Set([...own, ...outer])];
    const unsplit = sure.flatMap(alternativesIn).filter((list) => !split.includes(list));
    const maybe = source
      .mayHold([...sure.flatMap(conditionsIn), ...unsplit.flat(), ...(given.maybe ?? [])])
      .filter((json) => !sure.includes(json));
    [this.#source, this.#given, this.#sure, this.#maybe] = [source, given, sure, maybe];
    this.#branches = this.findBranches(own, unsplit);
    this.core = source.coreOf(
      [sure.filter(hasRules), maybe.filter(hasRules), split],
      given.hasRivals,
    );
    this.annotate(own);
    this.#types = this.findTypes();
    this.classify(own);
  }

  /**
   * Branches that only add rules, such as which keys go together, leave it one kind of value. So do those beside
   * declared keys, and those of a second union, of which each pair would be a branch.
   */
  private findBranches(own: readonly Mapping[], unsplit: unknown[][]): unknown[] | undefined {
    const source = this.#source;
    if (!source.isExact && this.keyword('properties')) return undefined;
    const lists = source.isExact ? unsplit : own.flatMap(alternativesIn);
    return lists.find((list) => {
      const branches = list.filter((branch) => !isNull(branch));
      const hasForms = branches.some((each) => source.holding(each).some(hasForm));
      return branches.length > 1 && hasForms && unsplit.includes(list);
    });
  }

  /** The first value of a keyword. */
  private keyword(name: string, among = this.#sure): unknown {
    return among.find((json) => json[name] !== undefined)?.[name];
  }

  private annotate(own: readonly Mapping[]): void {
    const { key, hasRivals } = this.#given;
    const notes = this.#maybe.map(metaIn);
    this.meta = Object.assign({}, ...(own.length > 0 ? own.map(metaIn) : notes).toReversed());
    if (notes.some(({ secret }) => secret === true)) this.meta.secret = true;
    const [value, mark] = [this.keyword('default', own), this.keyword('x-field', own)];
    if (value !== undefined && !hasRivals)
      this.fallback = { value: () => clone(value), of: undefined };
    this.optional = key === 'optional' || value !== undefined;
    if (mark) this.field = { kind: mark as FieldMark['kind'] };
    if (this.keyword('x-one-way', own)) this.conversion = 'one-way';
  }

  private findTypes(): string[] {
    const declared = typesOf(this.#sure);
    if (declared || this.#branches || valuesOf(this.#sure))
      return (declared ?? []).filter((type) => type !== 'null');
    const implied = this.#sure.map(impliedType).find(Boolean);
    const types = implied ? [implied] : hintedTypes(this.#maybe).filter((type) => type !== 'null');
    this.isHinted = types.length > 0;
    this.lenient = this.isHinted && !implied;
    return types;
  }

  private classify(own: readonly Mapping[]): void {
    const [types, declared] = [this.#types, typesOf(this.#sure)];
    const onlyNull = declared && types.length === 0 ? declared.map(() => null) : undefined;
    const values = valuesOf(this.#sure) ?? onlyNull;
    if (values && !values.some(isContainer)) [this.kind, this.values] = ['choice', values];
    else if (this.#branches || types.length > 1) this.kind = 'union';
    else this.kind = KINDS[String(this.keyword('x-type') ?? types[0])] ?? 'any';
    this.isSet = this.keyword('x-type') === 'set';
    this.exclusive = this.#sure.some(({ oneOf }) => oneOf && oneOf === this.#branches);
    const offersNull = (json: Mapping): boolean =>
      json.nullable === true || alternativesIn(json).flat().some(isNull);
    this.nullable =
      own.some(offersNull) ||
      this.kind === 'any' ||
      // A required section that could be null would not be made up when it is absent.
      (this.isHinted && !this.#source.isExact && this.#given.key !== 'required') ||
      (values ? values.includes(null) : declared?.includes('null') === true) ||
      (this.#branches !== undefined && this.options.some(({ nullable }) => nullable));
    if (this.kind !== 'object') return;
    const names = this.names();
    if (names.length === 0 && !this.keyword('properties')) this.kind = 'record';
    // A snapshot has a record with a key for each member of an enum as its names, all of them required.
    const hasAllNames =
      this.#source.isExact &&
      this.kind === 'object' &&
      !this.keyword('properties') &&
      this.keyNames()?.values.length === names.length;
    this.strict =
      hasAllNames ||
      this.refusesOtherKeys() ||
      (this.keyword('unevaluatedProperties') === false && !this.admitsOtherKeys());
  }

  private refusesOtherKeys(): boolean {
    return this.#sure.some(({ additionalProperties }) => additionalProperties === false);
  }

  /** Whether anything that could apply has a use for a key that it does not name. */
  private admitsOtherKeys(): boolean {
    const admits = ({
      additionalProperties,
      unevaluatedProperties,
      propertyNames,
    }: Mapping): boolean => Boolean(additionalProperties || unevaluatedProperties || propertyNames);
    return this.#sure.some(admits) || this.#maybe.some(admits);
  }

  private declaresKeys(): boolean {
    if (this.#source.isExact) return this.kind === 'object';
    return this.#sure.some(({ properties }) => Object.keys(properties ?? {}).length > 0);
  }

  private allNames(): string[] {
    const all = this.refusesOtherKeys() ? this.#sure : [...this.#sure, ...this.#maybe];
    return [...new Set(all.flatMap(namesIn))];
  }

  /** Its fields. A rival's keys are known here too, but they are listed only in that branch. */
  private names(): string[] {
    return this.#given.hasRivals ? [...new Set(this.#sure.flatMap(namesIn))] : this.allNames();
  }

  private keyNames(): Shape | undefined {
    const json = this.keyword('propertyNames');
    return json ? new JsonShape(this.#source, { sure: [json, TYPE_SCHEMAS.string] }) : undefined;
  }

  /** The shape of a key or item, from what `pick` finds for it in each schema. Others `mayApply` as well. */
  private part(
    pick: (json: Mapping) => unknown[],
    mayApply: (json: Mapping) => unknown[],
    key?: Applying['key'],
  ): Shape {
    const sure = this.#sure.flatMap(pick).filter(isMapping);
    const others = [...this.#sure, ...this.#maybe].flatMap(mayApply);
    const maybe = [...this.#maybe.flatMap(pick), ...others].filter(isMapping);
    const { hasRivals = false } = this.#given;
    return new JsonShape(this.#source, { sure, maybe, hasRivals, ...(key && { key }) });
  }

  private entry(matches: (pattern: RegExp) => boolean, name?: string): Shape {
    const isRequired = this.#sure.some((json) => listAt(json, 'required').includes(name));
    const pick = (json: Mapping): unknown[] => schemasOfKey(json, name, matches);
    const isEvaluated = this.#sure.flatMap(pick).some((json) => json !== undefined);
    return this.part(
      pick,
      (json) => (isEvaluated ? [] : [json.unevaluatedProperties]),
      name === undefined ? undefined : isRequired ? 'required' : 'optional',
    );
  }

  private mappingParts(): InnerShapes {
    const fieldOf = (name: string): [string, Shape] => [
      name,
      this.entry((pattern) => pattern.test(name), name),
    ];
    const keyed = [...this.#sure, ...this.#maybe].flatMap(patternsIn).map(([pattern]) => ({
      pattern,
      takes: (key: string) => pattern.test(key),
      shape: this.entry(({ source }) => source === pattern.source),
    }));
    const names = new Set(this.names());
    const borrowed = this.allNames()
      .filter((name) => !names.has(name))
      .map((name): Keyed => {
        let shape: Shape | undefined;
        return {
          takes: (key) => key === name,
          // Each of many branches has the keys of all the others, and a file uses few of them.
          get shape() {
            shape ??= fieldOf(name)[1];
            return shape;
          },
        };
      });
    const isOpen = !this.strict && (this.admitsOtherKeys() || !this.declaresKeys());
    const describesRest = [...this.#sure, ...this.#maybe].some((json) =>
      [json.additionalProperties, json.unevaluatedProperties].some(isMapping),
    );
    return {
      fields: new Map([...names].map(fieldOf)),
      keyed: [...borrowed, ...keyed],
      rest: isOpen ? (describesRest ? this.entry(() => false) : ANYTHING) : undefined,
      keys: this.keyNames(),
    };
  }

  /** A key may match several patterns, and then has the schemas of all of them. */
  override child(key: Key): Shape | undefined {
    const name = String(key);
    const matching = this.fields.has(name) ? [] : this.keyed.filter(({ takes }) => takes(name));
    if (matching.length < 2 || !matching[0]?.pattern) return super.child(key);
    const patterns = JSON.stringify(matching.map(({ pattern }) => pattern?.source));
    const shape = this.#entries.get(patterns) ?? this.entry((pattern) => pattern.test(name));
    this.#entries.set(patterns, shape);
    return shape;
  }

  private listParts(): InnerShapes {
    const { isExact } = this.#source;
    const lengths = [...this.#sure, ...this.#maybe].map((json) => itemsIn(json)[0].length);
    const length = Math.max(0, ...lengths);
    // zod leaves a tuple's length unsaid.
    const { minItems = isExact ? length : 0, maxItems = Infinity } = this.bounds;
    const item = (index: number): Shape =>
      this.part(
        (json) => [itemsIn(json)[0][index] ?? itemsIn(json)[1]],
        ({ contains, unevaluatedItems }) => [contains, unevaluatedItems],
        index >= minItems && index < length ? 'optional' : undefined,
      );
    const rests = this.#sure.map((json) => itemsIn(json)[1]);
    const isFull = length > 0 && (maxItems <= length || (isExact && !rests.some(Boolean)));
    return {
      items: Array.from({ length }, (_, index) => item(index)),
      rest: isFull || rests.includes(false) ? undefined : item(length),
    };
  }

  private unionParts(): InnerShapes {
    const [source, list] = [this.#source, this.#branches];
    const { maybe = [], around, hasRivals = false } = this.#given;
    const split = [...(around?.split ?? []), ...(list ? [list] : [])];
    const branches = list ?? this.#types.map((type) => TYPE_SCHEMAS[type] ?? { type });
    const holdsKeys = (branch: unknown): boolean =>
      typesOf(source.holding(branch))?.some((type) => type === 'object' || type === 'array') ??
      valuesOf(source.holding(branch))?.some(isContainer) ??
      true;
    const holders = source.isExact ? [] : branches.filter(holdsKeys);
    const options = branches.map((branch) => {
      const rivals = holders.includes(branch)
        ? holders.filter((other) => other !== branch && !source.areApart(branch, other))
        : [];
      return new JsonShape(source, {
        sure: [branch],
        maybe: [...maybe, ...rivals],
        hasRivals: hasRivals || this.lenient || rivals.length > 0,
        around: { sure: this.#sure, split },
      });
    });
    return { options };
  }

  protected override findParts(): InnerShapes {
    if (this.kind === 'list') return this.listParts();
    if (this.kind === 'object' || this.kind === 'record') return this.mappingParts();
    return this.kind === 'union' ? this.unionParts() : {};
  }

  protected override findNote(name: keyof Meta): boolean {
    return this.#source.hasNote(name) && super.findNote(name);
  }

  override get bounds(): Bounds {
    const integer = this.kind === 'number' && this.#types[0] === 'integer';
    this.#bounds ??= tightest([...this.#sure.map(boundsIn), integer ? { integer } : {}]);
    return this.#bounds;
  }
}

/** The shape of a snapshot, which has `x-aliases` and `x-field`. */
export function shapeOfJson(jsonSchema: unknown): Shape {
  return new JsonShape(new SchemaSource(jsonSchema, true), { sure: [jsonSchema] });
}

/** The shape of what a validator takes, from a JSON Schema of draft 4 or later. `writeOnly` marks a secret. */
export function approximateShape(jsonSchema: unknown): Shape {
  return new JsonShape(new SchemaSource(jsonSchema, false), {
    sure: [jsonSchema],
    key: 'required',
  });
}
