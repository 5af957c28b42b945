import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { rename } from 'dcfg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { config } from '../support/scratch.js';

const schema = z.object({ a: z.int().default(0), s: z.object({ b: z.int().default(0) }) });

function watching(file) {
  const events = [];
  const stop = file.io.watch(
    (value, keys) => events.push([value.a, ...keys]),
    (error) => events.push(error.code),
  );
  onTestFinished(stop);
  const next = () =>
    vi.waitFor(() => events.shift() ?? Promise.reject(new Error('no event')), {
      timeout: 10_000,
      interval: 10,
    });
  return { ...file, events, stop, next };
}

test('it follows writes, saves by rename, and a file that is deleted and made again', async () => {
  const { write, path, next, events, warnings } = watching(config('a: 1\n', { schema }));
  for (const a of [7, 8, 2]) write('app.yml', `a: ${a}\n`);
  expect(await next()).toEqual([2, 'a']);
  write('.app.yml.swp', 'a: 3\ns: {b: 1}\n');
  renameSync(path('.app.yml.swp'), path('app.yml'));
  expect(await next()).toEqual([3, 'a', 's.b']);
  rmSync(path('app.yml'));
  await vi.waitFor(() => expect(warnings).toHaveLength(1), { timeout: 10_000 });
  write('app.yml', 'a: 4\ns: {b: 1}\n');
  expect([await next(), events]).toEqual([[4, 'a'], []]);
});

test('an invalid edit goes to onError, and the watch goes on until it is stopped', async () => {
  const { write, next, stop, events } = watching(config('a: 1\n', { schema }));
  write('app.yml', 'a: x\n');
  expect(await next()).toBe('VALIDATION');
  write('app.yml', 'a: 2\n');
  expect(await next()).toEqual([2, 'a']);
  stop();
  write('app.yml', 'a: 3\n');
  await sleep(300);
  expect(events).toEqual([]);
});

test("it follows a ConfigMap's swap of links", async () => {
  const file = config(undefined, { schema }, { '..1/app.yml': 'a: 1\n' });
  symlinkSync('..1', file.path('..data'));
  symlinkSync('..data/app.yml', file.path('app.yml'));
  const { write, path, next } = watching(file);
  for (const a of [2, 3]) {
    write(`..${a}/app.yml`, `a: ${a}\n`);
    symlinkSync(`..${a}`, path('..data_tmp'));
    renameSync(path('..data_tmp'), path('..data'));
    rmSync(path(`..${a - 1}`), { recursive: true });
    expect(await next()).toEqual([a, 'a']);
  }
});

test('it covers layered files in folders that come later, and never writes', async () => {
  const options = {
    schema,
    overrideFiles: ['conf.d/local.yml'],
    migrations: { '1_a': [rename('old', 'a')] },
  };
  const { write, next, text } = watching(config('old: 1\n', options));
  write('conf.d/local.yml', 's: {b: 5}\n');
  expect(await next()).toEqual([1, 's.b']);
  write('app.yml', 'old: 2\n');
  expect([await next(), text()]).toEqual([[2, 'a'], 'old: 2\n']);
});

test('an emptied layer keeps its values while others change, and a removed one goes after a while', async () => {
  const layered = { schema, overrideFiles: ['local.yml'] };
  const { write, path, next, events, warnings } = watching(
    config('a: 1\n', layered, { 'local.yml': 's: {b: 5}\n' }),
  );
  write('local.yml', '');
  await vi.waitFor(() => expect(warnings).toHaveLength(1), { timeout: 10_000 });
  expect(warnings[0]).toMatchObject({
    file: path('local.yml'),
    message: expect.stringContaining('empty'),
  });
  write('app.yml', 'a: 2\n');
  expect(await next()).toEqual([2, 'a']);
  rmSync(path('local.yml'));
  await vi.waitFor(() => expect(warnings).toHaveLength(2), { timeout: 10_000 });
  expect(events).toEqual([]);
  expect(await next()).toEqual([2, 's.b']);
});

test("it covers each scope's file, also from a view of one", async () => {
  const file = config('a: 1\n', { schema, scopes: { user: 'home/user.toml' } });
  const { write, next } = watching({ ...file, io: file.io.scope('user') });
  write('home/user.toml', '[s]\nb = 5\n');
  expect(await next()).toEqual([1, 's.b']);
  write('app.yml', 'a: 2\n');
  expect(await next()).toEqual([2, 'a']);
});

test('it follows the file from one of its names to another', async () => {
  const { write, path, next } = watching(config(undefined, { schema, otherNames: ['app.json'] }));
  write('app.json', '{"a": 1}');
  expect(await next()).toEqual([1, 'a']);
  write('app.yml', 'a: 2\n');
  expect(await next()).toEqual([2, 'a']);
  rmSync(path('app.yml'));
  expect(await next()).toEqual([1, 'a']);
});
