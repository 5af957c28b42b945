import { editConfig, move, parseConfig, remove, rename } from 'dcfg';
import JSON5 from 'json5';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { randomDocument } from '../support/documents.js';
import { chooser } from '../support/edits.js';
import { config, thrown } from '../support/scratch.js';
import { CASES } from '../support/trial.js';

test.each([
  ['{"a": [3, 4]}', [remove('a.1')], '{"a": [3]}'],
  ['{/* why */ a: 1,}', [rename('a', 'b')], '{/* why */ b: 1,}'],
  [
    '{"a":1}',
    (data) => {
      data.b = [1, 2];
    },
    '{"a":1,"b":[1,2]}',
  ],
  [
    '{\n\t"a": 1 // one\n}\n',
    (data) => {
      data.b = { c: 1 };
    },
    '{\n\t"a": 1, // one\n\t"b": {\n\t\t"c": 1\n\t}\n}\n',
  ],
  ['{\n  "a": 1, // one\n  // two\n  "b": 2\n}', [remove('b')], '{\n  "a": 1 // one\n}'],
  [
    '{ a: 1\n, b: 2\n}',
    (data) => {
      data.c = 3;
    },
    '{ a: 1\n, b: 2\n, c: 3\n}',
  ],
  [
    "{a: 'x'}",
    (data) => {
      data['b c'] = "it's";
    },
    "{a: 'x', 'b c': 'it\\'s'}",
  ],
  [
    '{\n  "a": {},\n  // b\n  "b": 1\n}',
    [move('b', 'a.b')],
    '{\n  "a": {\n    // b\n    "b": 1\n  }\n}',
  ],
  [
    '{"a": 1, "a": 2}',
    (data) => {
      data.a = 3;
    },
    '{"a": 1, "a": 3}',
  ],
  ['{"a": 1, "b": 0, "a": 2}', [remove('a')], '{"b": 0}'],
  ['{"a": 1, "a": 2}', [rename('a', 'b')], '{"b": 1, "b": 2}'],
])('%j is edited in its own manner', (before, change, after) => {
  expect(editConfig(before, 'json', change)).toBe(after);
});

test('strict JSON stays strict', () => {
  const { io, text } = config('{}\n', {
    fileName: 'app.json',
    schema: z.object({ a: z.int().default(1).describe('About a') }),
  });
  io.sync();
  expect(JSON.parse(text())).toEqual({ a: 1 });
  expect(
    thrown(() =>
      editConfig('{}', 'json', (data) => {
        data.n = Number.NaN;
      }),
    ).code,
  ).toBe('EDIT');
});

test('a duplicate key is a warning at the one in force', () => {
  const { io, warnings } = config('{\n"a": 1,\n"a": 2\n}', {
    fileName: 'app.json',
    schema: z.object({ a: z.int() }),
  });
  expect(io.read()).toEqual({ a: 2 });
  expect(warnings).toMatchObject([
    { path: 'a', line: 3, message: expect.stringContaining('duplicate') },
  ]);
});

test('big integers, odd numbers and U+2028 are read in silence', () => {
  const warn = vi.spyOn(console, 'warn');
  expect(parseConfig('{null: -.5, n: 12345678901234567890, s: "\u2028"}', 'json5')).toEqual({
    null: -0.5,
    n: 12345678901234567890n,
    s: '\u2028',
  });
  expect(warn).not.toHaveBeenCalled();
});

test('our scanner agrees with json5 on mutated documents', () => {
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  const pieces = [
    ...'{}[],:"\'\\/*\n\r\t .+-0x9eEu_$é\u2028\u00a0',
    'true',
    'NaN',
    'Infinity',
    '\\u0041',
    '//',
    '/*',
  ];
  const outcome = (parse) => {
    try {
      return JSON5.stringify(parse(), (_, value) =>
        typeof value === 'bigint' ? Number(value) : value,
      );
    } catch (error) {
      return error.code === 'PARSE' || error instanceof SyntaxError ? 'refused' : error;
    }
  };
  for (let seed = 0; seed < CASES * 3; seed++) {
    const random = chooser(seed);
    let text = randomDocument(random, 'json5');
    for (let i = random.below(3); i >= 0; i--) {
      const at = random.below(text.length);
      text =
        text.slice(0, at) +
        (random.chance(0.7) ? random.pick(pieces) : '') +
        text.slice(at + random.below(2));
    }
    // The big integer keeps JSON.parse from answering.
    const whole = `[12345678901234567890,\n${text}\n]`;
    expect(
      outcome(() => parseConfig(whole, 'json5')),
      whole,
    ).toBe(outcome(() => JSON5.parse(whole)));
  }
});
