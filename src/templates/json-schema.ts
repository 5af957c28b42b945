import { getOwn, getPath, isMapping, type Mapping, setOwn } from '../base/data.js';
import { aliasesIn } from '../layers/aliases.js';
import { isRequired } from '../schema/accepts.js';
import { isUnderlaid, readsDefault, underlay } from '../schema/defaults.js';
import { generatorOf } from '../schema/notes.js';
import { keyKeywords, valueKeywords } from '../schema/scalar-keywords.js';
import type { Shape } from '../schema/shape.js';
import { keyInFile } from '../write/spell.js';
import { type FileTraits, notesOn } from './schema-notes.js';

/** The value of a key that names presets or included files. */
const FILE_NAMES = { anyOf: [{ type: 'string' }, { type: 'array', items: { type: 'string' } }] };

/** The address of each version of JSON Schema that dcfg writes. */
export const TARGETS = {
  'draft-2020-12': 'https://json-schema.org/draft/2020-12/schema',
  'draft-07': 'http://json-schema.org/draft-07/schema#',
  'draft-04': 'http://json-schema.org/draft-04/schema#',
};

/** A part with more keys and items than this is written once, however often it is used. */
const WORTH_SHARING = 200;

/** What a container takes, and each place that uses it. */
interface SharedSchema {
  json: Mapping | undefined;
  uses: Mapping[];
  name: string | undefined;
  recurs: boolean;
  size: number;
}

/** Whether one key, which each branch requires, tells them all apart. */
function isTagged({ options }: Shape): boolean {
  return [...(options[0]?.fields.keys() ?? [])].some((key) => {
    const tags = options.map(({ fields }) => fields.get(key));
    const values = tags.flatMap((tag) => tag?.values ?? []);
    const isPlain = (tag: Shape | undefined): boolean =>
      tag?.kind === 'choice' && !tag.optional && !tag.nullable && !tag.opaque;
    return tags.every(isPlain) && new Set(values).size === values.length;
  });
}

class SchemaWriter {
  private readonly forms = new Map<object, SharedSchema>();
  /** One part may serve both in a secret, where its defaults are not shown, and outside. */
  private readonly secretForms = new Map<object, SharedSchema>();
  private isInSecret = false;
  private size = 0;

  constructor(
    private readonly root: Shape,
    private readonly traits: FileTraits,
  ) {}

  /** Whether a file must have a key: it is required, or is a section that holds a required key. */
  private mustBeSet(shape: Shape, given: unknown, open: readonly object[] = []): boolean {
    if (given !== undefined || generatorOf(shape) || this.traits.isSetElsewhere(shape))
      return false;
    // Older releases of zod let a key be absent whenever its schema takes `undefined`.
    if (isRequired(shape)) return this.traits.canonical || !shape.tryParse(undefined)?.success;
    if (shape.optional || open.includes(shape.core)) return false;
    const inner = [...open, shape.core];
    return [...shape.fields.values()].some((field) => this.mustBeSet(field, undefined, inner));
  }

  /** The schema of a value. `above` is what the default of a section around it gives it. */
  value(shape: Shape, above?: unknown): Mapping {
    const { canonical } = this.traits;
    const wasInSecret = this.isInSecret;
    const { kind, nullable, values, options } = shape;
    const given = canonical
      ? undefined
      : (above ?? (isUnderlaid(shape) && readsDefault(shape) ? underlay(shape) : undefined));
    const takesNull =
      (kind === 'any' && !shape.field) ||
      values.includes(null) ||
      options.some((each) => each.nullable);
    const others = [
      ...(nullable && !takesNull ? [{ type: 'null' }] : []),
      // Nobody can say what a preprocess takes. The first branch is still of use to an editor.
      ...((shape.opaque || (shape.isHinted && shape.lenient)) && !canonical ? [{}] : []),
    ];
    const json = notesOn(shape, this.traits, wasInSecret);
    const own = others.length > 0 ? {} : json;
    if (own !== json) json.anyOf = [own, ...others];
    this.size++;
    this.isInSecret ||= shape.isSecret;
    this.use(
      shape.written,
      isMapping(given) && Object.keys(given).length > 0 ? given : undefined,
      own,
    );
    this.isInSecret = wasInSecret;
    return json;
  }

