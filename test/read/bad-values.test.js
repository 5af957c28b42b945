import { transform } from 'dcfg';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const schema = z.object({ name: z.string().default('app'), port: z.int().default(80) });

describe("invalidValues: 'warn'", () => {
  const options = {
    invalidValues: 'warn',
    baseFiles: ['base.yml'],
    envPrefix: 'APP',
    schema: schema.extend({
      list: z.array(z.object({ id: z.int(), on: z.boolean().default(true) })).default([]),
      db: z.object({ url: z.url() }).optional(),
      range: z
        .object({ from: z.int().default(0), to: z.int().default(9) })
        .refine(({ from, to }) => from < to, { path: ['to'] }),
    }),
  };

  test.each([
    ['name: a\nport: x', '', { name: 'a', port: 80 }, ['port']],
    ['port: x', 'port: 1', { port: 1 }, ['port']],
    ['port: x', 'port: y', { port: 80 }, ['port', 'port']],
    ['range: 5', '', { range: { to: 9 } }, ['range']],
    ['range: {from: 2, to: 1}', '', { range: { from: 2, to: 9 } }, ['range.to']],
    ['list: [{id: 1, on: x}]', '', { list: [{ id: 1, on: true }] }, ['list.0.on']],
    ['list: [{id: 1}, {id: x}]', '', { list: [{ id: 1 }] }, ['list.1.id']],
    ['list: [5]', 'list: [{id: 1}]', { list: [{ id: 1 }] }, ['list.0']],
  ])('%j over %j', (text, base, value, paths) => {
    const file = config(text, options, { 'base.yml': base });
    expect([file.io.read(), file.text()]).toMatchObject([value, text]);
    expect(file.warnings).toMatchObject(
      paths.map((path) => ({ severity: 'warning', path, line: expect.any(Number) })),
    );
  });

  test.each([
    v.object({ s: v.object({ port: v.optional(v.number(), 80), name: v.string() }) }),
    z.object({ s: z.preprocess((value) => value, schema) }),
  ])('passes over just the bad key where the keys are not known beforehand', (schema) => {
    const file = config('s: {name: a, port: x}\n', { schema, invalidValues: 'warn' });
    expect([file.io.read(), file.warnings]).toMatchObject([
      { s: { name: 'a', port: 80 } },
      [{ path: 's.port' }],
    ]);
  });

  test('a bad variable gives way to the file', () => {
    const file = config('port: 1\n', { ...options, env: { APP_PORT: 'tcp://10.0.0.1:80' } });
    expect([file.io.read().port, file.warnings]).toMatchObject([1, [{ variable: 'APP_PORT' }]]);
  });

  test('a required key with nothing under it is an error that names its value', () => {
    expect(thrown(() => config('db: {url: x}', options).io.read()).issues).toMatchObject([
      { path: 'db.url', message: expect.stringContaining('"x"') },
    ]);
  });

  test('a write leaves a bad value alone, can repair it, and adds none', () => {
    const { io, text } = config('port: x # c\n', options);
    io.update((value) => ({ ...value, name: 'a' }));
    expect(text()).toBe('port: x # c\nname: a\n');
    expect(thrown(() => io.update((value) => ({ ...value, db: { url: 'x' } }))).code).toBe(
      'VALIDATION',
    );
    io.update((value) => ({ ...value, port: 1 }));
    expect(text()).toBe('port: 1 # c\nname: a\n');
  });

  test('what a step has spoiled is not written', () => {
    const file = config('port: 30s\n', {
      ...options,
      migrations: { '1_a': [transform('port', (n) => n * 2)] },
    });
    expect([file.io.read().port, thrown(() => file.io.migrate()).code, file.text()]).toEqual([
      80,
      'VALIDATION',
      'port: 30s\n',
    ]);
  });
});
