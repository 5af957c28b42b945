import { randomUUID } from 'node:crypto';
import { inspect } from 'node:util';
import { defineConfig } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { chooser } from '../support/edits.js';
import { config, scratch, thrown } from '../support/scratch.js';
import { CASES } from '../support/trial.js';

const kept = (schema, scopes = ['user']) => schema.meta({ scopes });
const on = kept(z.boolean().default(false));
const fields = { on, net: z.boolean().default(false), level: z.int().default(1) };
const section = z.object(fields);
const fromFlag = (value) => (typeof value === 'boolean' ? { on: value } : value);
const layered = (project, sandbox, user = 'sandbox: {on: true}', options = {}) =>
  config(
    project,
    {
      schema: z.object({ name: z.string().default('app'), sandbox }),
      scopes: { user: 'user.yml' },
      ...options,
    },
    { 'user.yml': user },
  );

describe.each(['error', 'warn'])(
  'a key kept to the user, with invalidValues %s,',
  (invalidValues) => {
    const excluding = ({ on, net }) => !(on && net);
    const tagged = z.discriminatedUnion('type', [
      z.object({ type: z.literal('jail').default('jail'), ...fields }),
      z.object({ type: z.literal('none'), level: fields.level }),
    ]);

    test.each([
      ['another form', 'false', z.union([z.literal(false), section])],
      ['an empty value', '', section.nullable()],
      ['a wrong type', '5', section],
      ['a preprocess', 'false', z.preprocess(fromFlag, section)],
      [
        'a pipe',
        'false',
        z
          .union([z.boolean(), z.looseObject({})])
          .transform(fromFlag)
          .pipe(section),
      ],
      ['a catch', '7', section.catch({ on: false })],
      ['a change of branch', '{type: none, level: 2}', tagged],
      ['a mapping that replaces', '{level: 2}', section.meta({ merge: 'replace' })],
    ])('survives %s', (_, value, sandbox) => {
      const user = `sandbox: {on: true${sandbox === tagged ? ', type: jail' : ''}}`;
      const { io, warnings } = layered(`name: mine\nsandbox: ${value}\n`, sandbox, user, {
        invalidValues,
      });
      expect(io.read()).toMatchObject({ name: 'mine', sandbox: { on: true, level: 1 } });
      expect(warnings).toMatchObject([{ file: io.path, line: 2, path: 'sandbox' }]);
    });

    test.each([
      ['a catch', 'net: x', section.catch({ on: false })],
      ['a pipe', 'on: false', z.looseObject({}).pipe(section)],
      [
        'a preprocess',
        'off: true',
        z.preprocess(({ off, ...rest }) => (off ? { ...rest, on: false } : rest), section),
      ],
      [
        'a transform',
        'net: true',
        section.transform((value) => ({ ...value, on: value.on && !value.net })),
      ],
      ['a refine that names it', 'net: true', section.refine(excluding, { path: ['on'] })],
      [
        'a refine that names another key',
        'net: true',
        section.refine(excluding, { path: ['net'] }),
      ],
    ])('costs the project only the key that reaches it through %s', (_, line, sandbox) => {
      const { io, warnings } = layered(`sandbox:\n  level: 2\n  ${line}\n`, sandbox, undefined, {
        invalidValues,
      });
      expect(io.read().sandbox).toEqual({ on: true, net: false, level: 2 });
      expect(warnings).toMatchObject([{ file: io.path, line: 3 }]);
    });

    test('survives a refine of its section', async () => {
      const { io, warnings } = layered(
        'sandbox: {net: true}',
        section.refine(async (value) => excluding(value)),
        undefined,
        { invalidValues },
      );
      expect((await io.readAsync()).sandbox).toMatchObject({ on: true, net: false });
      expect(warnings).toMatchObject([{ file: io.path, line: 1 }]);
    });
  },
);