  private use(shape: Shape, given: Mapping | undefined, place: Mapping): void {
    // What a default gives is true of this place alone.
    const identity = given || !/object|record|list|union/.test(shape.kind) ? place : shape.core;
    const forms = this.isInSecret ? this.secretForms : this.forms;
    const known = forms.get(identity);
    if (known) {
      known.uses.push(place);
      known.recurs ||= known.json === undefined;
      this.size += known.size > WORTH_SHARING ? 0 : known.size;
      return;
    }
    const { id } = shape.meta as Mapping;
    const name = typeof id === 'string' && /^[\w.-]+$/.test(id) && !given ? id : undefined;
    const form: SharedSchema = { json: undefined, uses: [place], name, recurs: false, size: 0 };
    const before = this.size;
    forms.set(identity, form);
    form.json = this.form(shape, given);
    form.size = this.size - before;
  }

  private form(shape: Shape, given: Mapping | undefined): Mapping {
    const { kind, options, exclusive } = shape;
    if (kind === 'object' || kind === 'record') return this.mapping(shape, given);
    if (kind === 'list') return this.list(shape);
    if (kind !== 'union') return valueKeywords(shape, this.traits);
    // A branch's schema may take more than the branch does, and then a valid value would fit two.
    const isApart = !given && !this.traits.isSetElsewhere(shape) && isTagged(shape);
    const keyword = exclusive && (this.traits.canonical || isApart) ? 'oneOf' : 'anyOf';
    return { [keyword]: options.map((option) => this.value(option, given)) };
  }

  private list(shape: Shape): Mapping {
    const { items, rest } = shape;
    const json = valueKeywords(shape, this.traits);
    const others = rest ? this.value(rest) : false;
    if (items.length === 0) return { ...json, ...(others ? { items: others } : { maxItems: 0 }) };
    const fixed = items.map((item) => this.value(item));
    return {
      minItems: items.findLastIndex(({ optional }) => !optional) + 1 || undefined,
      maxItems: rest ? undefined : items.length,
      ...json,
      ...(this.traits.target === 'draft-2020-12'
        ? { prefixItems: fixed, items: others }
        : { items: fixed, additionalItems: others }),
    };
  }

  private mapping(shape: Shape, given: Mapping | undefined): Mapping {
    const { spelling, unknownKeys, canonical, target, includeKey } = this.traits;
    const { kind, fields, keyed, keys, rest, strict } = shape;
    const [properties, required]: [Mapping, string[]] = [{}, []];
    for (const [key, field] of fields) {
      const name = keyInFile(shape, key, spelling);
      setOwn(properties, name, this.value(field, getOwn(given, key)));
      if (this.mustBeSet(field, getOwn(given, key))) required.push(name);
    }
    const isClosed = strict || unknownKeys === 'error';
    const patterns = keyed.flatMap(({ pattern, shape: each }) =>
      pattern && !/[ims]/.test(pattern.flags) ? [[pattern.source, this.value(each)]] : [],
    );
    for (const { name, target: way } of canonical ? [] : aliasesIn(shape)) {
      const own = name.length === 1 && way.length === 1 && fields.get(way[0] as string);
      if (!Object.hasOwn(properties, name[0] as string) && (own || isClosed || rest))
        setOwn(properties, name[0] as string, own ? this.value(own) : {});
    }
    if (includeKey !== undefined) setOwn(properties, includeKey, FILE_NAMES);
    const mayBeEmpty =
      this.traits.hasBareSections &&
      kind === 'object' &&
      required.length === 0 &&
      shape !== this.root;
    const hasNames = kind === 'record' && keys && target !== 'draft-04';
    return {
      type: mayBeEmpty ? ['object', 'null'] : 'object',
      properties: kind === 'object' || includeKey !== undefined ? properties : undefined,
      required: required.length > 0 ? required : undefined,
      patternProperties: patterns.length > 0 ? Object.fromEntries(patterns) : undefined,
      propertyNames: hasNames ? keyKeywords(keys, this.traits) : undefined,
      additionalProperties: rest ? this.entry(rest, given) : isClosed ? false : undefined,
    };
  }

