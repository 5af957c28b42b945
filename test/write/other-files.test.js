// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { chmodSync } from 'node:fs';
import { field } from 'dcfg/fields';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const saying = (path, words) => ({ path, message: expect.stringContaining(words) });

describe("a merge: 'replace' mapping that a lower file has", () => {
  const s = z
    .object({
      command: z.string(),
      cwd: z.string().optional(),
      env: z.record(z.string(), z.string()).optional(),
    })
    .meta({ merge: 'replace' });
  const open = (content = '') =>
    config(
      content,
      {
        schema: z.object({ s, all: z.record(z.string(), s).optional() }),
        scopes: { user: 'user.yml' },
      },
      { 'user.yml': 's: {command: a, env: {T: x}}\nall: {p: {command: a, cwd: c}}\n' },
    );

  test.each([
    (io) => io.set('s.command', 'b'),
    (io) => io.set('s.env.U', 'y'),
    (io) => io.set('s.cwd', 'y', { raw: true }),
    (io) => io.set('all.p.command', 'b'),
    (io) => io.update((c) => void Object.assign(c.s, { command: 'b' })),
    (io) => io.update((c) => void delete c.s.env),
    (io) => io.write({ ...io.read(), s: { ...io.read().s, command: 'b' } }),
  ])('is not started by a part of it: %s', (change) => {
    const { io, text } = open();
    expect([thrown(() => change(io)), text()]).toMatchObject([
      { code: 'EDIT', message: expect.stringMatching(/user\.yml.*Set all of it/) },
      '',
    ]);
  });

  test.each([
    [{ command: 'b' }, 's:\n  command: b\n'],
    [{ command: 'a' }, 's:\n  command: a\n'],
    [{ command: 'a', cwd: 'c' }, 's:\n  command: a\n  cwd: c\n'],
  ])('is given whole as %j', (value, after) => {
    for (const change of [
      (io) => io.set('s', value),
      (io) => io.update((c) => ({ ...c, s: value })),
    ]) {
      const { io, text } = open();
      change(io);
      expect([text(), io.read().s]).toEqual([after, value]);
    }
  });

  test('is changed key by key in a file that has it', () => {
    const { io, text, read } = open('s: {command: b}\n');
    io.set('s.cwd', 'c');
    io.scope('user').set('all.p.cwd', 'd');
    expect([text(), read('user.yml')]).toEqual([
      's: {command: b, cwd: c}\n',
      expect.stringContaining('{command: a, cwd: d}'),
    ]);
  });
});

describe('a write to a lower scope', () => {
  const schema = z.object({
    name: z.string(),
    db: z.object({ host: z.string(), port: z.int().optional() }).optional(),
    r: z
      .object({ min: z.int().default(0), max: z.int().default(10) })
      .refine(({ min, max }) => min <= max),
    dir: field.path({ enforceInRoot: false }).optional(),
  });
  const open = (user = 'home/user.yml') =>
    config('name: a\ndb: {host: h}\nr: {max: 99}\n', { schema, scopes: { user } });

  test.each([
    ['db.port', 1, saying('db.host', 'app.yml it would be missing')],
    ['r.min', 50, saying('r', 'app.yml it would be invalid')],
    ['dir', 'data', saying('dir', "project's folder")],
  ])('warns that %s holds only for this project', (path, value, warning) => {
    const { io, warnings } = open();
    io.scope('user').set(path, value);
    expect(warnings).toMatchObject([warning]);
  });

  test('does not warn of what holds everywhere, or was missing before', () => {
    const { io, warnings } = open();
    io.scope('user').update((c) => void Object.assign(c.r, { min: 5 }));
    io.scope('user').set('dir', '/var/data');
    io.set('dir', 'data');
    expect(warnings).toEqual([]);
  });

  test('spells a path from the root of its own that it has', () => {
    const { io, read, path, warnings } = open({ path: 'home/user.yml', root: 'home' });
    const user = io.scope('user');
    const root = user.set('dir', 'a') ?? io.read().dir.slice(0, -2);
    expect([user.update((c) => ({ ...c, dir: `${root}/data` })).dir, root === path('')]).toEqual([
      `${root}/data`,
      false,
    ]);
    expect([read('home/user.yml'), warnings]).toEqual(['dir: data\n', []]);
  });
});

