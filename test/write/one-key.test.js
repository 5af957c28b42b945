// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { inProcess } from '../support/in-process.js';
import { config, dedent, thrown } from '../support/scratch.js';

const schema = z.object({
  n: z.int().default(0),
  name: z.string().optional(),
  wait: field.duration().optional(),
  dir: field.path().optional(),
  hosts: z.array(z.string().min(1)).optional(),
  pair: z.tuple([z.int(), z.string()]).optional(),
  servers: z.array(z.object({ maxAge: z.int(), tags: z.array(z.string()).optional() })).optional(),
  rules: z.record(z.string(), z.string()).optional(),
  tools: z.object({ on: z.boolean(), rules: z.record(z.string(), z.int()) }).optional(),
});
const dcfg = (...args) => inProcess()(...args);

describe('while another key is invalid', () => {
  test.each([
    ['hosts: [a]', 'hosts.1', 'b', 'hosts: [a, b]'],
    ['hosts: [a, c]', 'hosts.1', 'b', 'hosts: [a, b]'],
    ['hosts: [a, c, ""]', 'hosts.0', 'c', 'hosts: [c, c, ""]'],
    ['hosts: [a, ""]', 'hosts.1', 'b', 'hosts: [a, "b"]'],
    ['pair: [1, a]', 'pair.1', 'b', 'pair: [1, b]'],
    [
      'servers: [{max_age: x}, {max_age: 1}]',
      'servers.1.maxAge',
      2,
      'servers: [{max_age: x}, {max_age: 2}]',
    ],
    [
      'servers: [{maxAge: 1, tags: [a]}]',
      'servers.0.tags.1',
      'b',
      'servers: [{maxAge: 1, tags: [a, b]}]',
    ],
    ['rules: {a: [1]}', 'rules.b', 'c', 'rules: {a: [1], b: c}'],
  ])('in %j, %s is set', async (before, path, value, after) => {
    for (const invalidValues of ['error', 'warn']) {
      const { io, text, write } = config(`n: bad\n${before}\n`, { schema, invalidValues });
      io.set(path, value);
      expect(text()).toBe(`n: bad\n${after}\n`);
      write('app.yml', `n: bad\n${before}\n`);
      expect([(await dcfg(io, 'set', path, String(value))).status, text()]).toEqual([
        0,
        `n: bad\n${after}\n`,
      ]);
    }
  });

  test('an item is removed, though a bad one takes its index', () => {
    const { io, text } = config('hosts: [a, "", b]\n', { schema });
    io.unset('hosts.0');
    expect(text()).toBe('hosts: ["", b]\n');
  });

  test('a bad item is still refused', () => {
    const { io } = config('n: bad\nhosts: [a]\n', { schema });
    expect(thrown(() => io.set('hosts.1', '')).issues).toMatchObject([{ path: 'hosts.1' }]);
  });
});

test('an item of a list that a variable hides is set, with a warning', () => {
  const env = { APP_HOSTS: 'x' };
  const { io, text, warnings } = config('hosts: [a, b]\n', { schema, envPrefix: 'APP', env });
  io.set('hosts.2', 'c');
  expect(text()).toBe('hosts: [a, b, c]\n');
  expect(warnings).toMatchObject([{ message: expect.stringContaining('APP_HOSTS overrides') }]);
});

describe('with raw', () => {
  const open = (content = '', more = {}) =>
    config(content, { schema, expandEnv: true, env: { A: 'a', N: '7' }, ...more });

  test.each([
    ['name', '${A}', 'name: ${A}\n', 'a'],
    ['n', '${N}', 'n: ${N}\n', 7],
    ['n', '8', 'n: 8\n', 8],
    ['name', '$$5', 'name: $$5\n', '$5'],
    ['wait', '90s', 'wait: 90s\n', 90_000],
    ['wait', '${W:-2s}', 'wait: ${W:-2s}\n', 2000],
    ['hosts', '${A},b', 'hosts: ${A},b\n', ['a', 'b']],
    ['hosts', '["${A}", "b"]', 'hosts:\n  - ${A}\n  - b\n', ['a', 'b']],
  ])('%s takes %s as the file would', async (key, typed, after, value) => {
    const { io, text, write, warnings } = open();
    io.set(key, typed, { raw: true });
    expect([text(), io.read()[key], warnings]).toEqual([after, value, []]);
    write('app.yml', '');
    expect([(await dcfg(io, 'set', key, typed, '--raw')).status, text()]).toEqual([0, after]);
  });

  test('data may have references in it', async () => {
    const { io, text } = open('rules: {a: b} # mine\n');
    await io.setAsync('rules', { a: '${A}' }, { raw: true });
    expect(text()).toBe('rules: {a: "${A}"} # mine\n');
  });

  test('without it, the same text stays text', () => {
    const { io } = open();
    io.set('name', '${A}');
    expect(io.read().name).toBe('${A}');
  });

  test('a variable that is not set here gets a warning', () => {
    const { io, text, warnings } = open();
    io.set('n', '${ELSEWHERE}', { raw: true });
    expect([text(), warnings]).toMatchObject([
      'n: ${ELSEWHERE}\n',
      [{ severity: 'warning', message: expect.stringContaining('ELSEWHERE is not set') }],
    ]);
  });

  test.each([
    ['a bad value', 'wait', 'soon', {}, /a duration/],
    ['a reference to one', 'n', '${A}', {}, /n: expected/],
    ['a tag', 'name', '!vault a', {}, /a tag cannot be set/],
    [
      'a reference under an old name',
      'title',
      '${A}',
      { migrations: { '1_a': [rename('title', 'name')] } },
      /is now name/,
    ],
    [
      'a reference in an untrusted file',
      'name',
      '${A}',
      { scopes: { main: { trusted: false } } },
      /not trusted/,
    ],
  ])('%s is refused', (_, key, typed, more, message) => {
    const { io, text } = open('', more);
    expect(thrown(() => io.set(key, typed, { raw: true })).message).toMatch(message);
    expect(text()).toBe('');
  });
});

