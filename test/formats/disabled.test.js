import { editConfig, move, prune, remove } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { disableSome, editAmongDisabled } from '../support/disabled.js';
import { randomDocument } from '../support/documents.js';
import { chooser, KINDS } from '../support/edits.js';
import { CASES } from '../support/trial.js';

const expectEdit = (format, before, change, after) =>
  expect(editConfig(before, format, change)).toBe(after);
const addScan = (data) => void Object.assign(data, { scan: { deep: true } });

test.each(['yaml', 'toml', 'jsonc', 'json5'])(
  'after any edit of %s, a commented-out setting would come back under the parent that it had',
  (format) => {
    // JSON's documents are small, and few of them have a line to comment out.
    const length = format.startsWith('json') ? CASES * 4 : CASES;
    const results = Array.from({ length }, (_, seed) => {
      const random = chooser(seed);
      const before = disableSome(randomDocument(random, format), format, random);
      return editAmongDisabled(before, format, random.pick(Object.keys(KINDS)), random) ?? [];
    }).flat();
    expect(results.filter(({ fault }) => fault).slice(0, 3)).toEqual([]);
    expect(results.filter(({ checked }) => checked > 0).length).toBeGreaterThan(CASES / 10);
  },
);

describe('commented-out YAML stays with the section that its indentation shows', () => {
  test.each([
    'disks:\n  a:\n    size: 1\n#  b:\n#    size: 2\n',
    'disks:\n  a: 1\n#   b:\n#     size: 2\n',
    'disks:\n  a: 1\n\n# Not yet bought\n#  b: 2\n',
    'disks:\n  a: 1\n#  8080: any number of words.\n',
    'disks:\n  a: 1\n#  b:\n#  - x\n\n#  - y\n',
    'disks:\n- a\n#- b\n',
    'disks:\n  - name: a\n#    size: 2\n#  - name: b\n',
    'disks:\n#  b: 2\n',
    'disks: {}\n#  b: 2\n',
  ])('so a new key goes below %j', (before) =>
    expectEdit('yaml', before, addScan, `${before}scan:\n  deep: true\n`),
  );

  test('but above a commented-out section of its own level', () => {
    const [live, disabled] = ['disks:\n  a: 1\n', '# cache:\n#   size: 2\n'];
    expectEdit('yaml', live + disabled, addScan, `${live}scan:\n  deep: true\n${disabled}`);
  });

  test('and lines that are indented under the next key’s description are not taken along', () => {
    const mode = '# One of these\n#   fast: skips checks\nmode: fast\n';
    expectEdit(
      'yaml',
      `a:\n  x: 1\n\n${mode}b:\n  y: 1\n`,
      [move('a', 'b.a')],
      `${mode}b:\n  y: 1\n  a:\n    x: 1\n`,
    );
  });

  test.each([
    [
      move('s.disks', 's.t.disks'),
      's:\n  t:\n    disks:\n      a: 1\n#      b:\n#        size: 2\n',
    ],
    [move('s.disks.a', 's.disks.c'), 's:\n  disks:\n    c: 1\n#    b:\n#      size: 2\n'],
    [(data) => data.s.disks, 'a: 1\n# b:\n#   size: 2\n'],
  ])('and its indentation moves with that section: %#', (change, after) =>
    expectEdit('yaml', 's:\n  disks:\n    a: 1\n#    b:\n#      size: 2\n', [change], after),
  );

  test('also when that becomes an item', () =>
    expectEdit(
      'yaml',
      's:\n  # port: 1\n  host: x\n',
      ({ s }) => ({ s: [s] }),
      's:\n  -\n    # port: 1\n    host: x\n',
    ));

  test('a file of nothing else gets its first key above an end marker', () =>
    expectEdit('yaml', '# a: 1\n...\n', () => ({ b: 2 }), '# a: 1\n\nb: 2\n...\n'));
});

describe('commented-out TOML stays under its header', () => {
  test('which is kept for it when all the other keys move down', () =>
    expectEdit(
      'toml',
      '[ruff]\nselect = 1\n# width = 88\n',
      [move('ruff.select', 'ruff.lint.select')],
      '[ruff]\n# width = 88\n\n[ruff.lint]\nselect = 1\n',
    ));

  test('a first top-level key goes above a commented-out table', () =>
    expectEdit(
      'toml',
      '# My app\n\n# Where to log\n# [log]\n# level = 1\n\n[db]\nport = 1\n',
      (data) => ({ name: 'x', ...data }),
      '# My app\n\nname = "x"\n\n# Where to log\n# [log]\n# level = 1\n\n[db]\nport = 1\n',
    ));

  test('a table of an item stays with that item', () =>
    expectEdit(
      'toml',
      '[[s]]\nx = 1\n\n# [s.tls]\n# on = true\n',
      ({ s }) => void s.push({ x: 2 }),
      '[[s]]\nx = 1\n\n# [s.tls]\n# on = true\n\n[[s]]\nx = 2\n',
    ));
});

describe.each([
  ['prune', prune('extras')],
  ['remove', remove('extras')],
])('a commented-out setting outlives its empty section on %s', (_, helper) => {
  test.each([
    ['yaml', 'p:\n  q: 1\nextras:\n  # spell: true\n', 'p:\n  q: 1\n# spell: true\n'],
    ['yaml', 'a: 1\nextras: {\n  # spell: true\n }\n', 'a: 1\n# spell: true\n'],
    ['toml', 'a = 1\n\n[extras]\n# spell = true\n', 'a = 1\n\n# spell = true\n'],
    ['toml', 'a = 1\nextras = [\n  # "spell",\n]\n', 'a = 1\n# "spell",\n'],
    ...[
      '"extras": {\n    // "spell": true\n  }',
      '// More\n  "extras": { // "spell": true\n  }',
    ].map((extras) => [
      'jsonc',
      `{\n  "a": 1,\n  ${extras}\n}\n`,
      '{\n  "a": 1\n  // "spell": true\n}\n',
    ]),
  ])('%s %j', (format, before, after) => expectEdit(format, before, [helper], after));
});
