import { field } from 'dcfg/fields';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const WAYS = {
  update: (io, value) => io.update((c) => ({ ...c, x: value })).x,
  write: (io, value) => io.write({ ...io.read(), x: value }) ?? io.read().x,
  set: (io, value) => io.set('x', value) ?? io.read().x,
};
const open = (x, content, more = {}) =>
  config(content, { schema: z.object({ x: x.optional() }), ...more });

describe.each(Object.entries(WAYS))('%s', (_, put) => {
  test.each([
    ['trim', z.string().trim(), 'Ann ', 'x: "Ann "\n', 'Ann'],
    ['toLowerCase', z.string().toLowerCase(), 'Ann', 'x: Ann\n', 'ann'],
    ['a URL', z.url({ normalize: true }), 'http://A.test', 'x: http://A.test\n', 'http://a.test/'],
    [
      'a day',
      field.date(),
      new Date('2024-03-04T09:30:00Z'),
      expect.stringMatching(/^x: "?2024-03-04"?\n$/),
      new Date('2024-03-04'),
    ],
    ['a clamp', z.number().overwrite((n) => Math.min(n, 9)), 50, 'x: 50\n', 9],
    ['a preprocess', z.preprocess((s) => s?.trim(), z.string()), ' a', 'x: " a"\n', 'a'],
    ['trim under a catch', z.string().trim().catch('b'), ' a', 'x: " a"\n', 'a'],
    ['items', z.array(z.string().trim()), ['a ', 'b'], 'x:\n  - "a "\n  - b\n', ['a', 'b']],
    ['keys', z.record(z.string().toLowerCase(), z.int()), { A: 1 }, 'x:\n  A: 1\n', { a: 1 }],
    [
      'a branch',
      z.union([z.int(), z.object({ a: z.string().trim() })]),
      { a: ' b' },
      'x:\n  a: " b"\n',
      { a: 'b' },
    ],
    [
      'a codec',
      z.codec(z.string(), z.string(), { decode: (s) => s.trim(), encode: (s) => s }),
      ' a',
      'x: " a"\n',
      'a',
    ],
    [
      'repeats',
      z.array(z.int()).overwrite((list) => [...new Set(list)]),
      [1, 1],
      'x:\n  - 1\n  - 1\n',
      [1],
    ],
  ])("writes the caller's value where the schema normalises it: %s", (_, x, value, after, read) => {
    const { io, text, warnings } = open(x);
    expect([put(io, value), text(), warnings]).toEqual([read, after, []]);
  });

  test.each([
    ['clamps', z.int(), (n) => Math.min(n, 9), 'x: 1\n', 50, 'x: 50\n', 9],
    ['clamps a field', field.duration(), (n) => Math.min(n, 9), 'x: 1s\n', 2000, 'x: 2s\n', 9],
    ['sorts', z.array(z.int()), (l) => l.toSorted(), 'x: [2]\n', [2, 1], 'x: [2, 1]\n', [1, 2]],
    ['cuts', z.array(z.int()), (l) => l.slice(0, 1), 'x: [2]\n', [2, 1], 'x: [2, 1]\n', [2]],
  ])('writes it where afterRead %s it', (_, x, change, before, value, after, read) => {
    const { io, text } = open(x, before, { afterRead: (c) => ({ x: change(c.x) }) });
    expect([put(io, value), text()]).toEqual([read, after]);
  });

  test.each([
    ['changes again at each round trip', z.number().overwrite((n) => n * 2), 3],
    ['does so in a list', z.array(z.number().overwrite((n) => n + 1)), [3]],
    ['falls back', z.number().max(9).catch(9), 50],
    ['falls back to nothing', z.int().max(9).optional().catch(undefined), 50],
    ['falls back behind a pipe', z.int().pipe(z.int().max(9).catch(3)), 50],
    ['falls back to a new value each time', z.uuid().catch(() => crypto.randomUUID()), 'a'],
    ['falls back with its section', z.object({ n: z.int().max(9) }).catch({ n: 1 }), { n: 50 }],
    [
      'falls back beside one that is trimmed',
      z.array(z.string().trim().max(2).catch('z')),
      [' a', 'abc'],
    ],
    ['is read as another branch', z.union([field.duration(), z.string()]), '5s'],
  ])('refuses a value that %s', (_, x, value) => {
    const { io, text } = open(x, '');
    expect([thrown(() => put(io, value)).code, text()]).toEqual(['EDIT', '']);
  });

  test("tells another library's normalising from its fallback", () => {
    const x = v.optional(v.fallback(v.pipe(v.string(), v.trim(), v.maxLength(2)), 'z'));
    const { io, text } = config('x: b\n', { schema: v.object({ x }) });
    expect([put(io, ' a'), thrown(() => put(io, 'abc')).code]).toEqual(['a', 'EDIT']);
    expect(text()).toBe('x: " a"\n');
  });
});

