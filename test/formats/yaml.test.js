import { editConfig, move, parseConfig, remove, rename } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { dedent, thrown } from '../support/scratch.js';

const edit = (text, change) => editConfig(text, 'yaml', change);

describe('comments', () => {
  test('a renamed key keeps its place and its comments', () => {
    const before = dedent`
      # Seconds to wait
      timeout: 30  # slow link
      retries: 2
    `;
    expect(edit(before, [rename('timeout', 'wait')])).toBe(before.replace('timeout', 'wait'));
  });

  test('a removed key takes its comments, and leaves the header and what is set apart', () => {
    const before = dedent`
      # My settings

      # About a
      a: 1 # one

      # old: true

      b: 2
    `;
    expect(edit(before, [remove('a')])).toBe('# My settings\n\n# old: true\n\nb: 2\n');
  });

  test('a moved key takes its comments to its new indentation', () => {
    const before = 'server:\n    host: x\n# The port\nport: 80 # http\n';
    expect(edit(before, [move('port', 'server.port')])).toBe(
      'server:\n    host: x\n    # The port\n    port: 80 # http\n',
    );
  });

  test("an editor's hint belongs to no key", () => {
    expect(edit('# yaml-language-server: $schema=x\na: 1\nb: 2\n', [remove('a')])).toBe(
      '# yaml-language-server: $schema=x\nb: 2\n',
    );
  });

  test('a comment that comes into a one-line mapping makes it a block', () => {
    expect(edit('a: {x: 1}\nb: 2 # two\n', [move('b', 'a.b')])).toBe('a:\n  x: 1\n  b: 2 # two\n');
  });
});

describe('spelling', () => {
  test('untouched values keep theirs', () => {
    const rest =
      'owner: 1234567890123456789\numask: 0022\nv: 1.10\ne: 1e3\nday: 2024-01-02\nt: !vault |\n  x\n';
    expect(
      edit(`a: 1\n${rest}`, (data) => {
        data.a = 2;
      }),
    ).toBe(`a: 2\n${rest}`);
  });

  test.each([
    'off',
    'no',
    'Y',
    '1:30',
    '0755',
    '2024-01-02',
    '1_000',
    '',
    '~',
    '<<',
    'a: b',
    'a #b',
    '*x',
  ])('%j is quoted', (text) => {
    expect(
      edit('answer: maybe\n', (data) => {
        data.answer = text;
      }),
    ).toBe(`answer: ${JSON.stringify(text)}\n`);
  });

  test.each([
    ["a: 'x'\n", 'y', "a: 'y'\n"],
    ['a: 0x1F\n', 255, 'a: 0xFF\n'],
    ['a: 1.0\n', 2, 'a: 2.0\n'],
    ['a: True\n', false, 'a: False\n'],
    ['a: x # c\n', 'one\ntwo\n', 'a: | # c\n  one\n  two\n'],
    ['a: >-\n    x\n', 'y', 'a: >-\n    y\n'],
    ['a: !env X\n', 'Y', 'a: !env "Y"\n'],
    ['a:\nb: 1\n', 5, 'a: 5\nb: 1\n'],
  ])('a new value follows the old one in %j', (before, value, after) => {
    expect(
      edit(before, (data) => {
        data.a = value;
      }),
    ).toBe(after);
  });

  test('line ends, markers and a missing last line end stay', () => {
    expect(
      edit('%YAML 1.2\r\n---\r\na: 1\r\nb: 2', (data) => {
        data.c = { d: 1 };
      }),
    ).toBe('%YAML 1.2\r\n---\r\na: 1\r\nb: 2\r\nc:\r\n  d: 1');
    expect(edit('a: 1\r\nb: 2\nc: 3\r\n', [rename('b', 'x')])).toBe('a: 1\r\nx: 2\nc: 3\r\n');
  });

  test('a comment after a new block scalar does not become part of it', () => {
    const after = edit('a: x\n    # deep\nb: 1\n', (data) => {
      data.a = 'one\ntwo\n';
    });
    expect(parseConfig(after, 'yaml')).toEqual({ a: 'one\ntwo\n', b: 1 });
    expect(after).toContain('# deep');
  });
});

