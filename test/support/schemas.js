// Random zod schemas of every kind, each with a way to make file data for it.
import { z as newest } from 'zod';

const KEYS = ['name', 'port', 'mode', 'path', 'logLevel', 'maxSize', 'db', 'tags', 'a', 'b'];
const ENTRIES = ['x1', 'x2', 'main', 'PATH', 'log_level', 'two words'];
const TEXTS = [
  'a',
  'b',
  'word',
  '1.10',
  '2',
  '007',
  'true',
  'no',
  'a,b',
  ' pad ',
  'Mixed',
  '2024-03-04',
];
const NUMBERS = [0, 1, 2, 7, 80, 1.5, -3];

/** A schema, its source text for a failure's report, and `sample(random)`, which gives JSON data that mostly fits. */
const node = (schema, text, sample) => ({ schema, text, sample });
const among = (values) => (random) => random.pick(values);
const some = (random, items, most) => [
  ...new Set(Array.from({ length: 1 + random.below(most) }, () => random.pick(items))),
];
const listOf = (item) => (random) =>
  Array.from({ length: random.below(3) }, () => item.sample(random));
const entriesOf = (keys, value) => (random) =>
  Object.fromEntries(some(random, keys, 3).map((key) => [key, value.sample(random)]));
const texts = (nodes) => `[${nodes.map(({ text }) => text).join(', ')}]`;
const oneOf = (nodes) => (random) => random.pick(nodes).sample(random);
const sometimes = (value, inner) => (random) =>
  random.chance(0.35) ? value : inner.sample(random);
const show = (value) =>
  JSON.stringify(value, (_, each) =>
    typeof each === 'bigint' ? `${each}n` : each instanceof Set ? [...each] : each,
  );

const SCALARS = {
  string: ({ z }) => node(z.string(), 'string', among(TEXTS)),
  bounded: ({ z }) =>
    node(z.string().min(2).max(4), 'string.min(2).max(4)', among(['word', 'no', '1.10'])),
  regex: ({ z }) => node(z.string().regex(/^[a-m]+$/i), 'regex', among(['a', 'B', 'Ab'])),
  email: ({ z }) => node(z.email(), 'email', among(['a@example.com', 'b@example.org'])),
  trim: ({ z }) => node(z.string().trim().max(4), 'string.trim.max(4)', among([' pad ', 'a'])),
  template: ({ z }) =>
    node(z.templateLiteral([z.number(), 'px']), 'template', among(['1px', '2.5px'])),
  number: ({ z }) => node(z.number(), 'number', among(NUMBERS)),
  int: ({ z }) => node(z.int().positive().max(99), 'int.positive.max(99)', among([1, 2, 80])),
  boolean: ({ z }) => node(z.boolean(), 'boolean', among([true, false])),
  stringbool: ({ z }) => node(z.stringbool(), 'stringbool', among(['true', 'no'])),
  enum: ({ z }) => node(z.enum(['a', 'b', '2']), 'enum(a,b,2)', among(['a', 'b', '2'])),
  literal: ({ z, random }) => {
    const value = random.pick(['a', 'true', 2, true, false]);
    return node(z.literal(value), `literal(${show(value)})`, () => value);
  },
  null: ({ z }) => node(z.null(), 'null', () => null),
  bigint: ({ z }) => node(z.bigint(), 'bigint', among([1, 80])),
  date: ({ z }) => node(z.date(), 'date', among(['2024-03-04', '2025-11-30T18:00:00Z'])),
  unknown: ({ z }) => node(z.unknown(), 'unknown', among(['2', 2, [1, 'a'], { A_b: { c: 'no' } }])),
  custom: ({ z }) =>
    node(
      z.custom((value) => typeof value === 'string'),
      'custom',
      among(TEXTS),
    ),
  coerce: ({ z }) => node(z.coerce.number(), 'coerce.number', among([1, '2', '1.10'])),
  refine: ({ z }) =>
    node(
      z.number().refine((n) => n !== 2),
      'number.refine(!=2)',
      among([1, 7, 80]),
    ),
  overwrite: ({ z }) =>
    node(
      z.number().overwrite((n) => n * 1000),
      'number.overwrite',
      among(NUMBERS),
    ),
  transform: ({ z }) =>
    node(
      z.string().transform((text) => text.split(',')),
      'string.transform',
      among(TEXTS),
    ),
  preprocess: ({ z }) =>
    node(
      z.preprocess((value) => (typeof value === 'number' ? value * 1000 : value), z.number()),
      'preprocess(*1000)',
      among(NUMBERS),
    ),
  pipe: ({ z }) => node(z.string().pipe(z.string().min(1)), 'string.pipe', among(TEXTS)),
  codec: ({ z }) =>
    node(
      z.codec(z.string().regex(/^\d+s$/), z.int(), {
        decode: Number.parseInt,
        encode: (n) => `${n}s`,
      }),
      'codec',
      among(['1s', '90s']),
    ),
};