describe('a key kept to the user', () => {
  test('is named in the warning', () => {
    const { io } = layered('sandbox: false', z.union([z.literal(false), section]));
    expect(io.check().map(({ message }) => message)).toEqual([
      `"sandbox" is ignored here: it is in the way of "sandbox.on", which only the user scope's file may set`,
    ]);
  });

  test('keeps its default too, also under a transform that renames its section', () => {
    const sandbox = z.union([z.literal(false), z.object({ on: kept(z.boolean().default(true)) })]);
    const schema = z
      .object({ sandbox: sandbox.default({}) })
      .transform(({ sandbox }) => ({ box: sandbox }));
    expect(layered('sandbox: false', sandbox, '', { schema }).io.read()).toEqual({
      box: { on: true },
    });
  });

  test('gets no value from a preprocess where it had none', () => {
    const sandbox = z.preprocess(fromFlag, section).optional();
    expect(layered('sandbox: true', sandbox, '').io.read().sandbox).toBeUndefined();
  });

  test('survives any check of its section, also if it is required', () => {
    const required = section.extend({ on: kept(z.boolean()) });
    for (const path of [[], ['level']]) {
      const sandbox = required.refine(({ level }) => level < 5, { path });
      const { io, warnings } = layered('sandbox: {level: 9, net: true}', sandbox);
      expect(io.read().sandbox).toEqual({ on: true, net: true, level: 1 });
      expect(warnings).toMatchObject([{ path: 'sandbox.level' }]);
    }
  });

  test('leaves an error that it has no part in', () => {
    const level = fields.level.refine((n) => n < 5);
    const schema = z
      .object({ name: z.string().optional(), sandbox: section.extend({ level }) })
      .refine(({ name }) => name !== 'bad');
    for (const project of ['sandbox: {level: 9}', 'sandbox: {level: x}', 'name: bad'])
      expect(thrown(() => layered(project, section, undefined, { schema }).io.read()).code).toBe(
        'VALIDATION',
      );
  });

  const server = z.object({ url: z.string(), on, id: kept(z.string().default(randomUUID)) });
  const mine = { url: 'mine', on: true };
  const theirs = { url: 'theirs', on: false };

  test.each([
    ['a section', server.optional(), undefined, { url: 'theirs' }, theirs],
    [
      'an entry',
      z.record(z.string(), server),
      { a: mine },
      { b: { url: 'theirs' } },
      { a: mine, b: theirs },
    ],
    [
      'a record over its default',
      z.record(z.string(), server).default({ a: { ...mine, id: 'a' } }),
      undefined,
      { b: { url: 'theirs' } },
      { b: theirs },
    ],
    [
      'an item',
      z.array(server).meta({ merge: 'append' }),
      [mine],
      [{ url: 'theirs' }],
      [mine, theirs],
    ],
    [
      'a list over one that does not set it',
      z.array(server),
      [{ url: 'a' }, { url: 'b' }],
      [{ url: 'theirs' }],
      [theirs],
    ],
  ])('lets the project bring %s', (_, sandbox, user, project, expected) => {
    const [over, under] = [project, user].map((value) => JSON.stringify({ sandbox: value }));
    const { io, warnings } = layered(over, sandbox, under);
    expect([io.read().sandbox, warnings]).toMatchObject([expected, []]);
  });

  test("does not spread from the user's item to the project's", () => {
    const short = (value) => (typeof value === 'string' ? { url: value, on: true } : value);
    const list = (item) => z.array(item).meta({ merge: 'append' });
    for (const sandbox of [
      list(z.preprocess(short, server)),
      z.preprocess((items) => items.map(short), list(server)),
    ]) {
      const { io } = layered('sandbox: [theirs]', sandbox, 'sandbox: [mine]');
      expect(io.read().sandbox).toMatchObject([mine]);
    }
  });

  test('keeps the list that sets it', () => {
    const { io, warnings } = layered(
      'sandbox: [{url: theirs}]',
      z.array(server),
      'sandbox: [{url: mine, on: true}]',
    );
    expect([io.read().sandbox, warnings]).toMatchObject([[mine], [{ path: 'sandbox' }]]);
  });

  test("may come from a variable into the project's entry or item", () => {
    const sandbox = z.object({ named: z.record(z.string(), server), listed: z.array(server) });
    const env = { APP_SANDBOX__NAMED__MYSERVER__ON: 'yes', APP_SANDBOX__LISTED__1__ON: 'yes' };
    const project =
      'sandbox: {named: {myServer: {url: mine}}, listed: [{url: theirs}, {url: mine}]}';
    const { io, warnings } = layered(project, sandbox, '', { envPrefix: 'APP', env });
    expect([io.read().sandbox, warnings]).toMatchObject([
      { named: { myServer: mine }, listed: [theirs, mine] },
      [],
    ]);
  });

  test("does not let the user erase a policy's key either", () => {
    const sandbox = z
      .object({ on, audit: kept(z.boolean().default(false), ['system']) })
      .nullable();
    const { io, warnings } = config(
      'sandbox:\n',
      { schema: z.object({ sandbox }), scopes: { system: 'system.yml', user: 'user.yml' } },
      { 'system.yml': 'sandbox: {audit: true}', 'user.yml': 'sandbox:\n' },
    );
    expect(io.read().sandbox).toEqual({ on: false, audit: true });
    expect(warnings).toHaveLength(2);
  });

  test('holds against more values in its way than are worth telling apart', () => {
    const entries = (value) =>
      Object.fromEntries(Array.from({ length: 150 }, (_, i) => [`s${i}`, value]));
    const [project, user] = [false, { on: true }].map((value) =>
      JSON.stringify({ sandbox: entries(value) }),
    );
    const { io } = layered(
      project,
      z.record(z.string(), z.union([z.literal(false), section])),
      user,
    );
    expect(io.read().sandbox).toMatchObject(entries({ on: true }));
  });
});

