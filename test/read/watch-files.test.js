import fs, { rmSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { config } from '../support/scratch.js';

const schema = z.object({ a: z.int().default(0) });

function watching(io) {
  const events = [];
  onTestFinished(
    io.watch(
      ({ a }) => events.push(a),
      ({ code }) => events.push(code),
    ),
  );
  return () =>
    vi.waitFor(() => events.shift() ?? Promise.reject(new Error('no event')), {
      timeout: 10_000,
      interval: 10,
    });
}

test('it follows a preset, also one that is named later and is missing at first', async () => {
  const { io, write } = config(
    'extends: a.yml\n',
    { schema, extendsKey: 'extends' },
    { 'a.yml': 'a: 1\n' },
  );
  const next = watching(io);
  write('a.yml', 'a: 2\n');
  expect(await next()).toBe(2);
  write('app.yml', 'extends: sub/b.yml\n');
  expect(await next()).toBe('NOT_FOUND');
  write('sub/b.yml', 'a: 3\n');
  expect(await next()).toBe(3);
});

test('it follows an included file', async () => {
  const { io, write } = config(
    '$include: a.yml\n',
    { schema, includeKey: '$include' },
    { 'a.yml': 'a: 1\n' },
  );
  const next = watching(io);
  write('a.yml', 'a: 2\n');
  expect(await next()).toBe(2);
});

test('it sees files come to match a glob, and go', async () => {
  const { io, write, path } = config(
    'a: 1\n',
    { schema, overrideFiles: ['conf.d/*/a.yml'] },
    { 'conf.d/x/other': '' },
  );
  const next = watching(io);
  write('conf.d/x/a.yml', 'a: 2\n');
  expect(await next()).toBe(2);
  write('conf.d/y/a.yml', 'a: 3\n');
  expect(await next()).toBe(3);
  rmSync(path('conf.d/y'), { recursive: true });
  expect(await next()).toBe(2);
});

test('it misses no file that comes while a folder is being searched', async () => {
  const { io, write, path } = config(
    'a: 1\n',
    { schema, overrideFiles: ['conf.d/*.yml'] },
    { 'conf.d/other': '' },
  );
  const { readdirSync } = fs;
  const listing = vi.spyOn(fs, 'readdirSync').mockImplementationOnce((...given) => {
    const entries = readdirSync(...given);
    write('conf.d/a.yml', 'a: 2\n');
    return entries;
  });
  onTestFinished(() => listing.mockRestore());
  const next = watching(io);
  await vi.waitFor(() => expect(listing).toHaveBeenCalledWith(path('conf.d'), expect.anything()));
  // Its going is a change only to a watch that has read it.
  rmSync(path('conf.d/a.yml'));
  expect(await next()).toBe(1);
});

test('it goes over to an earlier path of a scope', async () => {
  const { io, write } = config(
    undefined,
    { schema, scopes: { user: { path: ['a.yml', 'b.yml'] } } },
    { 'b.yml': 'a: 1\n' },
  );
  const next = watching(io);
  write('a.yml', 'a: 2\n');
  expect(await next()).toBe(2);
});

test("it follows a _FILE variable's file", async () => {
  const { Config, dir, write, path } = config(
    undefined,
    { schema, envPrefix: 'APP' },
    { 'run/a': '1\n' },
  );
  const next = watching(new Config(dir, { env: { APP_A_FILE: path('run/a') } }));
  write('run/a', '2\n');
  expect(await next()).toBe(2);
});