function object(context, keys, maker = 'object', extra = {}) {
  const fields = { ...Object.fromEntries(keys.map((key) => [key, context.field()])), ...extra };
  const parts = Object.entries(fields);
  return node(
    context.z[maker](Object.fromEntries(parts.map(([key, { schema }]) => [key, schema]))),
    `${maker}{${parts.map(([key, { text }]) => `${key}: ${text}`).join(', ')}}`,
    (random) =>
      Object.fromEntries(
        parts
          .map(([key, { sample }]) => [key, sample(random)])
          .filter(([, value]) => value !== undefined),
      ),
  );
}

const section = (context, maker, extra) =>
  object(context, some(context.random, KEYS, 3), maker, extra);

function withEntries(schema, text, base, value) {
  return node(schema, text, (random) => ({
    ...entriesOf(ENTRIES, value)(random),
    ...base.sample(random),
  }));
}

function record(context, maker, key, keyText, keys) {
  const value = context.inner();
  const schema = context.z[maker](key, value.schema);
  return node(schema, `${maker}(${keyText}, ${value.text})`, keys(value));
}

function union(context, maker, branch) {
  const options = Array.from({ length: 2 + context.random.below(2) }, branch);
  return node(
    context.z[maker](options.map(({ schema }) => schema)),
    maker + texts(options),
    oneOf(options),
  );
}

const CONTAINERS = {
  object: (context) => section(context),
  strictObject: (context) => section(context, 'strictObject'),
  looseObject: (context) => {
    const base = section(context, 'looseObject');
    return withEntries(base.schema, base.text, base, SCALARS.string(context));
  },
  catchall: (context) => {
    const [base, value] = [section(context), context.inner()];
    return withEntries(
      base.schema.catchall(value.schema),
      `${base.text}.catchall(${value.text})`,
      base,
      value,
    );
  },
  record: (context) =>
    record(context, 'record', context.z.string(), 'string', (value) => entriesOf(ENTRIES, value)),
  enumRecord: (context) =>
    record(context, 'record', context.z.enum(['a', 'b']), 'enum', (value) => (random) => ({
      a: value.sample(random),
      b: value.sample(random),
    })),
  partialRecord: (context) =>
    record(context, 'partialRecord', context.z.enum(['a', 'b']), 'enum', (value) =>
      entriesOf(['a', 'b'], value),
    ),
  looseRecord: (context) =>
    record(context, 'looseRecord', context.z.string().regex(/^x/), '/^x/', (value) => (random) => ({
      other: random.pick([...TEXTS, { a: '2' }]),
      ...entriesOf(['x1', 'x2'], value)(random),
    })),
  array: ({ z, inner }) => {
    const item = inner();
    return node(z.array(item.schema), `array(${item.text})`, listOf(item));
  },
  set: ({ z }) => node(z.set(z.string()), 'set(string)', (random) => some(random, TEXTS, 3)),
  tuple: ({ z, inner }) => {
    const items = [inner(), inner()];
    const sample = (random) => items.map((item) => item.sample(random));
    return node(z.tuple(items.map(({ schema }) => schema)), `tuple${texts(items)}`, sample);
  },
  union: (context) => union(context, 'union', context.inner),
  sectionUnion: (context) =>
    union(context, 'union', () => object(context, some(context.random, ['a', 'b', 'mode'], 3))),
  xor: (context) =>
    union(context, 'xor', () => (context.random.chance(0.7) ? section(context) : context.inner())),
  discriminatedUnion: (context) => {
    const { z } = context;
    const options = ['pg', 'mysql'].map((type) =>
      section(context, 'object', { type: node(z.literal(type), type, () => type) }),
    );
    const schema = z.discriminatedUnion(
      'type',
      options.map((option) => option.schema),
    );
    return node(schema, `discriminatedUnion${texts(options)}`, oneOf(options));
  },
  intersection: (context) => {
    const [left, right] = [KEYS.slice(0, 5), KEYS.slice(5)].map((keys) =>
      object(context, some(context.random, keys, 2)),
    );
    return node(
      context.z.intersection(left.schema, right.schema),
      `intersection${texts([left, right])}`,
      (random) => ({
        ...left.sample(random),
        ...right.sample(random),
      }),
    );
  },
  shorthand: ({ z }) =>
    node(
      z.preprocess(
        (value) => (typeof value === 'boolean' ? { enabled: value } : value),
        z.object({ enabled: z.boolean().default(false), port: z.int().default(80) }),
      ),
      'shorthand',
      among([true, false, { port: 1 }, { enabled: true }]),
    ),
  recursive: ({ z, inner }) => {
    const leaf = inner();
    const schema = z.lazy(() => z.object({ value: leaf.schema, kids: z.array(schema).optional() }));
    const sample = (random) => ({
      value: leaf.sample(random),
      ...(random.chance(0.4) && { kids: [sample(random)] }),
    });
    return node(schema, `tree(${leaf.text})`, sample);
  },
  json: ({ z }) => node(z.json(), 'json', among(['2', 1.5, [1, ['no']], { a: { B: [true] } }])),
};

