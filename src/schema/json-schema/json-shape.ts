import { clone, getOwn, isContainer, isMapping, type Mapping } from '../../base/data.js';
import { tightest } from '../bounds.js';
import { ANYTHING, type Bounds, type FieldMark, type Kind, type Parts, Shape } from '../shape.js';
import {
  alternativesOf,
  boundsIn,
  gather,
  hasForm,
  isNull,
  listAt,
  metaIn,
  patternsOf,
} from './json-keywords.js';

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

/** One JSON Schema, and what has been found out about its parts. */
class Source {
  private readonly numbers = new Map<Mapping, number>();
  private readonly cores = new Map<string, object>();

  constructor(readonly root: unknown) {}

  /** One object for each set of schemas, however it is reached. */
  coreOf(...groups: (readonly Mapping[])[]): object {
    const numberOf = (json: Mapping): number | undefined =>
      this.numbers.get(json) ?? this.numbers.set(json, this.numbers.size).get(json);
    const name = groups.map((group) => group.map(numberOf).sort().join()).join(';');
    return this.cores.get(name) ?? (this.cores.set(name, {}).get(name) as object);
  }
}

/** What a branch has from the unions around it: their schemas, and those whose branches it is one of. */
interface Around {
  all: readonly Mapping[];
  split: readonly Mapping[];
}

const TYPE_SCHEMAS: Record<string, Mapping> = Object.fromEntries(
  [...Object.keys(KINDS), 'null'].map((type) => [type, { type }]),
);

/** The types that all of some schemas allow, unless none of them names any. */
function typesOf(all: readonly Mapping[]): string[] | undefined {
  const lists = all.flatMap(({ type }) => (type === undefined ? [] : [[type].flat() as string[]]));
  const allows = (list: string[], type: string): boolean =>
    list.includes(type) || (type === 'integer' && list.includes('number'));
  if (lists.length === 0) return undefined;
  return [...new Set(lists.flat())].filter((type) => lists.every((list) => allows(list, type)));
}

class JsonShape extends Shape {
  readonly #source: Source;
  /** The schemas that all hold for the value. */
  readonly #all: readonly Mapping[];
  readonly #split: readonly Mapping[];
  /** The schema whose branches are this union's. */
  readonly #union: Mapping | undefined;
  readonly #types: string[] | undefined;
  #bounds: Bounds | undefined;

  constructor(source: Source, schemas: readonly unknown[], optional: boolean, around?: Around) {
    super();
    const own = schemas.reduce<Mapping[]>((into, json) => gather(source.root, json, into), []);
    const all = [...new Set([...own, ...(around?.all ?? [])])];
    this.#source = source;
    this.#all = all;
    this.#split = around?.split ?? [];
    this.#union = all.find((json) => !this.#split.includes(json) && this.isUnion(json));
    this.#types = typesOf(all)?.filter((type) => type !== 'null');
    this.core = source.coreOf(
      all.filter(
        (json) => hasForm(json) || Object.keys(boundsIn(json)).length > 0 || json.required,
      ),
      this.#split,
    );
    this.annotate(own);
    this.optional = optional || this.fallback !== undefined;
    this.classify(own);
  }

