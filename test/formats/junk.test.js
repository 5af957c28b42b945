// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { editConfig, parseConfig, rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { junk } from 'dcfg/junk';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const options = { fileName: 'app.junk', format: junk };

test.each([
  ['(int) "12"', 12],
  ['(string) (int) 9.9', '9'],
  ['(int) -9.9', -9],
  ['(bin) "1010"', 10],
  ['(octal) "755"', 493],
  ['(hex) "0xFF"', 255],
  ['(float) "1.5"', 1.5],
  ['(decimal) 1.10', '1.10'],
  ['(complex) "1-2j"', { re: 1, im: -2 }],
  ['(complex) "2.5j"', { re: 0, im: 2.5 }],
  ['(complex) 3', { re: 3, im: 0 }],
  ['(bool) "no"', false],
  ['(bool) 1', true],
  ['(set) [1, 1, 2,]', new Set([1, 2])],
  ['(regex) "(?i)^a+$"', /^a+$/i],
  ['(timestamp) 86400', new Date('1970-01-02')],
  ['(timedelta) 90', 90_000],
  ['(timedelta) {hours: 1, minutes: 30}', 5_400_000],
  ['(timedelta) [1, 1, 1000, 1, 1, 1, 1]', 694_861_002],
  ['(date) [2024, 3, 4]', new Date('2024-03-04')],
  ['(date) "2024-03-04"', new Date('2024-03-04')],
  ['(time) {hour: 9, minute: 30}', '09:30:00'],
  ['(datetime) {year: 2024, month: 3, day: 4, hour: 9}', new Date('2024-03-04T09:00Z')],
  ['', null],
])('%s is read', (text, value) => {
  expect(parseConfig(`{ # a comment\n key: ${text}, }`, junk)).toEqual({ key: value });
});

test('handlers get arguments, which may have modifiers, and variables come from env', () => {
  const tags = { bounded: (value, { max }) => Math.min(value, max) };
  const text = '{n: (bounded, max=(int) "5") 9, home: (env) "$HOME", dir: (path) "${HOME}/x"}';
  expect(
    config(text, { ...options, schema: z.looseObject({}), tags, env: { HOME: '/h' } }).io.read(),
  ).toEqual({ n: 5, home: '/h', dir: '/h/x' });
});

test('a modifier that fails, or that is unknown, is told with its line', () => {
  expect(thrown(() => parseConfig('{\n a: (date) "2023-02-30"}', junk))).toMatchObject({
    code: 'PARSE',
    line: 2,
    column: 5,
  });
  expect(
    config('{\n a: (int) (vault) "x"}', {
      ...options,
      schema: z.object({ a: z.int() }),
    }).io.check(),
  ).toMatchObject([{ path: 'a', line: 2, message: expect.stringContaining('vault') }]);
});

test('migrations run in memory, and writing is refused', () => {
  const before = '{old: (set) ["a"], wait: (timedelta) 2}';
  const schema = z.object({ tags: field.set(z.string()), wait: field.duration() });
  const { io, text, list, warnings } = config(before, {
    ...options,
    schema,
    migrations: {
      '1_a': [rename('old', 'mid')],
      '2_b': ({ mid, ...rest }) => ({ ...rest, tags: mid }),
    },
  });
  expect(io.read()).toEqual({ tags: new Set(['a']), wait: 2000 });
  expect([text(), list(), warnings]).toEqual([before, ['app.junk'], []]);
  expect(thrown(() => io.write(io.read())).code).toBe('READ_ONLY');
  expect(thrown(() => editConfig('{a: 1}', junk, [rename('a', 'b')])).code).toBe('READ_ONLY');
});

test('a custom format needs only a name and a reader', () => {
  const format = {
    name: 'pairs',
    read: (text) => ({
      data: Object.fromEntries(
        text
          .trim()
          .split('\n')
          .map((line) => line.split('=')),
      ),
    }),
  };
  expect(
    config('port=80\n', {
      fileName: 'app.txt',
      format,
      schema: z.object({ port: z.int() }),
    }).io.read(),
  ).toEqual({ port: 80 });
});
