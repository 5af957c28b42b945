import { defineStep, editConfig, needs, rename } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { thrown } from './support/scratch.js';

const reads = z.object({ quiet: z.boolean() });
const up = (data) => {
  data.loud = !data.quiet;
  delete data.quiet;
};
const migrations = { '1_name': [rename('title', 'name')], '2_loud': defineStep({ reads, up }) };

test.each([
  ['a defineStep', defineStep({ reads, up })],
  ['a module', { migrate: defineStep({ reads, up }) }],
  ['a module with reads beside its step', { default: up, reads }],
])('editConfig runs %s on what it reads, and sets no version', (_, step) => {
  expect(editConfig('Quiet: no # why\nversion: 7\n', 'yaml', step)).toBe(
    'loud: true # why\nversion: 7\n',
  );
});

test.each([
  ['title: a\nquiet: no\n', 'version: 2\nname: a\nloud: true\n'],
  ['version: 1\ntitle: a\nquiet: no\n', 'version: 2\ntitle: a\nloud: true\n'],
  ['version: 2\nquiet: no\n', 'version: 2\nquiet: no\n'],
])('editConfig runs the migrations that %j lacks', (before, after) => {
  expect(editConfig(before, 'yaml', migrations)).toBe(after);
});

test('editConfig takes another version key', () => {
  expect(editConfig('v = 1\nquiet = true\n', 'toml', migrations, { versionKey: 'v' })).toBe(
    'v = 2\nloud = false\n',
  );
});

test('a value that does not fit reads is an error with its line', () => {
  expect(
    thrown(() => editConfig('a: 1\nquiet: maybe\n', 'yaml', defineStep({ reads, up }))),
  ).toMatchObject({ code: 'MIGRATION', line: 2 });
});

test("a step's warnings are told, and it is given no file", () => {
  const warnings = [];
  const step = { up: (_, { file, isMain, warn }) => warn(`${file} ${isMain}`, 'a') };
  editConfig('a: 1\n', 'yaml', step, { onWarning: (issue) => warnings.push(issue) });
  expect(warnings).toMatchObject([{ line: 1, message: expect.stringMatching(/^undefined true/) }]);
});

test('needs changes nothing', () => {
  expect(editConfig('a: 1\n', 'yaml', [needs('b', 'It is new')])).toBe('a: 1\n');
});
