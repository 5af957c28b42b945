import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { evolving } from '../support/evolving.js';

const { string, int, array, object, record, union, literal } = z;
const AB = z.enum(['a', 'b']);

async function change(before, after, asker) {
  const app = evolving();
  await app.generate(object(before));
  const early = await app.problems(object(after));
  const { outcome, changes, step } = await app.generate(object(after), {}, asker);
  const lines = changes.map(({ path, reason, code }) => code ?? `gap ${path}: ${reason}`);
  return { ...app, early, outcome, lines, source: step && app.read('m/1_change.mjs') };
}

const tree = (key) => {
  const Tree = z.lazy(() => object({ [key]: int().default(7), kids: array(Tree).optional() }));
  return Tree;
};

test.each([
  ['an enum in a list', array(AB), array(z.enum(['b'])), 'k.*: "a" is no longer allowed'],
  ['the type of items', array(string()), array(z.number()), 'k.*: it was text and is now a number'],
  ['a bound on items', array(string()), array(string().min(3)), 'k.*: its minLength is now 3'],
  ['values of a record', record(string(), AB), record(string(), literal('a')), 'k.*: "b" is no'],
  [
    'keys of a record',
    record(string(), int()),
    z.partialRecord(AB, int()),
    'k: it no longer takes keys',
  ],
  ['a partial record', z.partialRecord(AB, int()), record(AB, int()), 'k.a: it is now required'],
  [
    'an xor, by a wider branch',
    z.xor([int().max(5), int().min(6)]),
    z.xor([int().max(6), int().min(6)]),
    'k: a value may now fit two',
  ],
  ['a set', z.set(string()), z.set(int()), 'k.*: it was text and is now a whole number'],
  ['a tuple', z.tuple([int()], int()), z.tuple([int()]), 'k: its maxItems is now 1'],
  ['null in a list', array(int().nullable()), array(int()), 'k.*: it may no longer be null'],
  [
    'null beside a default',
    int().nullable().default(1),
    int().default(1),
    'k: it may no longer be null',
  ],
  ['a boolean', z.boolean(), literal(true), 'k: false is no longer allowed'],
  ['a loose object', z.looseObject({}), z.strictObject({}), 'k: it no longer takes keys'],
  [
    'an optional section',
    object({ a: int() }).optional(),
    object({ a: int() }),
    'k: it is now required',
  ],
  [
    'a variant of a format',
    z.iso.datetime({ offset: true }),
    z.iso.datetime(),
    'k: it must now be in a stricter',
  ],
  [
    'a second pattern',
    string().regex(/^a/),
    string().regex(/^a/).regex(/b$/),
    'k: it must now match b$',
  ],
  [
    'a refine',
    int(),
    int().refine((n) => n < 1000, 'too many'),
    'k: a value that was valid is refused now (too many)',
  ],
  [
    'a flag of a pattern',
    string().regex(/^a+$/i),
    string().regex(/^a+$/),
    'k: it must now match ^a+$, without a flag',
  ],
  ['a pipe', string(), string().pipe(z.email()), 'k: a value that was valid is refused now'],
  ['a recursive part', tree('size'), tree('maxSize'), 'k.kids.*: it is like "k"'],
])('a narrowing of %s fails verify, and is a gap', async (_, before, after, gap) => {
  const { early, outcome, lines } = await change({ k: before }, { k: after });
  expect([early[0], outcome]).toEqual([expect.stringMatching(/^error: /), 'drafted']);
  expect(lines).toContainEqual(expect.stringContaining(`gap ${gap}`));
});

test.each([
  [
    'lists in a union',
    union([array(string()), array(int())]),
    union([array(int()), array(string()), int()]),
  ],
  ['an enum to text', array(AB), array(string().min(1))],
  ['a record of an enum', record(AB, int()), record(string(), int())],
  ['a tuple to a list', z.tuple([int(), int()]), array(z.number())],
  [
    'a key beside a refine',
    object({ a: int().refine((n) => n === 2) }),
    object({ a: int().refine((n) => n === 2), b: int().optional() }),
  ],
])('a widening of %s is harmless', async (_, before, after) => {
  const { early, outcome } = await change({ k: before }, { k: after });
  expect([early.filter((line) => !line.startsWith('note')), outcome]).toEqual([
    [expect.stringContaining('harmless changes')],
    'refreshed',
  ]);
});

describe('a key that is gone', () => {
  const url = { url: string() };
  const timeout = { timeout: int().optional() };

  test.each([
    [
      { ...timeout, checks: array(object(url)) },
      { checks: array(object({ ...url, ...timeout })) },
      'timeout',
      'checks.*.timeout',
    ],
    [timeout, { checks: array(object(timeout)).optional() }, 'timeout', 'checks.*.timeout'],
    [
      { sites: record(string(), object({ ...url, ...timeout })) },
      { ...timeout, sites: record(string(), object(url)) },
      'sites.*.timeout',
      'timeout',
    ],
  ])('is a gap if it turns up across a list or record (%#)', async (before, after, from, to) => {
    expect((await change(before, after)).lines).toEqual([
      `gap ${from}: it is gone, and may have become "${to}"`,
    ]);
  });

  test.each([
    array(string()).optional(),
    string().optional(),
    record(string(), string()).optional(),
  ])('moves into the section of its own name, and not to a like name (%#)', async (models) => {
    const { lines } = await change(
      { model: string() },
      { model: object({ primary: string(), fallbacks: array(string()).optional() }), models },
    );
    expect(lines).toEqual(["move('model', 'model.primary')"]);
  });

  test('is a question if that section has several keys that fit', async () => {
    const model = object({ primary: string().optional(), backup: string().optional() });
    const { lines } = await change(
      { model: string() },
      { model, models: array(string()).optional() },
    );
    expect(lines).toEqual([
      expect.stringMatching(/^gap model: .*"model.backup" or "model.primary"/),
    ]);
  });
});

test('a drafted step reads the old keys that it computes from', async () => {
  const before = { checks: array(object({ port: int(), url: string() })) };
  const after = { checks: array(object({ ports: array(int()), url: string() })) };
  const { source, problems } = await change(before, after);
  expect(source.replace(/\s+/g, ' ')).toContain(
    'port: z.union([z.number(), z.array(z.unknown())]).optional()',
  );
  expect(await problems(object(after))).toEqual([]);
});

test('an answer is checked by the new schema, and read as its key would read it', async () => {
  const answers = { on: ['maybe', 'yes'], port: ['70000', '80'], tag: ['1.10'] };
  const objections = [];
  const input = async (question, check) => {
    for (const answer of answers[question.split(':')[0]]) {
      const objection = await check(answer);
      if (!objection) return answer;
      objections.push(objection);
    }
  };
  const after = { on: z.boolean(), port: int().max(65535), tag: string(), token: field.secret() };
  expect([(await change({}, after, { input })).lines, objections]).toEqual([
    [
      "setDefault('on', true)",
      "setDefault('port', 80)",
      "setDefault('tag', '1.10')",
      'gap token: it is new and required',
    ],
    [expect.stringContaining('expected true or false'), expect.stringContaining('at most 65535')],
  ]);
});

test('no secret default gets into a snapshot or a notice', async () => {
  const schema = (token, user) =>
    object({ db: object({ user: string(), token }).default({ user, token: 'hunter2' }) });
  const app = evolving();
  await app.generate(schema(string(), 'a'));
  const { notices } = await app.generate(schema(field.secret(), 'b'));
  expect([notices.length, JSON.stringify(notices) + app.read('m/_snapshots/0.json')]).toEqual([
    1,
    expect.not.stringContaining('hunter2'),
  ]);
});