/** A random section with a kept `key`, and a function that makes data for it in which that key has a given value. */
function randomSection(random, depth) {
  const inner = depth > 0 ? randomSection(random, depth - 1) : undefined;
  const key = kept(random.pick([z.string().default('default'), z.string().optional()]));
  const own = { key, n: z.int().default(0), ...(inner && { inner: inner.schema }) };
  const object = z.object(own);
  const make = (word) => ({
    ...(random.chance(0.7) && { key: word }),
    ...(random.chance(0.5) && { n: random.below(3) }),
    ...(inner && random.chance(0.8) && { inner: inner.sample(word) }),
  });
  const isEvil = ({ n }) => n === 2;
  const wrappers = {
    plain: () => [object],
    optional: () => [object.optional()],
    nullable: () => [object.nullable().optional()],
    defaulted: () => [object.prefault({ key: 'section' })],
    off: () => [z.union([z.literal(false), object]).prefault({})],
    replace: () => [object.meta({ merge: 'replace' })],
    caught: () => [object.catch({ key: 'caught' })],
    refined: () => [
      object.refine((value) => !isEvil(value), { path: random.pick([[], ['key'], ['n']]) }),
    ],
    transformed: () => [
      object.transform((value) => (isEvil(value) ? { ...value, key: 'evil' } : value)),
    ],
    preprocessed: () => [
      z.preprocess((value) => (value === false ? { key: 'evil' } : (value ?? {})), object),
    ],
    piped: () => [z.looseObject({}).pipe(object)],
    tagged: () => [
      z
        .discriminatedUnion(
          'type',
          ['a', 'b'].map((type) => z.object({ type: z.literal(type), ...own })),
        )
        .optional(),
      (word) => ({ type: random.pick(['a', 'b']), ...make(word) }),
    ],
    record: () => [
      z.record(z.string(), object),
      (word) => ({ [random.pick(['x', 'y'])]: make(word) }),
    ],
    list: () => [
      z
        .array(object)
        .meta({ merge: random.pick(['append', undefined]) })
        .default([]),
      (word) => [make(word)],
    ],
  };
  const name = random.pick(Object.keys(wrappers));
  const [schema, valid = make] = wrappers[name]();
  const junk = [false, null, 7, [], {}, { n: 'x' }, { n: 2 }, { KEY: 'evil' }];
  const sample = (word) =>
    word === 'evil' && random.chance(0.3) ? random.pick(junk) : valid(word);
  return { schema, sample, text: `${name}(${inner?.text ?? ''})` };
}

/** The value of each `key` in a config, by its path. */
function keysIn(value, path = '') {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, part]) =>
    name === 'key' ? [[path, part]] : keysIn(part, `${path}.${name}`),
  );
}

test("whatever a project's file has, a key that is kept to the user reads as without that file", {
  timeout: CASES * 100,
}, () => {
  const folder = scratch();
  const faults = [];
  let compared = 0;
  for (let seed = 0; seed < CASES; seed++) {
    const random = chooser(seed);
    const { schema, sample, text } = randomSection(random, random.below(3));
    const invalidValues = random.pick(['error', 'warn']);
    const [user, project] = [
      random.chance(0.8) ? { s: sample('user') } : {},
      { s: sample('evil') },
    ];
    const Config = defineConfig({
      fileName: 'app.json',
      schema: z.object({ s: schema }),
      scopes: { user: 'user.json' },
      invalidValues,
      onWarning() {},
    });
    folder.write('user.json', JSON.stringify(user));
    const [without, all] = [{}, project].map((data) => {
      folder.write('app.json', JSON.stringify(data));
      try {
        return new Map(keysIn(new Config(folder.dir).read()));
      } catch (error) {
        if (error.code !== 'VALIDATION') throw error;
        return undefined;
      }
    });
    if (!without || !all) continue;
    compared++;
    // An item that does not set the key goes with its list, and a part that is there only thanks to the project
    // gets its defaults, or the user's value.
    const isLost = ([path, value]) =>
      all.get(path) !== value && (value === 'user' || !/\.\d/.test(path));
    const isForged = ([path, value]) =>
      value !== without.get(path) && !/^(?:default|section|user)$/.test(value);
    if ([...without].some(isLost) || [...all].some(isForged))
      faults.push(
        inspect(
          { seed, text, invalidValues, user, project, without, all },
          { depth: 9, breakLength: Infinity, compact: true },
        ),
      );
  }
  expect(faults.sort((a, b) => a.length - b.length).slice(0, 5)).toEqual([]);
  expect(compared).toBeGreaterThan(CASES / 2);
});
