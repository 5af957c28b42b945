import { defineConfig, parseConfig } from 'dcfg';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { scratch, thrown } from '../support/scratch.js';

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