describe.skipIf(process.platform === 'win32')('a new secret', () => {
  const schema = z.object({
    n: z.int().default(0),
    key: field.secret().optional(),
    users: z.array(z.object({ pin: field.secret() })).default([]),
  });
  const open = (content, mode) => {
    const file = config(content, { schema, expandEnv: true, env: { K: 'k' } });
    if (mode) chmodSync(file.io.path, mode);
    return file;
  };

  test.each([
    ['key', (io) => io.set('key', 'hunter2')],
    ['users.0.pin', (io) => io.update((c) => void c.users.push({ pin: 'hunter2' }))],
  ])('at %s gets a warning in a file that others can read, and only there', (path, change) => {
    const told = [open('n: 1\n', 0o644), open('n: 1\n', 0o600), open(undefined)].map(
      ({ io, warnings }) => {
        change(io);
        return warnings;
      },
    );
    expect(told).toMatchObject([[saying(path, 'chmod 600')], [], []]);
    expect(JSON.stringify(told)).not.toContain('hunter2');
  });

  test('is not one that was there, or a reference', () => {
    const { io, warnings } = open('key: hunter2\n', 0o644);
    io.set('n', 1);
    io.update((c) => void c.users.push({ pin: c.key }));
    io.set('key', '${K}', { raw: true });
    expect(warnings).toEqual([]);
  });
});

describe("with unknownKeys: 'keep'", () => {
  const inputSchema = {
    type: 'object',
    properties: {
      n: { type: 'number' },
      s: { type: 'object', properties: { a: { type: 'number' } } },
    },
  };
  const open = (object, content) =>
    config(content, {
      schema: object({ n: v.number(), s: v.optional(object({ a: v.number() })) }),
      inputSchema,
      unknownKeys: 'keep',
    });

  test('a key that the validator keeps is added, changed and removed', () => {
    const { io, text, warnings } = open(v.looseObject, 'n: 1\nold: 0x1 # mine\ngone: 1\n');
    io.update((c) => ({ n: 1, old: c.old + 1, N: [1], s: { a: 1, b: 2 } }));
    io.set('s.c', 3);
    expect([text(), warnings]).toEqual([
      'n: 1\nold: 0x2 # mine\nN:\n  - 1\ns:\n  a: 1\n  b: 2\n  c: 3\n',
      [],
    ]);
  });

  test('one that it strips is not written', () => {
    const { io, text, warnings } = open(v.object, 'n: 1\nold: 1\n');
    io.update((c) => ({ ...c, n: 2, x: 1, s: { a: 1, b: 2 } }));
    expect([text(), warnings]).toMatchObject([
      'n: 2\nold: 1\ns:\n  a: 1\n',
      [{ path: 'x' }, { path: 's.b' }],
    ]);
    expect(thrown(() => io.set('x', { y: 1 })).message).toMatch(/unknown key "x"/);
  });
});

