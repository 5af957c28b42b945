import { move, remove } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config } from '../support/scratch.js';

const HINT = '# yaml-language-server: $schema=./app.json\n';

function expectStamped(format, before, step, after) {
  const options = { fileName: `app.${format}`, schema: z.looseObject({}) };
  const { io, text } = config(before, { ...options, migrations: { '1_step': step } });
  io.migrate();
  expect(text()).toBe(after);
}

describe('a new version key goes under an editor’s hint', () => {
  test.each([
    ['yaml', `${HINT}a: 1\n`, [], `${HINT}version: 1\na: 1\n`],
    ['yaml', `---\n${HINT}# The a\na: 1\n`, [], `---\n${HINT}version: 1\n# The a\na: 1\n`],
    ['yaml', `${HINT}# -- A --\na: 1\n`, [], `${HINT}version: 1\n# -- A --\na: 1\n`],
    ['yaml', `${HINT}a: 1\n`, [move('a', 's.a')], `${HINT}version: 1\ns:\n  a: 1\n`],
    ['toml', '#:schema x\r\na = 1\r\n', [], '#:schema x\r\nversion = 1\r\na = 1\r\n'],
    ['toml', '#:schema x\n[t]\na = 1\n', [], '#:schema x\nversion = 1\n\n[t]\na = 1\n'],
    ['json5', '// vim: ts=2\n{\n  a: 1,\n}\n', [], '// vim: ts=2\n{\n  version: 1,\n  a: 1,\n}\n'],
  ])('%s %j', expectStamped);
});

describe('where it would part a comment from the first key, it goes to the end, set apart', () => {
  test.each([
    ['yaml', '# Mine\na: 1\nb: 2\n', [], '# Mine\na: 1\nb: 2\n\nversion: 1\n'],
    ['yaml', `${HINT}# My config\na: 1\n`, [], `${HINT}# My config\na: 1\n\nversion: 1\n`],
    ['yaml', '# The a\na: 1\n', [remove('a')], 'version: 1\n'],
    ['toml', '# Mine\na = 1\n\n[t]\n', [], '# Mine\na = 1\n\nversion = 1\n\n[t]\n'],
    ['toml', '# The a\na = 1\n', [move('a', 't.a')], 'version = 1\n\n[t]\n# The a\na = 1\n'],
  ])('%s %j', expectStamped);
});

describe('it never stands under a banner in the place of a key that has moved', () => {
  test.each([
    [
      'yaml',
      `${HINT}\n# -- A --\na: 1\ns:\n  x: 1\n`,
      [move('a', 's.a')],
      `${HINT}\n# -- A --\ns:\n  x: 1\n  a: 1\n\nversion: 1\n`,
    ],
    [
      'toml',
      '# -- A --\na = 1\n\n[s]\n',
      [move('a', 's.a')],
      '# -- A --\n\nversion = 1\n\n[s]\na = 1\n',
    ],
  ])('%s %j', expectStamped);
});

test('a version key that is there keeps its place', () =>
  expectStamped(
    'yaml',
    '# Mine\na: 1\nversion: 0\nb: 2\n',
    [],
    '# Mine\na: 1\nversion: 1\nb: 2\n',
  ));
