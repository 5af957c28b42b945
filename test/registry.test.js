import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { getConfig, loadConfig, resetConfig } from 'dcfg';
import { field } from 'dcfg/fields';
import { afterEach, expect, test } from 'vitest';
import { z } from 'zod';
import { config, project, ROOT, thrown } from './support/scratch.js';

const schema = z.object({
  list: z.array(z.object({ n: z.int() })),
  tags: field.set(z.string()),
  day: field.date(),
  map: z.record(z.string(), z.int()).transform((all) => new Map(Object.entries(all))),
});
const TEXT = 'list: [{n: 1}]\ntags: [a]\nday: 2024-03-04\nmap: {k: 1}\n';

afterEach(() => resetConfig());

test('a loaded config is frozen at every depth', () => {
  const { io } = config(TEXT, { schema });
  const loaded = loadConfig('app', io);
  for (const change of [
    () => {
      loaded.list[0].n = 2;
    },
    () => loaded.list.push(1),
    () => loaded.tags.add('b'),
    () => loaded.map.clear(),
    () => loaded.day.setUTCFullYear(1),
  ])
    expect(change).toThrow(TypeError);
  expect(getConfig('app')).toBe(loaded);
  expect(loaded).toEqual(io.read());
});

test('a view from before the load throws until then, and works afterwards', () => {
  const view = getConfig('app');
  expect(thrown(() => view.list).message).toContain('loadConfig("app"');
  loadConfig('app', config('a: {b: 1}\n', { schema }).io.path);
  expect([view.a.b, { ...view }, 'a' in view, JSON.stringify(view)]).toEqual([
    1,
    { a: { b: 1 } },
    true,
    '{"a":{"b":1}}',
  ]);
  expect(() => {
    view.a = 2;
  }).toThrow(TypeError);
});

test('a second load needs replace, and a failed one keeps the first', () => {
  const { io, write } = config(TEXT, { schema });
  const first = loadConfig('app', io);
  expect(thrown(() => loadConfig('app', io)).code).toBe('DEFINITION');
  write('app.yml', '[');
  expect([thrown(() => loadConfig('app', io, { replace: true })).code, getConfig('app')]).toEqual([
    'PARSE',
    first,
  ]);
  write('app.yml', TEXT.replace('n: 1', 'n: 2'));
  expect(loadConfig('app', io, { replace: true }).list).toEqual([{ n: 2 }]);
});

test('two copies of the package share one registry', () => {
  const { path, node } = project({ 'app.yml': 'a: 1\n', 'package.json': '{"type": "module"}' });
  cpSync(join(ROOT, 'dist'), path('copy'), { recursive: true });
  const code =
    "import { loadConfig } from 'dcfg'; import { getConfig } from './copy/index.mjs'; loadConfig('app', 'app.yml'); console.log(getConfig('app').a)";
  expect(node('--input-type=module', '-e', code).stdout).toBe('1\n');
});

test('a plain value is copied and frozen, also if it has a setting named read', () => {
  const value = { read: true, hosts: ['a'] };
  expect(loadConfig('plain', value)).toEqual(value);
  expect([Object.isFrozen(getConfig('plain').hosts), Object.isFrozen(value)]).toEqual([
    true,
    false,
  ]);
  for (const wrong of [undefined, 1, Promise.resolve({})])
    expect(thrown(() => loadConfig('wrong', wrong)).code).toBe('DEFINITION');
});
