import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, dedent } from '../support/scratch.js';

const schema = z.object({
  name: z.string().default('app').describe('The name'),
  logLevel: z
    .string()
    .default('info')
    .meta({ aliases: ['verbosity'] }),
  wait: field.duration().default(90_000).describe('How long'),
  key: field.secret().default('dev'),
  server: z.object({ host: z.string().default('localhost'), port: z.int().default(80) }),
  jobs: z.array(z.object({ run: z.string(), retries: z.int().default(2) })).default([]),
  labels: z.record(z.string(), z.string()),
  note: z.string().optional(),
});
const options = { schema, migrations: { '1_a': [] }, envPrefix: 'APP', env: { APP_NAME: 'env' } };

test('missing keys come beside their neighbours, and unknown ones go after a backup', () => {
  const before = dedent`
    $schema: x
    version: 1
    verbosity: debug
    x-job: &job
      run: a
    # Nobody reads this
    old: 1
    Server:
      port: 81
    jobs:
      - <<: *job
        typo: 1
    labels: {any: thing}
  `;
  const { io, text, read } = config(before, options);
  expect(io.sync()).toMatchObject({
    added: ['name', 'wait', 'Server.host', 'jobs.0.retries'],
    pruned: ['old', 'jobs.0.typo'],
    before,
  });
  expect(text()).toBe(dedent`
    $schema: x
    version: 1
    # The name
    name: app
    verbosity: debug
    # How long
    wait: 1m30s
    x-job: &job
      run: a
    Server:
      host: localhost
      port: 81
    jobs:
      - <<: *job
        retries: 2
    labels: {any: thing}
  `);
  expect(read('app.yml.v1.bak')).toBe(before);
  expect(io.sync()).toEqual({
    added: [],
    pruned: [],
    before: text(),
    after: text(),
    backup: undefined,
  });
});

test.each(['yml', 'toml', 'json', 'json5'])(
  'a .%s file with nothing in it gets every default, and reads the same',
  (extension) => {
    const { io } = config('', { ...options, fileName: `app.${extension}` });
    const value = io.read();
    expect(io.sync().added).toEqual([
      'name',
      'logLevel',
      'wait',
      'server.host',
      'server.port',
      'jobs',
    ]);
    expect([io.read(), io.sync().added, io.check()]).toEqual([value, [], []]);
  },
);

test('add, prune and dryRun can be chosen', () => {
  const { io, text, list } = config('version: 1\nold: 1\n', { ...options, unknownKeys: 'error' });
  expect(io.sync({ add: false, dryRun: true })).toMatchObject({
    added: [],
    pruned: ['old'],
    after: 'version: 1\n',
  });
  expect(io.sync({ prune: false })).toMatchObject({ pruned: [], backup: undefined });
  expect([text(), list()]).toEqual([expect.stringContaining('old: 1'), ['app.yml']]);
});

test('the holder of an anchor goes with its last user', () => {
  const { io } = config('version: 1\na: &a 1\nb: *a\n', options);
  expect(io.sync({ add: false }).after).toBe('version: 1\n');
});

test("a default does not hide a base file's value", () => {
  const { io } = config(
    'version: 1\n',
    { ...options, baseFiles: ['base.yml'] },
    { 'base.yml': 'server: {port: 1}\n' },
  );
  io.sync();
  expect(io.read().server).toEqual({ host: 'localhost', port: 1 });
});

describe('while an override picks another branch', () => {
  const db = z.discriminatedUnion('type', [
    z.object({ type: z.literal('pg'), ssl: z.boolean().optional(), port: z.int().default(5432) }),
    z.object({ type: z.literal('my'), socket: z.string().optional(), port: z.int().default(3306) }),
  ]);
  const options = { schema: z.object({ db }), overrides: { db: { type: 'my' } } };

  test("the keys of both branches stay, and neither gets the other's default", () => {
    const { io, text } = config('db: {type: pg, ssl: true, socket: s, old: 1}\n', options);
    expect(io.sync()).toMatchObject({ added: [], pruned: ['db.old'] });
    expect(text()).toBe('db: {type: pg, ssl: true, socket: s}\n');
    expect(io.read().db).toEqual({ type: 'my', socket: 's', port: 3306 });
  });
});
