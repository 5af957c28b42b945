import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { defineConfig, defineStep, remove, rename, transform } from 'dcfg';
import { field } from 'dcfg/fields';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { evolving, problemsAfter } from '../support/evolving.js';

const optional = (shape) => z.object(shape).partial();

/** What `verify` says of one step that was written by hand. */
function problemsOf(before, after, step, options) {
  return problemsAfter(optional(before).shape, optional(after).shape, [step], options);
}

describe('samples as people type them', () => {
  const [OLD, NEW] = [{ quiet: z.boolean() }, { loud: z.boolean() }];
  const negate = (data) => {
    if (data.quiet !== undefined) data.loud = !data.quiet;
    delete data.quiet;
  };

  test('a step that a spelling fools is a warning, and one with reads is none', async () => {
    expect(await problemsOf(OLD, NEW, negate)).toContainEqual(
      expect.stringMatching(/^warning: quiet: when "quiet" is .*"loud".*1_step.*"reads"/),
    );
    const problems = await problemsOf(OLD, NEW, defineStep({ reads: optional(OLD), up: negate }));
    expect(problems.filter((line) => line.includes('reads'))).toEqual([]);
  });

  test.each([
    ['is typed as "11"', (n) => n + 1, 'n', z.int()],
    ['is spelled "max_size"', (n) => n * 2, 'maxSize', z.int()],
    ['is left empty', (text) => text.trim(), '_', z.string()],
  ])('it says that the key %s', async (how, compute, key, schema) => {
    const step = (data) => {
      if (key in data) data.fresh = compute(data[key]);
      delete data[key];
    };
    expect(await problemsOf({ [key]: schema }, { fresh: schema }, step)).toContainEqual(
      expect.stringContaining(`when "${key}" ${how}`),
    );
  });

  test('helpers are fooled by none', async () => {
    const step = [transform('secs', (n) => n * 1000), rename('secs', 'millis'), remove('old')];
    expect(await problemsOf({ secs: z.int(), old: z.int() }, { millis: z.int() }, step)).toEqual(
      [],
    );
  });
});

describe('a current file with no version key', () => {
  const SHAPE = { timeout: z.int() };
  const scale = [transform('timeout', (n) => n * 1000)];

  test('is a warning if a step would alter it, and an error where no file has a stamp', async () => {
    expect([
      await problemsOf(SHAPE, SHAPE, scale),
      await problemsOf(SHAPE, SHAPE, scale, { versionKey: false }),
    ]).toEqual([
      [expect.stringMatching(/^warning: timeout: 1_step would alter it in a current file/)],
      [expect.stringMatching(/^error: timeout: 1_step alters it in a current file/)],
    ]);
  });

  test('is left to detectVersion, which may throw on a sample', async () => {
    const shape = { ...SHAPE, release: z.string() };
    const detectVersion = ({ release = '2.0' }) => Number(/^(\d)\./.exec(release)[1] === '2');
    expect(await problemsOf(shape, shape, scale, { versionKey: false, detectVersion })).toEqual([]);
  });

  test('is what a fixture ends in, with versionKey: false', async () => {
    const app = evolving(
      { versionKey: false, migrations: { '1_step': [rename('a', 'b')] } },
      { 'm/_fixtures/x.before.yml': 'a: 1 # c\n', 'm/_fixtures/x.after.yml': 'b: 1 # c\n' },
    );
    const { fixtures } = await app.verify(optional({ b: z.int() }));
    expect(fixtures).toEqual([{ file: app.path('m/_fixtures/x.after.yml') }]);
  });
});

test('a bound that a handwritten step passes by is a warning', async () => {
  const tags = (item) => ({ tags: z.array(item) });
  expect(await problemsOf(tags(z.string()), tags(z.string().min(3)), [])).toEqual([
    expect.stringMatching(/^warning: tags.\*: no step mends a value that version 0 allowed/),
  ]);
});

test('two choices meet in each pair of their values', async () => {
  const shape = { a: z.boolean(), b: z.boolean() };
  const up = ({ a, b }) => {
    if (a === false && b === true) throw new Error('no such mode');
  };
  expect(await problemsOf(shape, shape, up)).toContainEqual(
    expect.stringMatching(/^error: .*no such mode/),
  );
});

