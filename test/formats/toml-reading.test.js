import { defineConfig, parseConfig } from 'dcfg';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { chooser } from '../support/edits.js';
import { scratch, thrown } from '../support/scratch.js';
import { CASES } from '../support/trial.js';

// dcfg reads the common forms itself and hands the rest to smol-toml. Nobody may be able to tell which has read a text.

const NAMES = ['a', 'b', 'a', 'b', '0', '"a"', "'b'", '""', '"a.b"', 'length', '__proto__'];
const NUMBERS = ['1', '0', '-0', '-0.0', '1_000', '1_0.0_1e1_0', '1e400', '9007199254740993'];
const STRINGS = ['""', '"x # y"', "'c:\\n'", '"\\"\\t\\\\"', '"""\nx "y" """', "'''\n\nx'''"];
const SLIPS = [
  ...'"\'[]{},.= \t\n#\\/0-_e+\u2028\xa0\x7f\0',
  ...['', '"""', "'''", '[[', ']]', 'null', '\\/', '\\ud800'],
];

function randomText({ pick, below }) {
  const some = (least, make, between) =>
    Array.from({ length: least + below(3) }, make).join(pick(between));
  const key = () => some(1, () => pick(NAMES), ['.', '.', ' . ']);
  const scalars = [() => pick(NUMBERS), () => pick(STRINGS), () => pick(['true', 'false'])];
  const value = (depth) =>
    pick([
      ...scalars,
      ...(depth > 2
        ? []
        : [
            () => `[${some(0, () => value(depth + 1), [',', ',\n', ' , # c\n'])}]`,
            () => `{${some(0, () => `${key()}=${value(depth + 1)}`, [', '])}}`,
          ]),
    ])();
  const line = () => pick([`[${key()}]`, `[[${key()}]]`, `${key()} = ${value(0)}`]);
  let text = some(2, line, ['\n', ' # c\n\n']);
  for (let slips = below(3); slips > 0; slips--) {
    const at = below(text.length + 1);
    text = text.slice(0, at) + pick(SLIPS) + text.slice(at + below(2));
  }
  return text;
}

/** A value with its keys in order, and no prototype to compare. */
const spelledOut = (value) =>
  typeof value === 'object' ? [Array.isArray(value), Object.entries(value).map(entryOf)] : value;
const entryOf = ([key, value]) => [key, spelledOut(value)];

function outcomeOf(read) {
  try {
    return spelledOut(read());
  } catch (error) {
    return `refused on line ${error.line}`;
  }
}

test('random texts, with and without slips, are read and refused as smol-toml does', () => {
  const counts = { read: 0, refused: 0 };
  for (let seed = 0; seed < CASES * 10; seed++) {
    const text = randomText(chooser(seed));
    const theirs = outcomeOf(() => parse(text, { integersAsBigInt: 'asNeeded' }));
    expect(
      outcomeOf(() => parseConfig(text, 'toml')),
      JSON.stringify(text),
    ).toEqual(theirs);
    counts[typeof theirs === 'string' ? 'refused' : 'read']++;
  }
  expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(CASES * 2);
});

test.each([
  'a = null',
  'a = "\\/"',
  'a = "\\ud800"',
  'a = 1 . 5',
  'a b = 1',
  'a. = 1',
  '"""a""" = 1',
  '[ [a]]',
  '[[a] ]',
  '[a] b = 1',
  '[a]\n[a]',
  'a.b = 1\n[a]',
  '[a.b]\n[a]\nb.c = 1',
  'a = {}\n[a.b]',
  'a = {}\na.b = 1',
  'a = []\n[[a]]',
  'a = [{}]\n[a.b]',
  '[[a]]\n[a]',
  '[a.b]\n[[a]]',
])('%j is a syntax error', (text) => {
  expect(thrown(() => parseConfig(text, 'toml')).name).toBe('ParseError');
});

function readWith(limits, text) {
  const { dir, write } = scratch();
  write('app.toml', text);
  return new (defineConfig({ fileName: 'app.toml', schema: z.looseObject({}), limits }))(
    dir,
  ).read();
}

test.each([
  ['a.b.c = 1', 3, 3],
  ['[a.b]\nc = 1\n[d]\ne = [2]', 3, 6],
  ['[[a]]\n[a.b]\nc = 1', 4, 4],
  ['a = [{ b.c = [] }]', 5, 4],
])('%j is %i deep and has %i values', (text, depth, values) => {
  expect(readWith({ depth, values }, text)).toEqual(parse(text));
  expect(readWith({ depth: Number.MAX_SAFE_INTEGER, values }, text)).toEqual(parse(text));
  expect(thrown(() => readWith({ depth: depth - 1, values }, text)).code).toBe('LIMIT');
  expect(thrown(() => readWith({ depth, values: values - 1 }, text)).code).toBe('LIMIT');
});
