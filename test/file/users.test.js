import fs from 'node:fs';
import { rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { afterEach, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { config, project, thrown } from '../support/scratch.js';

const schema = z.object({ count: z.int().default(0) });
const migrations = { '1_a': [rename('n', 'count')] };
const modeOf = (path) => fs.statSync(path).mode & 0o777;

/** Makes `fs[name]` fail with a code for the paths that match, at most `times` times. */
function refuse(name, pattern, code, times = Infinity) {
  const real = fs[name];
  let left = times;
  vi.spyOn(fs, name).mockImplementation((path, ...rest) => {
    if (pattern.test(path) && left-- > 0) throw Object.assign(new Error(code), { code });
    return real(path, ...rest);
  });
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test('writers under three user ids lose no update, though two cannot write the folder', async (context) => {
  if (process.getuid?.() !== 0 || process.platform !== 'linux')
    context.skip('it takes root on Linux');
  const { start, path, read } = project({
    'etc/app.yml': 'count: 0\n',
    'tmp/.keep': '',
    'warm.yml': 'count: 0\n',
    'run.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
      const Config = defineConfig({ fileName: 'app.yml', schema: z.object({ count: z.int() }) });
      new Config('.', { fileName: 'warm.yml' }).update((c) => { c.count++ });
      process.env.TMPDIR = process.cwd() + '/tmp';
      process.setgid(Number(process.argv[2])); process.setuid(Number(process.argv[2]));
      for (let i = 0; i < 30; i++) new Config('etc').update((c) => { c.count++ });`,
  });
  for (const [name, mode] of Object.entries({ '': 0o755, 'etc/app.yml': 0o666, tmp: 0o1777 }))
    fs.chmodSync(path(name), mode);
  const results = await Promise.all(
    ['0', '65533', '65534'].map((id) => start('run.mjs', id).ended),
  );
  expect(results.map(({ stderr }) => stderr).join('')).toBe('');
  expect(read('etc/app.yml')).toBe('count: 90\n');
});

test('where users cannot be kept apart, a writer with a stand-in lock is told', () => {
  const { io, dir, warnings, text } = config('count: 0\n', { schema });
  vi.stubEnv('TMPDIR', dir);
  vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  refuse('mkdirSync', /\/\.app\.yml\.dcfg-lock$/, 'EACCES');
  io.write({ count: 1 });
  expect(text()).toBe('count: 1\n');
  expect(warnings).toMatchObject([{ message: expect.stringContaining('against other users') }]);
});

test("a passing EPERM from the lock's folder does not lead past a live holder", async () => {
  const { io, Config, dir, text } = config('count: 0\n', { schema });
  await io.updateAsync(async (draft) => {
    refuse('mkdirSync', /dcfg-lock$/, 'EPERM', 1);
    const rival = new Config(dir, { lockTimeout: 50 }).writeAsync({ count: 7 });
    await expect(rival).rejects.toMatchObject({ code: 'LOCKED' });
    draft.count++;
  });
  expect(text()).toBe('count: 1\n');
});

test('a write that could keep no backup says so', () => {
  const { io, dir, warnings } = config('n: 1\n', { schema, migrations });
  vi.stubEnv('TMPDIR', dir);
  refuse('openSync', /\.tmp$/, 'EACCES');
  expect(io.migrate()).toMatchObject({ backup: undefined, after: 'version: 1\ncount: 1\n' });
  io.write({ count: 2 });
  expect(warnings).toMatchObject(Array(2).fill({ message: expect.stringContaining('no backup') }));
});

test('the backup of a file with secrets is for its owner alone', () => {
  const secretive = schema.extend({ key: field.secret().optional() });
  const { io } = config('n: 1\n', { schema: secretive, migrations });
  fs.chmodSync(io.path, 0o644);
  expect([modeOf(io.migrate().backup), modeOf(io.path)]).toEqual([0o600, 0o644]);
});

test('a write that fails leaves no new folder, and one that works makes them', () => {
  const { io, list, text } = config(undefined, { schema, fileName: 'a/b/app.yml' });
  expect([thrown(() => io.write({ count: 'x' })).code, list()]).toEqual(['VALIDATION', []]);
  refuse('openSync', /\.tmp$/, 'ENOSPC', 1);
  expect([thrown(() => io.init()).code, list()]).toEqual(['IO', []]);
  io.write({ count: 1 });
  expect(text()).toBe('count: 1\n');
});