describe('in several files', () => {
  const bots = z.record(z.string(), z.object({ name: z.string(), key: field.secret().optional() }));
  const schema = z.object({ n: z.int().default(0), bots: bots.default({}) });
  const BOTS = '# The bot\nhelper: {name: Ada} # shown\n';

  describe.each([
    ['an include', { includeKey: '$include' }, 'bots: {$include: bots.yml}\n'],
    ['an include by tag', { includeKey: '!include' }, 'bots: !include bots.yml\n'],
  ])('%s', (_, options, content) => {
    test.each([
      [(io) => io.set('bots.helper.name', 'Bo'), '# The bot\nhelper: {name: Bo} # shown\n'],
      [
        (io) => io.set('bots', { b: { name: 'B' }, helper: { name: 'Ada' } }),
        expect.stringMatching(/b:.*helper:/s),
      ],
      [
        (io) => io.update((c) => ({ ...c, bots: { aide: c.bots.helper } })),
        '# The bot\naide: {name: Ada} # shown\n',
      ],
      [(io) => io.unset('bots.helper'), expect.not.stringContaining('Ada')],
    ])('alone is changed by %s', (change, after) => {
      const { io, text, read, warnings } = config(
        content,
        { schema, ...options },
        { 'bots.yml': BOTS },
      );
      change(io);
      expect([text(), read('bots.yml'), warnings]).toEqual([content, after, []]);
    });

    test.skipIf(process.platform === 'win32')('is the file that a secret is told of', () => {
      const { io, path, warnings } = config(content, { schema, ...options }, { 'bots.yml': BOTS });
      chmodSync(io.path, 0o600);
      chmodSync(path('bots.yml'), 0o644);
      io.set('bots.helper.key', 'hunter2');
      expect(warnings).toMatchObject([{ file: path('bots.yml'), path: 'bots.helper.key' }]);
    });
  });

  test('a section is written, and nothing around it', () => {
    const { io, read } = config(
      undefined,
      { schema, fileName: 'package.json#app' },
      { 'package.json': '{"n": 5, "app": {"n": 1}}\n' },
    );
    io.update((c) => void c.n++);
    expect(read('package.json')).toBe('{"n": 5, "app": {"n": 2}}\n');
    io.unset('n');
    io.set('n', 3);
    expect(JSON.parse(read('package.json'))).toEqual({ n: 5, app: { n: 3 } });
  });

  test('the keys that were left alone follow a change of preset, which must be there', () => {
    const { io, text } = config(
      'extends: ./a.yml\n',
      { schema: schema.extend({ extends: z.string().optional() }), extendsKey: 'extends' },
      { 'a.yml': 'n: 1\n', 'b.yml': 'n: 2\n' },
    );
    expect(thrown(() => io.set('extends', './c.yml')).code).toBe('NOT_FOUND');
    expect([io.update((c) => ({ ...c, extends: './b.yml' })).n, text()]).toEqual([
      2,
      'extends: ./b.yml\n',
    ]);
  });

  test('with no includeKey, a new key in an include that nothing handles warns', () => {
    const { io, warnings } = config('bots: !include bots.yml\n', { schema });
    io.set('bots.helper.name', 'Bo');
    expect(warnings).toMatchObject([saying('bots', 'include')]);
  });

  test('a preset is never written', () => {
    const PRESET = 'bots: {helper: {name: Ada}}\n';
    const { io, text, read, warnings } = config(
      'extends: ./p.yml\n',
      { schema, extendsKey: 'extends' },
      { 'p.yml': PRESET },
    );
    expect(thrown(() => io.update((c) => void delete c.bots.helper)).message).toMatch(
      /p\.yml sets it/,
    );
    io.unset('bots.helper');
    io.update((c) => void Object.assign(c.bots.helper, { name: 'Bo' }));
    expect([text(), read('p.yml'), warnings]).toMatchObject([
      'extends: ./p.yml\nbots:\n  helper:\n    name: Bo\n',
      PRESET,
      [saying('bots.helper', 'p.yml still sets it')],
    ]);
  });

  test.each([
    (io) => io.set('bots.helper.name', 'Bo'),
    (io) => io.update((c) => void Object.assign(c.bots.helper, { name: 'Bo' })),
  ])('with no includeKey, to put its content in the place of an include warns: %s', (change) => {
    const tags = { include: () => ({ helper: { name: 'Ada' } }) };
    const { io, warnings } = config('bots: !include bots.yml\n', { schema, tags });
    change(io);
    expect(warnings).toMatchObject([saying('bots', 'include')]);
  });
});