  /** A default may have entries of a record, and so give an entry any of their keys. */
  private entry(rest: Shape, given: Mapping | undefined): Mapping {
    return this.value(rest, Object.assign({}, ...Object.values(given ?? {}).filter(isMapping)));
  }

  /** Puts each form in its places, or else among the definitions, which it gives. */
  settle(top: Mapping): Mapping {
    const isModern = this.traits.target === 'draft-2020-12';
    const section = isModern ? '$defs' : 'definitions';
    const definitions: Mapping = {};
    let unnamed = 0;
    for (const { json, uses, name, recurs, size } of [
      ...this.forms.values(),
      ...this.secretForms.values(),
    ]) {
      const isTop = uses[0] === top;
      const isShared = recurs || name !== undefined || (uses.length > 1 && size > WORTH_SHARING);
      let $ref = '#';
      if (isShared && !isTop) {
        const title = name && !Object.hasOwn(definitions, name) ? name : `__schema${unnamed++}`;
        setOwn(definitions, title, json);
        $ref = `#/${section}/${title}`;
      }
      for (const place of uses) {
        const notes = Object.entries(place).filter(([, value]) => value !== undefined);
        // Older drafts ignore whatever stands beside a reference.
        const reference = isModern || notes.length === 0 ? { $ref } : { allOf: [{ $ref }] };
        for (const key of Object.keys(place)) delete place[key];
        Object.assign(
          place,
          isShared && place !== top ? reference : json,
          Object.fromEntries(notes),
        );
      }
    }
    return Object.keys(definitions).length > 0 ? { [section]: definitions } : {};
  }
}

function allowReserved(json: unknown, whole: Mapping, traits: FileTraits, seen = new Set()): void {
  if (!isMapping(json) || seen.has(json)) return;
  const { reserved, versionKey } = traits;
  const referred =
    typeof json.$ref === 'string' ? getPath(whole, json.$ref.split('/').slice(1)) : [];
  seen.add(json);
  for (const branch of [json.anyOf, json.oneOf, json.allOf, referred].flat())
    allowReserved(branch, whole, traits, seen);
  if (![json.type].flat().includes('object')) return;
  const version = {
    type: 'integer',
    minimum: 0,
    description: 'The version of this file. Migrations update it.',
  };
  const formOf = (key: string): Mapping =>
    key === '$schema' ? { type: 'string' } : key === traits.extendsKey ? FILE_NAMES : version;
  const own = Object.fromEntries(reserved.map((key) => [key, formOf(key)]));
  json.properties = { ...own, ...(json.properties as Mapping) };
  if (json.propertyNames && reserved.length > 0)
    json.propertyNames = { anyOf: [json.propertyNames, { enum: reserved }] };
  const required = (json.required as string[] | undefined)?.filter((key) => key !== versionKey);
  json.required = required?.length ? required : undefined;
}

/** The JSON Schema of a file as its author types it. */
export function jsonSchemaOf(root: Shape, traits: FileTraits): Mapping {
  const writer = new SchemaWriter(root, traits);
  const top = writer.value(root);
  const definitions = writer.settle(top);
  const copy = (json: Mapping): Mapping => JSON.parse(JSON.stringify(json));
  const json = copy({ $schema: TARGETS[traits.target], ...top, ...definitions });
  allowReserved(json, json, traits);
  return copy(json);
}