describe("with an app's own syntax for references", () => {
  const expandEnv = (text, env) => text.replace(/\$(\w+)/g, (_, name) => env[name] ?? '');
  const open = (content) => config(content, { schema, expandEnv, env: { A: 'alpha' } });

  test('new text that it would change is written only with raw', async () => {
    const { io, text } = open('');
    for (const change of [
      () => io.set('name', '$A'),
      () => io.update((c) => ({ ...c, hosts: ['a', 'x$A'] })),
      () => io.write({ n: 0, rules: { a: '$UNSET' } }),
    ])
      expect(thrown(change)).toMatchObject({
        code: 'EDIT',
        message: expect.stringContaining('raw'),
      });
    expect([(await dcfg(io, 'set', 'hosts', '["$A"]')).status, text()]).toEqual([1, '']);
    io.set('name', '$A', { raw: true });
    io.set('hosts', ['${A} $$']);
    expect(io.read()).toMatchObject({ name: 'alpha', hosts: ['${A} $$'] });
  });

  test('a reference stays, and moves with its value', () => {
    const { io, text } = open('name: $A\nhosts: [$A, b]\n');
    io.update((c) => ({ ...c, name: undefined, hosts: ['b', 'alpha'], rules: { a: c.name } }));
    expect(text()).toBe('hosts: [b, $A]\nrules:\n  a: $A\n');
  });
});

describe('a whole record keeps the order that it is given', () => {
  const RULES = { c: '3', new: '4', a: '1' };

  test.each([
    ['app.yml', 'rules:\n  # A\n  a: "1"\n  b: "2"\n  c: "3" # C\n'],
    ['app.yml', 'rules: {a: "1", c: "3"}\n'],
    ['app.json5', '{rules: {\n  // A\n  a: "1",\n  c: "3", // C\n}}\n'],
    ['app.toml', '[rules]\n# A\na = "1"\nc = "3" # C\n'],
  ])('in %s: %j', async (fileName, content) => {
    const { io, text, write, warnings } = config(content, { schema, fileName });
    io.set('rules', RULES);
    const after = text();
    expect([Object.entries(io.read().rules), warnings]).toEqual([Object.entries(RULES), []]);
    write(fileName, content);
    await dcfg(io, 'set', 'rules', JSON.stringify(RULES));
    expect(text()).toBe(after);
  });

  test('with its comments, though no value changes', () => {
    const { io, text } = config('rules:\n  # A\n  a: x\n  b: y # B\n', { schema });
    io.set('rules', { b: 'y', a: 'x' });
    expect(text()).toBe(dedent`
      rules:
        b: y # B
        # A
        a: x
    `);
  });

  test('also inside a section, whose own keys stay where they are', async () => {
    const before = 'tools: {rules: {a: 1, b: 2}, "on": true}\n';
    const { io, text, write } = config(before, { schema });
    const tools = { on: true, rules: { b: 2, a: 1 } };
    for (const change of [
      () => io.set('tools', tools),
      () => dcfg(io, 'set', 'tools', JSON.stringify(tools)),
    ]) {
      write('app.yml', before);
      await change();
      expect(text()).toBe('tools: {rules: {b: 2, a: 1}, "on": true}\n');
    }
  });

  test('or warns that a lower file decides it', () => {
    const base = { 'base.yml': 'rules: {a: x}\n' };
    const { io, warnings } = config('', { schema, baseFiles: ['base.yml'] }, base);
    io.set('rules', { b: 'y', a: 'x' });
    expect(warnings).toMatchObject([{ path: 'rules', message: expect.stringContaining('order') }]);
  });
});
