import fs from 'node:fs';
import { remove, rename, transform } from 'dcfg';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { filesIn } from '../support/files-in.js';
import { config, project, thrown } from '../support/scratch.js';

describe('with detectVersion', () => {
  const options = {
    schema: z.object({ timeout: z.number(), unit: z.string().optional() }),
    migrations: { '1_ms': [transform('timeout', (seconds) => seconds * 1000)] },
    detectVersion: (data) => ('unit' in data || 'marker' in data ? 1 : 0),
  };

  test.each([
    ['unset', 'unit', (io) => io.unset('unit')],
    ['update', 'unit', (io) => io.update(({ timeout }) => ({ timeout }))],
    ['write', 'unit', (io) => io.write({ timeout: 5000 })],
    ['sync', 'marker', (io) => io.sync()],
  ])('%s stamps the detected version', (_, key, change) => {
    const { io, text } = config(`timeout: 5000\n${key}: ms\n`, options);
    change(io);
    expect([text(), io.read()]).toEqual(['version: 1\ntimeout: 5000\n', { timeout: 5000 }]);
  });

  test('a read writes nothing', () => {
    const { io, text } = config('timeout: 5000\nunit: ms\n', options);
    io.read();
    expect(text()).toBe('timeout: 5000\nunit: ms\n');
  });
});

describe('migrate({ to }) over several scopes', () => {
  const down = (data) => {
    if (data.name === 'stuck') throw new Error('no way down');
    data.title = data.name;
    delete data.name;
  };
  const options = {
    schema: z.object({ name: z.string() }),
    migrations: { '1_a': { up: [rename('title', 'name'), remove('x')], down } },
    scopes: { user: 'user.yml' },
  };
  const USER = { 'user.yml': 'version: 1\nname: a\n' };

  test('changes none if a step fails in one', () => {
    const { io, dir } = config('version: 1\nname: stuck\n', options, USER);
    const before = filesIn(dir);
    expect(thrown(() => io.migrate({ to: 0 })).code).toBe('MIGRATION');
    expect(filesIn(dir)).toEqual(before);
  });

  test('takes back the first if the disk fails at the second', () => {
    const { io, read, text } = config('version: 1\nname: b\n', options, USER);
    const { renameSync } = fs;
    const spy = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (to === io.path) throw Object.assign(new Error('EIO'), { code: 'EIO' });
      renameSync(from, to);
    });
    expect(thrown(() => io.migrate({ to: 0 })).code).toBe('IO');
    spy.mockRestore();
    expect([read('user.yml'), text()]).toEqual([USER['user.yml'], 'version: 1\nname: b\n']);
  });
});

test('after a rollback, restore takes the newest backup that this release can read', () => {
  const { dcfg, read, path } = project({
    'dcfg.config.mjs': `import { defineConfig, rename } from 'dcfg'; import { z } from 'zod';
      export default defineConfig({ fileName: 'app.yml', schema: z.looseObject({}), migrations: { '1_a': [rename('a', 'b')] } });`,
    'app.yml': 'version: 3\nd: 1\n',
    'app.yml.v0.bak': 'a: 1\n',
    'app.yml.v1.bak': 'version: 1\nb: 1\n',
    'app.yml.v2.bak': 'version: 2\nc: 1\n',
  });
  for (const version of [0, 1, 2]) fs.utimesSync(path(`app.yml.v${version}.bak`), 9, 9 + version);
  expect(dcfg('get').stderr).toMatch(/newer release.*dcfg restore/);
  expect(dcfg('restore').stdout).toMatch(/restored from app.yml.v1.bak\n.*app.yml.v3.bak/);
  expect(read('app.yml')).toBe('version: 1\nb: 1\n');
});
