import { getPath, isMapping, type Mapping } from '../base/data.js';

/** The keywords of JSON Schema that snapshots use. */
export interface Keywords {
  type?: string;
  enum?: unknown[];
  default?: unknown;
  description?: string;
  examples?: unknown[];
  format?: string;
  pattern?: string;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  required?: string[];
  'x-aliases'?: string[];
  /** The type from `dcfg/fields`. */
  'x-field'?: string;
}

function merge(a: Mapping, b: Mapping): Mapping {
  const properties =
    a.properties && b.properties ? { properties: { ...a.properties, ...b.properties } } : {};
  return {
    ...a,
    ...b,
    ...properties,
    ...(a.required && b.required ? { required: [a.required, b.required].flat() } : {}),
  };
}

/** A part of a snapshot, with its references followed. */
export class Spec {
  readonly keywords: Keywords & Mapping;
  /** The same for each use of one part, which shows where a schema recurs. */
  readonly identity: unknown;
  private found: Spec[] | undefined;

  constructor(
    json: unknown,
    private readonly root: unknown = json,
  ) {
    let keywords = isMapping(json) ? json : {};
    for (let hops = 0; typeof keywords.$ref === 'string' && hops < 50; hops++) {
      const { $ref, ...own } = keywords;
      keywords = { ...(getPath(root, $ref.split('/').slice(1)) as Mapping), ...own };
    }
    this.keywords = keywords;
    this.identity =
      keywords.properties ?? keywords.anyOf ?? keywords.oneOf ?? keywords.items ?? json;
  }

  private part(json: unknown): Spec {
    return new Spec(json, this.root);
  }

  /** The alternatives, each of one type. One with no type takes anything. */
  get branches(): Spec[] {
    this.found ??= this.split();
    return this.found;
  }

  private split(): Spec[] {
    const { anyOf, oneOf, allOf, const: fixed, ...own } = this.keywords;
    const within = (json: unknown): Mapping[] =>
      this.part(json).branches.map(({ keywords }) => keywords);
    let all: Mapping[] = [fixed === undefined ? own : { ...own, enum: [fixed] }];
    const groups = [
      ...((allOf ?? []) as unknown[]).map(within),
      ...(anyOf || oneOf ? [((anyOf ?? oneOf) as unknown[]).flatMap(within)] : []),
    ];
    for (const group of groups) all = all.flatMap((base) => group.map((each) => merge(each, base)));
    return all.flatMap((each) => [each.type].flat().map((type) => this.part({ ...each, type })));
  }

  get type(): string | undefined {
    return this.keywords.type;
  }

  /** The keys of its one kind of mapping. */
  get properties(): Map<string, Spec> {
    const mappings = this.branches.filter(({ type }) => type === 'object');
    const properties = mappings.length === 1 ? (mappings[0]?.keywords.properties ?? {}) : {};
    return new Map(
      Object.entries(properties as Mapping).map(([key, json]) => [key, this.part(json)]),
    );
  }

  requires(key: string): boolean {
    return this.branches.some(({ keywords }) => keywords.required?.includes(key));
  }

  /** The items of a list, or the values of a record. */
  get rest(): Spec | undefined {
    const json = this.type === 'array' ? this.keywords.items : this.keywords.additionalProperties;
    return isMapping(json) ? this.part(json) : undefined;
  }

  get keyNames(): Spec | undefined {
    return this.keywords.propertyNames ? this.part(this.keywords.propertyNames) : undefined;
  }

  /** The fixed items of a tuple. */
  get items(): Spec[] {
    return ((this.keywords.prefixItems ?? []) as unknown[]).map((json) => this.part(json));
  }

  /** What it takes, in a word or two. */
  get name(): string {
    if (this.keywords['x-field']) return `a ${this.keywords['x-field']}`;
    const names: Record<string, string> = {
      object: 'a mapping',
      array: 'a list',
      string: 'text',
      integer: 'a whole number',
      number: 'a number',
      boolean: 'a boolean',
      null: 'null',
    };
    return [...new Set(this.branches.map(({ type }) => names[type ?? ''] ?? 'any value'))].join(
      ' or ',
    );
  }
}
