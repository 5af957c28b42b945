import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { rename } from 'dcfg';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod-3';
import { inProcess } from '../support/in-process.js';
import { config, thrown } from '../support/scratch.js';

const placesOf = (issues) =>
  issues.map(({ file, line, path }) => `${basename(file)}:${line} ${path}`);

describe('with scopes', () => {
  const options = {
    schema: z.object({
      port: z.int().default(80),
      name: z.string().default('app'),
      run: z
        .string()
        .default('sh')
        .meta({ scopes: ['user'] }),
      plugins: z.array(z.string()).default(['core']).meta({ merge: 'append' }),
    }),
    scopes: { system: 'system.toml', user: 'user.yml' },
  };

  test('explain names the scope of each value', () => {
    const { io } = config('name: a\n', options, {
      'system.toml': 'port = 1\n',
      'user.yml': 'plugins: [u]\n',
    });
    expect(io.explain().map(({ path, scope }) => [path, scope])).toEqual([
      ['port', 'system'],
      ['name', 'main'],
      ['run', undefined],
      ['plugins', 'user'],
    ]);
  });

  test('check finds a bad value that a higher scope hides, unless another scope is named', () => {
    const { io } = config('port: 1\nzzz: 1\n', options, { 'user.yml': 'name: a\nport: x\n' });
    expect(placesOf(io.check())).toEqual(['app.yml:2 zzz', 'user.yml:2 port']);
    expect(placesOf(io.scope('user').check())).toEqual(['user.yml:2 port']);
    expect(io.scope('system').check()).toEqual([]);
  });

  test('a broken scope does not keep check from the others', () => {
    const { io } = config('port: x\n', options, { 'system.toml': 'port = = 1\n' });
    expect(placesOf(io.check())).toEqual(['system.toml:1 ', 'app.yml:1 port']);
  });

  test('sync and init give a scope only what it may set, and hide or join nothing', () => {
    const { io, read, warnings } = config('plugins: [m]\n', options, {
      'system.toml': 'port = 1\n',
    });
    const value = io.read();
    expect([io.sync().added, io.scope('user').sync().added]).toEqual([['name'], ['name', 'run']]);
    expect([io.read(), read('user.yml'), warnings]).toEqual([value, 'name: app\nrun: sh\n', []]);
    expect(io.template()).not.toContain('run');
  });

  test("restore puts back a scope's backup", async () => {
    const { io, read } = config('', options, { 'user.yml': 'zzz: 1\n' });
    io.scope('user').sync({ add: false });
    expect(await inProcess()(io.scope('user'), 'restore')).toMatchObject({ status: 0 });
    expect(read('user.yml')).toBe('zzz: 1\n');
  });
});

test('explain follows an old name', async () => {
  const schema = z.object({ name: z.string() });
  const { io } = config('title: a\n', { schema, migrations: { '1_a': [rename('title', 'name')] } });
  expect((await inProcess()(io, 'explain', 'title')).output).toMatch(/^name +"a"/m);
});

const VALIBOT = v.object({
  port: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1)), 80),
  tags: v.optional(v.array(v.picklist(['a', 'b'])), ['a']),
  db: v.object({ host: v.optional(v.string(), 'h'), pin: v.optional(v.string(), 'hunter1') }),
  size: v.optional(v.pipe(v.number(), v.minValue(5))),
});
const ARKTYPE = type({
  port: '(number.integer >= 1) = 80',
  tags: type("('a' | 'b')[]").default(() => ['a']),
  db: { host: "string = 'h'", pin: "string = 'hunter1'" },
  'size?': 'number >= 5',
});
const ZOD3 = z3.object({
  port: z3.number().default(80),
  db: z3.object({ host: z3.string().default('h'), pin: z3.string() }),
});

describe.each([
  ['valibot', toStandardJsonSchema(VALIBOT)],
  ['ArkType', ARKTYPE],
])('with %s and the secrets option', (_, schema) => {
  const open = (text) => config(text, { schema, secrets: ['db.pin'] });

  test('explain, get and frames mask the secret alone', async () => {
    const { io, write } = open('db:\n  pin: hunter2\n');
    expect(Object.fromEntries(io.explain().map(({ path, value }) => [path, value]))).toEqual({
      port: 80,
      tags: ['a'],
      'db.host': 'h',
      'db.pin': '***',
    });
    expect(JSON.parse((await inProcess()(io, 'get', 'db')).output)).toEqual({
      host: 'h',
      pin: '***',
    });
    write('app.yml', 'db: {pin: hunter2}\nport: 0\n');
    expect(io.check()[0].frame).toBe('  1 | db: {pin: ***}\n  2 | port: 0\n    |       ^');
  });

  test('the template, sync and docs have the defaults but the secret one', async () => {
    const { io } = open(undefined);
    const docs = (await inProcess()(io, 'docs')).output;
    expect(docs).toContain('| `tags` | a list (each item is "a" or "b") | `["a"]` |');
    expect(io.template()).toContain('# size: 5\n');
    expect(io.sync().added.sort()).toEqual(['db.host', 'port', 'tags']);
    expect(docs + io.template()).not.toContain('hunter1');
    expect(statSync(io.path).mode & 0o077).toBe(0);
  });
});

describe('with a schema that tells no keys', () => {
  const open = () => config('db: {pin: hunter2}\n', { schema: ZOD3, secrets: ['db.pin'] }).io;

  test('explain still masks', () => {
    expect(open().explain()).toMatchObject([
      { path: 'port', value: 80, source: 'default' },
      { path: 'db.host', value: 'h', source: 'default' },
      { path: 'db.pin', value: '***', line: 1 },
    ]);
  });

  test.each(['template', 'init', 'sync'])('%s asks for inputSchema', (call) => {
    expect(thrown(() => open()[call]())).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringContaining('inputSchema'),
    });
  });
});