function withDefault(method, inner, random, onUse) {
  const input = inner.sample(random);
  const parsed = inner.schema.safeParse(input);
  if (!parsed.success || parsed.data === undefined) return inner;
  const value = method === 'prefault' ? input : parsed.data;
  const schema = inner.schema[method](() => {
    onUse?.();
    return structuredClone(value);
  });
  return node(schema, `${inner.text}.${method}(${show(value)})`, sometimes(undefined, inner));
}

const WRAPPERS = {
  optional: (inner) => node(inner.schema.optional(), `${inner.text}?`, sometimes(undefined, inner)),
  nullable: (inner) =>
    node(inner.schema.nullable(), `${inner.text}.nullable`, sometimes(null, inner)),
  readonly: (inner) => node(inner.schema.readonly(), `${inner.text}.readonly`, inner.sample),
  default: (inner, random) => withDefault('default', inner, random),
  prefault: (inner, random) => withDefault('prefault', inner, random),
  catch: (inner, random, onCatch) => withDefault('catch', inner, random, onCatch),
};

/** The name of every kind of schema and wrapper, for the option `without`. */
export const SCHEMA_KINDS = [SCALARS, CONTAINERS, WRAPPERS].flatMap(Object.keys);

/**
 * A random object schema as `{ schema, text, sample }`. `random` is a `chooser` from edits.js.
 * `z` is the release of zod; `without` names kinds to leave out; `secret()` gives the text for each secret,
 * and with it about one scalar in five is a secret. `wrap(part)` may change each part that is made.
 * `onCatch()` is called whenever a `.catch()` gives its value.
 */
export function randomSchema(
  random,
  { z = newest, depth = 2, without = [], secret, wrap, onCatch } = {},
) {
  const lacks = (name) =>
    without.includes(name) || (/^(?:xor|looseRecord)$/.test(name) && !z[name]);
  const pickFrom = (makers) =>
    makers[random.pick(Object.keys(makers).filter((name) => !lacks(name)))];
  const contextAt = (level) => {
    const inner = () => {
      if (level > 0 && random.chance(0.5)) return pickFrom(CONTAINERS)(contextAt(level - 1));
      if (!secret || !random.chance(0.2)) return pickFrom(SCALARS)({ z, random });
      return node(z.string().meta({ secret: true }), 'secret', () => secret());
    };
    const field = () => {
      const part = random.chance(0.6) ? pickFrom(WRAPPERS)(inner(), random, onCatch) : inner();
      return wrap?.(part) ?? part;
    };
    return { z, random, inner, field };
  };
  return object(contextAt(depth), some(random, KEYS, 4));
}
