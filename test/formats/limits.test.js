import { editConfig, move, parseConfig, setDefault } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { config, project, thrown } from '../support/scratch.js';

const many = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('');
const BOMBS = {
  'aliases.yml': () =>
    `a0: &a0 [1, 1]\n${many(40, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]\n`)}`,
  'deep.yml': () => `a: ${'['.repeat(1e6)}`,
  'dashes.yml': () => `a:\n${'- '.repeat(1e5)}1\n`,
  'wide.yml': () => `a: [${'1,'.repeat(7e6)}]\n`,
  'long.yml': () => `a:\n${'- 1\n'.repeat(4e6)}`,
  'returns.yml': () => `a:\r${'- 1\r'.repeat(4e6)}`,
  'marker.yml': () => `--- {a: [${'1,'.repeat(7e6)}]}\n`,
  'windows.yml': () => `a:\r\n${'- 1\r\n'.repeat(3e6)}`,
  'windows.toml': () => '[[a]]\r\n'.repeat(2e6),
  'wide.junk': () => `{a: [${'1,'.repeat(5e6)}]}`,
  'deep.json': () => `{"a":${'['.repeat(1e6)}${']'.repeat(1e6)}}`,
  'wide.json5': () => `{a:[${'{},'.repeat(5e6)}]}`,
  'deep.toml': () => `a = ${'['.repeat(1e6)}`,
  'dots.toml': () => `[${'a.'.repeat(1e6)}a]\n`,
  'tables.toml': () => '[[a]]\n'.repeat(2.5e6),
  'deep.junk': () => `{a: ${'(int) '.repeat(1e6)}1}`,
  'big.yml': () => `a: ${'x'.repeat(17 * 1024 * 1024)}`,
};

test.each(Object.keys(BOMBS))('%s is a LIMIT error within a heap of 256 MB', (name) => {
  const { node } = project({
    [name]: BOMBS[name](),
    'read.mjs': `import { defineConfig } from 'dcfg'; import { junk } from 'dcfg/junk'; import { z } from 'zod';
      const fileName = process.argv[2], format = fileName.endsWith('junk') ? junk : undefined;
      try { new (defineConfig({ fileName, format, schema: z.any() }))('.').read(); } catch (error) { console.log(error.code); }`,
  });
  expect(node('--max-old-space-size=256', 'read.mjs', name).stdout).toBe('LIMIT\n');
});

test('limits can be set', () => {
  const { Config, dir } = config('a: [[1, 2, 3]]\n', { schema: z.any() });
  for (const limits of [{ size: 5 }, { depth: 2 }, { values: 4 }])
    expect(thrown(() => new Config(dir, { limits }).read()).code).toBe('LIMIT');
  expect(new Config(dir, { limits: { depth: 3, values: 5 } }).read()).toEqual({ a: [[1, 2, 3]] });
});

test.each([
  ['yaml', '__proto__: {polluted: 1}\nconstructor: {prototype: {polluted: 1}}\n'],
  ['json', '{"__proto__": {"polluted": 1}, "constructor": {"prototype": {"polluted": 1}}}'],
  ['json5', '{__proto__: {polluted: 1}, constructor: {prototype: {polluted: 1}}}'],
  ['toml', '__proto__.polluted = 1\n[constructor.prototype]\npolluted = 1\n'],
])('__proto__ and constructor are keys like any other in %s', (format, text) => {
  const changes = [
    move('__proto__.polluted', 'a.__proto__.polluted'),
    setDefault('b.constructor.prototype.polluted', 1),
    { op: 'add', path: '/__proto__/x', value: 1 },
  ];
  const data = parseConfig(editConfig(text, format, changes), format);
  expect(Object.keys(data.a)).toEqual(['__proto__']);
  expect(Object.getPrototypeOf(data)).toBe(Object.prototype);
  config(text, {
    fileName: `app.${format}`,
    schema: z.record(z.string(), z.any()),
    overrides: JSON.parse('{"__proto__": {"polluted": 1}}'),
  }).io.update((value) => ({ ...value, n: 1 }));
  expect([{}.polluted, {}.x]).toEqual([undefined, undefined]);
});