test('the number of samples does not grow with the number of keys', async () => {
  const counts = [];
  for (const size of [20, 200]) {
    const section = () => optional({ on: z.boolean(), mode: z.enum(['a', 'b', 'c']) });
    const schema = optional(
      Object.fromEntries(Array.from({ length: size }, (_, i) => [`s${i}`, section()])),
    );
    const app = evolving();
    await app.generate(schema);
    counts.push((await app.verify(schema)).samples);
  }
  expect(counts[1]).toBe(counts[0]);
});

test('a record of an enum passes straight after generate', async () => {
  const schema = z.object({ limits: z.record(z.enum(['a', 'b']), z.int()) });
  const app = evolving();
  await app.generate(schema);
  expect(await app.problems(schema)).toEqual([]);
});

test.each([undefined, false])(
  'a valibot schema gets a step that works, with versionKey %s',
  async (versionKey) => {
    const even = v.pipe(
      v.number(),
      v.check((n) => n === 2),
    );
    const schemaOf = (entries) =>
      toStandardJsonSchema(v.object({ even: v.optional(even), ...entries }));
    const before = schemaOf({ title: v.optional(v.string(), 'shop'), port: v.number() });
    const schema = schemaOf({ name: v.optional(v.string(), 'shop'), port: v.array(v.number()) });
    const app = evolving({ versionKey }, { 'app.yml': 'Title: ours\nport: "80"\n' });
    await app.generate(before);
    expect((await app.problems(schema)).filter((line) => line.startsWith('error')).length).toBe(2);
    await app.generate(schema);
    expect((await app.problems(schema)).filter((line) => !line.startsWith('note'))).toEqual([]);
    const Config = defineConfig({
      fileName: 'app.yml',
      schema,
      versionKey,
      migrationsDir: app.path('m'),
      onWarning() {},
    });
    expect([new Config(app.dir).read(), new Config(app.dir).read()]).toEqual(
      Array(2).fill({ name: 'ours', port: [80] }),
    );
  },
);

test('a failing step is one error, with no advice on a version line', async () => {
  const fail = () => {
    throw new Error('no');
  };
  expect(await problemsOf({ a: z.int() }, { a: z.int() }, fail)).toEqual([
    'error: : migration 1_step failed: no',
  ]);
});

test('a deprecated key, a scope of its own and a declared version are no problems', async () => {
  const keys = {
    version: z.int(),
    old: z.int().optional().meta({ deprecated: true }),
    run: z.string().meta({ scopes: ['user'] }),
  };
  const app = evolving({ scopes: { user: 'user.yml' } });
  await app.generate(z.object({ ...keys, title: z.string().default('x') }));
  const schema = z.object({ ...keys, name: z.string().default('x') });
  await app.generate(schema);
  expect(await app.problems(schema)).toEqual([]);
});

test('a key that only a function knows is tried in another spelling', async () => {
  const step = (data) => {
    if (data.noCache !== undefined) data.cache = !data.noCache;
    delete data.noCache;
  };
  const app = (noCache) =>
    problemsAfter({ noCache }, { cache: z.boolean().optional() }, [step], { coerce: false });
  expect(await app(z.boolean())).toEqual([
    expect.stringMatching(/^warning: noCache: when "noCache" is spelled "no_cache"/),
  ]);
});

test('a key that is named like a secret and is none is a warning', async () => {
  const schema = z.object({
    password: z.string(),
    peers: z.array(z.object({ apiKey: z.string().optional() })),
    token: field.secret(),
    listedToken: z.string(),
    vault: z.object({ secret: z.string() }).meta({ secret: true }),
    tokenSecretFile: field.path(),
    secretName: z.string().meta({ secret: false }),
    useToken: z.boolean(),
    maxTokens: z.int(),
  });
  const app = evolving({ secrets: ['listedToken'] });
  await app.generate(schema);
  expect(await app.problems(schema)).toEqual([
    expect.stringMatching(/^warning: password: it is named like a secret, and is none/),
    expect.stringMatching(/^warning: peers.\*.apiKey: /),
  ]);
});

test('a key that only a function knows is tried under its alias', async () => {
  const step = (data) => {
    if (data._) data.url = `//${data._}`;
    delete data._;
  };
  const _ = z.string().meta({ aliases: ['b'] });
  expect(await problemsAfter({ _ }, { url: z.string().optional() }, [step])).toEqual([
    expect.stringMatching(/^warning: _: when "_" is spelled "b"/),
  ]);
});