  /** Branches that only add rules, such as which keys go together, leave it one kind of value. */
  private isUnion(json: Mapping): boolean {
    const branches = alternativesOf(json).filter((branch) => !isNull(branch));
    return (
      branches.length > 1 && branches.some((each) => gather(this.#source.root, each).some(hasForm))
    );
  }

  /** The first value of a keyword. */
  private keyword(name: string, among = this.#all): unknown {
    return among.find((json) => json[name] !== undefined)?.[name];
  }

  private annotate(own: readonly Mapping[]): void {
    this.meta = Object.assign({}, ...own.map(metaIn).reverse());
    const [value, mark] = [this.keyword('default', own), this.keyword('x-field', own)];
    if (value !== undefined) this.fallback = { value: () => clone(value), of: undefined };
    if (mark) this.field = { kind: mark as FieldMark['kind'] };
    if (this.keyword('x-one-way', own)) this.conversion = 'one-way';
  }

  private classify(own: readonly Mapping[]): void {
    const fixed = this.#all
      .filter((json) => 'const' in json || json.enum)
      .map((json) => ('const' in json ? [json.const] : listAt(json, 'enum')))
      .reduce<unknown[] | undefined>(
        (a, b) => a?.filter((each) => b.includes(each)) ?? b,
        undefined,
      );
    const types = this.#types;
    const values = fixed ?? (types?.length === 0 ? [null] : undefined);
    if (values && !values.some(isContainer)) [this.kind, this.values] = ['choice', values];
    else if (this.#union || (types && types.length > 1)) this.kind = 'union';
    else
      this.kind =
        KINDS[String(this.keyword('x-type') ?? types?.[0] ?? this.impliedType())] ?? 'any';
    this.isSet = this.keyword('x-type') === 'set';
    this.exclusive = this.#union !== undefined && !this.#union.anyOf;
    const offersNull = (json: Mapping): boolean =>
      json.nullable === true || alternativesOf(json).some(isNull);
    this.nullable =
      own.some(offersNull) ||
      this.kind === 'any' ||
      (values ?? typesOf(this.#all) ?? []).includes((values ? null : 'null') as never) ||
      (this.#union !== undefined && this.options.some(({ nullable }) => nullable));
    if (this.kind !== 'object') return;
    this.strict = this.others() === false;
    const names = this.declaredNames();
    if (names.length === 0 && !this.keyword('properties')) this.kind = 'record';
    else if (this.keyword('propertyNames') && !this.keyword('properties'))
      this.strict = this.keyNames()?.values.length === names.length;
  }

  private impliedType(): string | undefined {
    if (this.keyword('properties') ?? this.keyword('patternProperties')) return 'object';
    return (this.keyword('items') ?? this.keyword('prefixItems')) ? 'array' : undefined;
  }

  private others(): unknown {
    return this.keyword('additionalProperties') ?? this.keyword('unevaluatedProperties');
  }

  private keyNames(): Shape | undefined {
    const json = this.keyword('propertyNames');
    return json ? this.part([json, TYPE_SCHEMAS.string]) : undefined;
  }

  /** The schemas that hold only in some cases, whose keys are known keys all the same. */
  private conditionals(among = this.#all, into: Mapping[] = []): Mapping[] {
    for (const json of among) {
      const dependent = Object.values(json.dependentSchemas ?? json.dependencies ?? {});
      const found = [json.then, json.else, ...dependent]
        .flatMap((each) => gather(this.#source.root, each))
        .filter((each) => !into.includes(each));
      into.push(...found);
      this.conditionals(found, into);
    }
    return into;
  }

  private declaredNames(): string[] {
    const names = [...this.#all, ...this.conditionals()].flatMap((json) => [
      ...Object.keys(json.properties ?? {}),
      ...listAt(json, 'required').map(String),
    ]);
    return [...new Set(names)];
  }

  private part(schemas: readonly unknown[], optional = false, around?: Around): Shape {
    return new JsonShape(this.#source, schemas, optional, around);
  }

  private mappingParts(): Parts {
    const others = this.others();
    const required = new Set(this.#all.flatMap((json) => listAt(json, 'required')));
    const conditionals = this.conditionals();
    const patterns = this.#all.flatMap(patternsOf);
    const fieldOf = (key: string): [string, Shape] => {
      const schemasIn = (among: readonly Mapping[]): unknown[] =>
        among.flatMap(({ properties }) => getOwn(properties, key) ?? []);
      const [always, sometimes] = [schemasIn(this.#all), schemasIn(conditionals)];
      const other = patterns.find(([pattern]) => pattern.test(key))?.[1] ?? others;
      const rest = sometimes.length > 0 ? { anyOf: sometimes } : other;
      return [key, this.part(always.length > 0 ? always : [rest], !required.has(key))];
    };
    const keyed = patterns.map(([pattern, json]) => ({
      pattern,
      takes: (key: string) => pattern.test(key),
      shape: this.part([json]),
    }));
    const isOpen = others === undefined ? this.kind === 'record' : !this.strict;
    const rest = isOpen ? (isMapping(others) ? this.part([others]) : ANYTHING) : undefined;
    return {
      fields: new Map(this.declaredNames().map(fieldOf)),
      keyed,
      rest,
      keys: this.keyNames(),
    };
  }

  private listParts(): Parts {
    const items = this.keyword('items');
    const fixed = (this.keyword('prefixItems') ?? (Array.isArray(items) ? items : [])) as unknown[];
    const others = Array.isArray(items) ? this.keyword('additionalItems') : items;
    const { minItems = 0, maxItems = Infinity } = this.bounds;
    // Some converters leave a tuple's length unsaid.
    const least = this.keyword('minItems') === undefined ? fixed.length : minItems;
    const isClosed =
      others === false || (fixed.length > 0 && (!others || maxItems <= fixed.length));
    const all = this.#all.flatMap((json) => (isMapping(json.items) ? [json.items] : []));
    return {
      items: fixed.map((json, index) => this.part([json], index >= least)),
      rest: isClosed ? undefined : this.part([others, ...all]),
    };
  }

  protected override findParts(): Parts {
    if (this.kind === 'list') return this.listParts();
    if (this.kind === 'object' || this.kind === 'record') return this.mappingParts();
    if (this.kind !== 'union') return {};
    const union = this.#union;
    const branches = union
      ? alternativesOf(union)
      : (this.#types ?? []).map((type) => TYPE_SCHEMAS[type]);
    const around = { all: this.#all, split: union ? [...this.#split, union] : this.#split };
    return { options: branches.map((branch) => this.part([branch], false, around)) };
  }

  override get bounds(): Bounds {
    const integer = this.kind === 'number' && this.#types?.[0] === 'integer';
    this.#bounds ??= tightest([...this.#all.map(boundsIn), integer ? { integer } : {}]);
    return this.#bounds;
  }
}

/**
 * The shape of what a JSON Schema describes, from draft 4 on. It reads `x-aliases` and `x-field` as snapshots
 * have them, and takes `writeOnly` for a secret. It validates nothing.
 */
export function shapeOfJson(jsonSchema: unknown): Shape {
  return new JsonShape(new Source(jsonSchema), [jsonSchema], false);
}