describe('lists', () => {
  test('items keep their comments through a reversal and an insert', () => {
    const before = 'l:\n# first\n- a\n- b # second\n';
    expect(edit(before, (data) => void data.l.reverse().splice(1, 0, 'c'))).toBe(
      'l:\n- b # second\n- c\n# first\n- a\n',
    );
  });

  test("the first key of an item can go, and the item's comment stays", () => {
    expect(edit('# item\n- a: 1 # a\n  b: 2\n', [remove('0.a')])).toBe('# item\n- b: 2\n');
    expect(edit('- a: 1\n  # b\n  b: 2\n', [remove('0.a')])).toBe('-\n  # b\n  b: 2\n');
  });

  test('a mapping can be emptied and an empty one filled', () => {
    expect(edit('a: # c\n  x: 1\n', [remove('a.x')])).toBe('a: {} # c\n');
    expect(
      edit('a: {} # c\n', (data) => {
        data.a.x = 1;
      }),
    ).toBe('a: # c\n  x: 1\n');
    expect(edit('a: [1, 2]\n', (data) => void data.a.push(3))).toBe('a: [1, 2, 3]\n');
  });
});

describe('anchors', () => {
  const before = 'base: &base\n  port: 80\n  tls: true\nweb: {<<: *base}\napi: *base\n';

  test('a change to one use is a local override', () => {
    expect(
      edit(before, (data) => {
        data.web.port = 81;
      }),
    ).toBe(before.replace('{<<: *base}', '{<<: *base, port: 81}'));
    expect(
      edit(before, (data) => {
        data.api.port = 81;
      }),
    ).toBe(before.replace('api: *base', 'api:\n  <<: *base\n  port: 81'));
  });

  test('the same change to the anchor and all its uses edits the anchor alone', () => {
    expect(edit(before, [rename('*.port', 'listen')])).toBe(before.replace('port', 'listen'));
  });

  test('a change to the anchor alone leaves its uses with their values', () => {
    const after = edit(before, (data) => {
      data.base.port = 1;
    });
    expect(Object.values(parseConfig(after, 'yaml')).map(({ port }) => port)).toEqual([1, 80, 80]);
  });

  test('an anchor stays ahead of its aliases', () => {
    expect(edit('a: &x 1\nb: *x\n', [move('a', 'z.a')])).toBe('z:\n  a: &x 1\nb: *x\n');
    expect(edit('a: &x 1\nb: *x\nz:\n  k: 0\n', [move('a', 'z.a')])).toBe(
      'z:\n  k: 0\n  a: &x 1\nb: *x\n',
    );
    expect(edit('a: &x 1\nb: *x\nc: *x\n', [remove('a')])).toBe('b: &x 1\nc: *x\n');
  });

  test('a key that a merge supplies can be removed', () => {
    expect(edit(before, [remove('web.tls')])).toBe(before.replace('{<<: *base}', '{port: 80}'));
  });
});

describe('reading', () => {
  test('each alias is its own copy, and a big integer is a bigint', () => {
    const data = parseConfig('a: &x {n: 12345678901234567890}\nb: *x\nc: no\n', 'yaml');
    expect(data).toEqual({
      a: { n: 12345678901234567890n },
      b: { n: 12345678901234567890n },
      c: 'no',
    });
    expect(data.a).not.toBe(data.b);
  });

  test('hundreds of merges are no attack', () => {
    const text = `b: &b {x: 1}\n${Array.from({ length: 500 }, (_, i) => `k${i}: {<<: *b}\n`).join('')}`;
    expect(parseConfig(edit(text, [rename('k7', 'seven')]), 'yaml').seven).toEqual({ x: 1 });
  });

  test('a closing bracket may line up with its key', () => {
    const text = 'a: [\n  [\n    1\n],\n  2,\n]\nb: 1\n';
    expect(edit(text, [rename('b', 'c')])).toBe(text.replace('b:', 'c:'));
  });

  test('a duplicate key is refused with its line', () => {
    expect(thrown(() => parseConfig('a: 1\na: 2\n', 'yaml'))).toMatchObject({
      code: 'PARSE',
      line: 2,
      column: 1,
    });
  });
});

test.each([
  ['k:\n  &late\n  a: 1\n', 'k:\n  &late\n  a: 1\n  b: 2\n'],
  ['? k\n# why\n:\n  a: 1\n', '? k\n# why\n:\n  a: 1\n  b: 2\n'],
  ['k: {\n  "a" # why\n  :1,\n  z,\n }\n', 'k: {\n  "a" # why\n  :1,\n  z,\n  b: 2,\n }\n'],
])('rare syntax around a change stays as it is: %j', (before, after) => {
  expect(
    edit(before, (data) => {
      data.k.b = 2;
    }),
  ).toBe(after);
});

test('no comment is doubled when the top level becomes a list', () => {
  const before = '# The helper\nhelper:\n  label: Ada # shown\nb: {label: Bo}\n';
  const after = editConfig(before, 'yaml', (data) => Object.values(data));
  expect(after).toBe('# The helper\n- label: Ada # shown\n- {label: Bo}\n');
});
