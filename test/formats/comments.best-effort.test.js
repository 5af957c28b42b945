// Comment placement is best effort: it is judged from words and indentation, so a better guess may change these.
import { editConfig, move, prune, remove, rename } from 'dcfg';
import { describe, expect, test } from 'vitest';

const expectEdit = (format, before, change, after) =>
  expect(editConfig(before, format, change)).toBe(after);

describe('a commented-out setting belongs to no key', () => {
  test.each([
    ['yaml', 'l:\n  - a\n  # - lll\n  - b\n', [remove('l.1')], 'l:\n  - a\n  # - lll\n'],
    ['yaml', 'a: 1\n# tests: false\n# How long\nb: 2\n', [remove('b')], 'a: 1\n# tests: false\n'],
    ['yaml', 'run:\n  # tests: false\n  b: 2\n', [remove('run.b')], 'run: {}\n  # tests: false\n'],
    [
      'yaml',
      'a: 1\nrun:\n  # tests: false\n  b: 2\n',
      [remove('run.b'), prune('run')],
      'a: 1\n# tests: false\n',
    ],
    [
      'toml',
      '[r]\n# tests = false\nb = 2\n\n[o]\n',
      [move('r.b', 'o.b')],
      '[r]\n# tests = false\n\n[o]\nb = 2\n',
    ],
    [
      'toml',
      'l = [\n  # "a",\n  "b",\n  "c",\n]\n',
      [remove('l.0')],
      'l = [\n  # "a",\n  "c",\n]\n',
    ],
    [
      'jsonc',
      '{\n  // "a": {\n  //   "x": 1\n  // },\n  "b": 2,\n  "c": 3\n}',
      [remove('b')],
      '{\n  // "a": {\n  //   "x": 1\n  // },\n  "c": 3\n}',
    ],
  ])('%s %j', expectEdit);

  test.each([
    '# Default: true',
    '# note: this is much too slow',
    '# b: 5',
    '# For example:\n# c: 5',
  ])('but %j is about the key below', (comment) =>
    expectEdit('yaml', `a: 1\n${comment}\nb: 2\n`, [remove('b')], 'a: 1\n'),
  );

  test('and a new key does not part it from its list', () => {
    const before = 'l:\n  enable:\n    - a\n  # not these:\n  # - b\n#    - c\n';
    expectEdit('yaml', before, ({ l }) => void Object.assign(l, { k: 1 }), `${before}  k: 1\n`);
  });
});

describe('a comment that speaks for more than the key below stays', () => {
  test.each([
    ['yaml', '# My config\na: 1\nb: 2\n', [remove('a')], '# My config\nb: 2\n'],
    [
      'yaml',
      '# My config\na: 1\nb:\n  c: 1\n',
      [move('a', 'b.a')],
      '# My config\nb:\n  c: 1\n  a: 1\n',
    ],
    ['toml', '# Hello there\n[a]\nx = 1\n\n[b]\n', [remove('a')], '# Hello there\n\n[b]\n'],
    ['yaml', '# $schema: ./s.json\na: 1\nb: 2\n', [remove('a')], '# $schema: ./s.json\nb: 2\n'],
    [
      'yaml',
      'l:\n  - a\n\n  # Extras\n  - b\n  - c\n',
      [remove('l.1')],
      'l:\n  - a\n\n  # Extras\n  - c\n',
    ],
    [
      'jsonc',
      '[\n  // Build output\n  "dist",\n  "out"\n]',
      [remove('0')],
      '[\n  // Build output\n  "out"\n]',
    ],
  ])('%s %j', expectEdit);

  test.each([
    ['yaml', '# Port to listen on\nport: 1\nb: 2\n', [remove('port')], 'b: 2\n'],
    ['yaml', 'l:\n  # dupl is slow\n  - dupl\n  - c\n', [remove('l.0')], 'l:\n  - c\n'],
    ['yaml', 'l:\n  - a\n  # Extras\n  - b\n  - c\n', [remove('l.1')], 'l:\n  - a\n  - c\n'],
  ])('but its own goes: %s %j', expectEdit);
});

describe('layout', () => {
  test.each([
    ['yaml', 'a: 1\n\nb: 2\n\nc: 3\n', 's:\n  a: 1\n\n  b: 2\n\nc: 3\n'],
    ['toml', 'a = 1\n\nb = 2\nc = 3\n', 'c = 3\n\n[s]\na = 1\n\nb = 2\n'],
    ['jsonc', '{\n  "a": 1,\n\n  "b": 2\n}', '{\n  "s": {\n    "a": 1,\n\n    "b": 2\n  }\n}'],
  ])('moved keys keep their order and blank lines in %s', (format, before, after) => {
    expectEdit(format, before, [move('b', 's.b'), move('a', 's.a')], after);
  });

  test('a new section stands where its keys were', () => {
    expectEdit(
      'toml',
      '[tool.poetry]\nname = "a"\nx = 1\n\n[tool.mypy]\n',
      [move('tool.poetry.name', 'project.name')],
      '[project]\nname = "a"\n\n[tool.poetry]\nx = 1\n\n[tool.mypy]\n',
    );
  });

  test('a header is renamed when all its keys move under it', () => {
    const before = 'z = 1\n\n# Linting\n[tool.ruff]\nselect = ["E"]\n\n[tool.mypy]\n';
    expectEdit(
      'toml',
      before,
      [move('tool.ruff.select', 'tool.ruff.lint.select')],
      before.replace('ruff', 'ruff.lint'),
    );
  });

  test('a wrapped mapping has its comment above the dash', () => {
    expectEdit(
      'yaml',
      's:\n  # Where\n  host: x\n',
      ({ s }) => ({ s: [s] }),
      's:\n  # Where\n  - host: x\n',
    );
  });

  test.each(['\n  // why\n  , ', '\n  ,\n  ', '\n\n  , // why\n  '])(
    'the comma in %j stays where it is',
    (joint) => {
      const before = `{\n  "a": 1${joint}"b": [\n    2\n  ],\n  "c": 3,\n  "d": 4\n}`;
      expectEdit(
        'jsonc',
        before,
        [remove('c'), rename('d', 'e')],
        before.replace('"c": 3,\n  "d"', '"e"'),
      );
    },
  );
});

test.each([
  ['yaml', "a: x\nb: x\ns:\n  t: 'q'\n  n: 1\n", "  u: 'v'\n"],
  ['toml', 'a = "x"\nb = "x"\n[s]\nt = \'q\'\nn = 1\n', "u = 'v'\n"],
])("a new string takes its neighbours' quotes in %s", (format, before, added) => {
  expectEdit(format, before, ({ s }) => void Object.assign(s, { u: 'v' }), before + added);
});

test.each([
  ['toml', 'n = 1e3\n', 2, 'n = 2.0\n'],
  ['toml', 'n = -1.5e-3\n', 2, 'n = 2.0\n'],
  ['toml', 'n = inf\n', 2, 'n = 2.0\n'],
  ['yaml', 'n: 007\n', 10, 'n: 10\n'],
  ['yaml', 'n: 007\n', 5, 'n: 005\n'],
])(
  'a number keeps its kind, and its meaning to every reader: %s %j',
  (format, before, n, after) => {
    expectEdit(format, before, () => ({ n }), after);
  },
);