describe.each([
  ['afterRead', (item) => z.array(item), (c) => void c.x.sort((a, b) => a.id - b.id)],
  ['the schema', (item) => z.array(item).overwrite((l) => l.toSorted((a, b) => a.id - b.id))],
])('a list that %s sorts, and the file has in another order', (_, listOf, afterRead) => {
  const TEXT = 'x:\n  - {id: 3} # three\n  - {id: 1, n: 0x1} # one\n  - {id: 2} # two\n';

  test.each([
    ['gains an item', (x) => x.push({ id: 0 }), [{ id: 0 }, { id: 1, n: 1 }, { id: 2 }, { id: 3 }]],
    ['loses one', (x) => x.pop(), [{ id: 1, n: 1 }, { id: 2 }]],
    [
      'has one changed',
      (x) => Object.assign(x[0], { id: 9 }),
      [{ id: 2 }, { id: 3 }, { id: 9, n: 1 }],
    ],
  ])('%s, and the others keep their comments', (_, change, x) => {
    const item = z.object({ id: z.int(), n: z.int().optional() });
    const { io, text } = open(listOf(item), TEXT, { afterRead });
    expect([io.update((c) => void change(c.x)), io.read()]).toEqual([{ x }, { x }]);
    expect(text()).toMatch(/n: 0x1} # one\n.*{id: 2} # two/s);
  });
});

test('a list that afterRead both sorts and changes loses the item that was meant', () => {
  const afterRead = (c) => ({ x: c.x.map((name) => name.toLowerCase()).sort() });
  for (const [change, x] of [
    [(list) => list.shift(), ['b', 'c']],
    [(list) => list.pop(), ['a', 'b']],
    [(list) => list.splice(0, 1, 'Z'), ['b', 'c', 'z']],
    [(list) => list.push('AA'), ['a', 'aa', 'b', 'c']],
  ]) {
    const { io } = open(z.array(z.string()), 'x: [C, b, A]\n', { afterRead });
    expect([io.update((c) => void change(c.x)), io.read()]).toEqual([{ x }, { x }]);
  }
});

test('a section that falls back for want of a key is refused, also under another layer', () => {
  const x = z.object({ a: z.int(), b: z.int() }).catch({ a: 0, b: 0 });
  for (const more of [{}, { overrideFiles: ['over.yml'] }]) {
    const { io, write } = open(x, 'x: {a: 1, b: 2}\n', more);
    write('over.yml', '{}');
    expect(thrown(() => io.update((c) => void delete c.x.a)).code).toBe('EDIT');
  }
});

test('a value that is normalised and hidden is written, with a warning', () => {
  const more = { envPrefix: 'APP', env: { APP_X: 'e' } };
  const { io, text, warnings } = open(z.string().trim(), '', more);
  expect([WAYS.update(io, ' a'), text()]).toEqual(['e', 'x: " a"\n']);
  expect(warnings).toMatchObject([{ message: expect.stringContaining('APP_X overrides') }]);
});

test('a value is normalised while another key is invalid', () => {
  const schema = z.object({ x: z.string().trim(), n: z.int() });
  const { io, text } = config('x: a\nn: bad\n', { schema });
  io.set('x', ' b');
  expect(text()).toBe('x: " b"\nn: bad\n');
});
