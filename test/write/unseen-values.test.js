// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

describe("with invalidValues: 'warn', a write changes only what the caller changed", () => {
  const schema = z.object({
    n: z.int().default(0),
    r: z
      .object({
        min: z.int().default(0),
        maxAge: z.int().default(10),
        name: z.string().default('x'),
        tags: z.array(z.string()).default([]),
      })
      .refine(({ min, maxAge }) => min <= maxAge, 'min is too large'),
    deny: z.array(z.object({ name: z.string() })).default([]),
    pools: z
      .record(z.string(), z.object({ size: z.int(), on: z.boolean().optional() }))
      .default({}),
  });
  const open = (content, more) => config(content, { schema, invalidValues: 'warn', ...more });

  test.each([
    ['update', (io) => io.update((c) => void Object.assign(c.r, { maxAge: 99 }))],
    ['write', (io) => io.write({ ...io.read(), r: { ...io.read().r, maxAge: 99 } })],
    ['set', (io) => io.set('r.maxAge', 99)],
  ])('%s repairs a section that fails a check', (_, change) => {
    for (const [before, after] of [
      ['r: {min: 50, name: keep}\n', 'r: {min: 50, name: keep, maxAge: 99}\n'],
      ['r: {min: 50, max_age: 1}\n', 'r: {min: 50, max_age: 99}\n'],
    ]) {
      const { io, text } = open(before);
      change(io);
      expect([text(), io.read().r.min]).toEqual([after, 50]);
    }
  });

  test('an update that leaves the section as bad, and so has no effect, is refused', () => {
    const { io, text } = open('r: {min: 50}\n');
    expect(thrown(() => io.update((c) => void Object.assign(c.r, { maxAge: 20 })))).toMatchObject({
      code: 'VALIDATION',
      message: expect.stringContaining('min is too large'),
    });
    expect(text()).toBe('r: {min: 50}\n');
  });

  test('good values that are overwritten unseen are kept in a backup', () => {
    const TEXT = 'r: {min: 50, tags: [a]}\n';
    const { io, read } = open(TEXT);
    io.update((c) => void Object.assign(c.r, { maxAge: 99, tags: ['b'] }));
    expect(read('app.yml.v0.bak')).toBe(TEXT);
  });

  test.each([
    ['push', (c) => c.deny.push({ name: 'd' }), '[{name: a}, {nme: b}, {name: c}, {name: d}]'],
    ['shift', (c) => c.deny.shift(), '[{nme: b}, {name: c}]'],
    ['pop', (c) => c.deny.pop(), '[{name: a}, {nme: b}]'],
    [
      'a change',
      (c) => Object.assign(c.deny[1], { name: 'z' }),
      '[{name: a}, {nme: b}, {name: z}]',
    ],
  ])('a bad item stays through %s', (_, change, after) => {
    const { io, text, list } = open('deny: [{name: a}, {nme: b}, {name: c}]\n');
    io.update((c) => void change(c));
    expect([text(), list()]).toEqual([`deny: ${after}\n`, ['app.yml']]);
  });

  test('and no second one joins it', () => {
    const { io } = open('deny: [{nme: b}]\n');
    expect(thrown(() => io.update((c) => void c.deny.push({}))).code).toBe('VALIDATION');
  });

  test("set and unset count items as the file has them, and say so where that differs from the app's", () => {
    const { io, text, warnings } = open('deny: [{name: a}, {nme: b}, {name: c}]\n');
    io.set('deny.2.name', 'z');
    expect(warnings[0]).toMatchObject({ message: expect.stringContaining('counts the items') });
    io.set('deny.1.name', 'b');
    io.unset('deny.1.nme');
    expect(text()).toBe('deny: [{name: a}, {name: b}, {name: z}]\n');
  });

  test('set of the whole list takes the bad item out, with a backup', () => {
    const { io, text, read } = open('deny: [{name: a}, {nme: b}]\n');
    io.set('deny', [{ name: 'a' }]);
    expect([text(), read('app.yml.v0.bak')]).toEqual([
      'deny: [{name: a}]\n',
      'deny: [{name: a}, {nme: b}]\n',
    ]);
  });

  test('a bad entry stays, and is repaired key by key', () => {
    const { io, text } = open('pools: {a: {size: x}}\n');
    io.update((c) => void Object.assign(c.pools, { b: { size: 1 } }));
    io.set('pools.a.on', true);
    io.set('pools.a.size', 2);
    expect(io.read().pools).toEqual({ a: { size: 2, on: true }, b: { size: 1 } });
    expect(text()).toMatch(/^pools: {a: {size: 2,/);
  });

  test.each([
    (io) => io.set('r.name', 'a'),
    (io) => io.unset('deny'),
    (io) => io.update((c) => void c.deny.push({ name: 'a' })),
  ])('what a pending step has spoiled is not written: %s', (change) => {
    const TEXT = 'n: 30s\ndeny: []\n';
    const { io, text } = open(TEXT, { migrations: { '1_a': [transform('n', (n) => n * 2)] } });
    expect([thrown(() => change(io)).code, text()]).toEqual(['VALIDATION', TEXT]);
  });
});

describe('a write to an untrusted file loses none of its references and tags', () => {
  const server = z.object({ host: z.string().default('h'), key: z.string().optional() });
  const schema = z.object({
    n: z.int().default(0),
    name: z.string().default('app'),
    hosts: z.array(z.string()).default([]),
    db: server,
    pools: z.record(z.string(), server).default({}),
    extra: z.any().optional(),
  });
  const open = (content) =>
    config(content, {
      schema,
      expandEnv: true,
      env: { A: 'a' },
      scopes: { main: { trusted: false } },
    });
  const TEXT =
    'name: ${A}\nhosts: [x, "${A}", y]\ndb: {key: !vault a}\npools: {p: {key: "${A}"}, q: !vault b}\nextra: {l: ["${A}", 1], k: "${A}"}\n';

  test.each([
    (io) => io.set('n', 1),
    (io) => io.write({ ...io.read(), n: 1 }),
    (io) => io.update((c) => void c.hosts.push('z')),
    (io) => io.update((c) => void c.hosts.shift()),
    (io) => io.update((c) => void c.hosts.reverse()),
    (io) => io.update((c) => void c.extra.l.unshift(2)),
    (io) => io.update((c) => ({ ...c, extra: { ...c.extra, m: 1 } })),
    (io) => io.update((c) => ({ ...c, db: { host: 'z' } })),
    (io) => io.update((c) => ({ ...c, pools: { r: c.pools.p } })),
    (io) => io.set('db', { host: 'z' }),
    (io) => io.set('pools', { ...io.read().pools, r: { host: 'z' } }),
    (io) => io.set('hosts', ['z']),
    (io) => io.set('hosts.1', 'z'),
    (io) => io.unset('hosts.0'),
  ])('%s', (change) => {
    const { io, text } = open(TEXT);
    const indirect = (each) => each.match(/\$\{A\}|!vault \w/g).sort();
    change(io);
    expect([indirect(text()), text() === TEXT]).toEqual([indirect(TEXT), false]);
  });

  test.each([
    ['db: ${A}\n', (io) => io.set('db.host', 'z')],
    ['db: ${A}\n', (io) => io.update((c) => void Object.assign(c.db, { host: 'z' }))],
    ['db: !vault {host: a}\n', (io) => io.update((c) => void Object.assign(c.db, { host: 'z' }))],
    ['hosts: ${A}\n', (io) => io.update((c) => void c.hosts.push('z'))],
  ])('a part of %j is refused: %s', (content, change) => {
    const { io, text } = open(content);
    expect([thrown(() => change(io)).message, text()]).toEqual([
      expect.stringContaining('not trusted'),
      content,
    ]);
  });

  test('but the very key can be set or removed', () => {
    const { io, text } = open('name: ${A}\nhosts: ${A}\nn: ${A}\n');
    io.set('name', 'app');
    io.set('hosts', ['z']);
    io.unset('n');
    expect(text()).toBe('name: app\nhosts:\n  - z\n');
  });
});

test("a file that onError: 'warn' skips is never written", () => {
  const scopes = { user: { path: 'user.yml', onError: 'warn' } };
  const schema = z.object({ n: z.int().default(0) });
  const { io, read, text } = config('', { schema, scopes }, { 'user.yml': 'n: [\n' });
  const user = io.scope('user');
  for (const change of [
    () => user.set('n', 1),
    () => user.unset('n'),
    () => user.write({ n: 1 }),
    () => user.update((c) => void c.n++),
  ])
    expect(thrown(change).code).toBe('PARSE');
  io.set('n', 2);
  expect([read('user.yml'), text()]).toEqual(['n: [\n', 'n: 2\n']);
});
