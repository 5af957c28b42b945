import { editConfig, move, parseConfig, remove, rename } from 'dcfg';
import { expect, test } from 'vitest';
import { thrown } from '../support/scratch.js';

const edit = (text, change) => editConfig(text, 'toml', change);

test('the scattered headers of a renamed table are renamed in place', () => {
  const before = '[tool]\na = 1\n\n[other]\nb = 2\n\n# The cache\n[tool.cache]\nc = 3\n';
  expect(edit(before, [rename('tool', 'app')])).toBe(before.replaceAll('tool', 'app'));
});

test('dotted keys and inline tables keep their form', () => {
  const before = 'a.b = 1 # one\nx = { y.z = 2, w = 3 }\n';
  expect(
    edit(before, (data) => {
      data.a.c = 2;
      data.x.y.q = 4;
    }),
  ).toBe('a.b = 1 # one\na.c = 2\nx = { y.z = 2, y.q = 4, w = 3 }\n');
  expect(edit(before, [rename('x.y', 'v')])).toBe(before.replace('y.z', 'v.z'));
});

test('a key moves into a new table with its comments', () => {
  expect(edit('name = "x"\n# The port\nport = 80 # http\n', [move('port', 'server.port')])).toBe(
    'name = "x"\n\n[server]\n# The port\nport = 80 # http\n',
  );
});

test('a key with escapes is found', () => {
  const before = String.raw`"a\tb\u00e9\U0001F600\x41\e\\\"" = 1 # kept`;
  expect(edit(before, [rename(['a\tbé😀A\x1b\\"'], 'b')])).toBe('b = 1 # kept');
});

test('a top-level key goes above the first table', () => {
  expect(
    edit('# Header\n\n[a]\nx = 1\n', (data) => {
      data.top = true;
    }),
  ).toBe('# Header\n\ntop = true\n\n[a]\nx = 1\n');
});

test('the items of an array of tables move with their sub-tables', () => {
  const [first, second] = ['# First\n[[s]]\nn = 1\n[s.tls]\non = true\n', '[[s]]\nn = 2\n'];
  expect(edit(`${first}\n${second}`, (data) => void data.s.reverse())).toBe(`${second}\n${first}`);
  expect(edit(`${first}\n${second}`, [remove('s.0')])).toBe(second);
  expect(edit(second, (data) => void data.s.push({ n: 3 }))).toBe(`${second}\n[[s]]\nn = 3\n`);
});

test('wrapping keeps a key where it is', () => {
  expect(
    edit('x = true # c\ny = 1\n', (data) => {
      data.x = { enabled: data.x };
    }),
  ).toBe('x = { enabled = true } # c\ny = 1\n');
  expect(
    edit('# c\n[[c]]\nn = 1\n', (data) => {
      data.c = { kept: data.c };
    }),
  ).toBe('# c\n[[c.kept]]\nn = 1\n');
});

test('the four kinds of date keep their spelling through a deep copy', () => {
  const dates =
    'a = 1979-05-27 07:32:00-08:00\nb = 1979-05-27T07:32:00\nc = 1979-05-27\nd = 07:32:00.123456\n';
  for (const copy of [structuredClone, (data) => JSON.parse(JSON.stringify(data))]) {
    expect(edit(dates, (data) => ({ ...copy(data), e: 1 }))).toBe(`${dates}e = 1\n`);
  }
});

test('null has no spelling, and the error names its key', () => {
  const error = thrown(() =>
    edit('[a]\nb = 1\n', (data) => {
      data.a.b = null;
    }),
  );
  expect(error).toMatchObject({
    code: 'EDIT',
    message: expect.stringContaining('a.b cannot be written: TOML has no null'),
  });
});

test('a string of 200,000 characters can be edited around', () => {
  const before = `a = "${'x'.repeat(200_000)}" # c\nb = 1\n`;
  expect(edit(before, [rename('a', 'z')])).toBe(before.replace('a', 'z'));
});

test('30 February is refused, and a big integer is a bigint', () => {
  expect(thrown(() => parseConfig('a = 1\nb = 2023-02-30\n', 'toml'))).toMatchObject({
    code: 'PARSE',
    line: 2,
  });
  expect(parseConfig('n = 9223372036854775807', 'toml')).toEqual({ n: 9223372036854775807n });
});

test('a value that starts after the closing bracket of another keeps its lines', () => {
  const before = 't = { a = [\n    1,\n  ], b = [\n    3,\n  ]}\n';
  expect(
    edit(before, (data) => {
      data.t.a[0] = 2;
    }),
  ).toBe(before.replace('1', '2'));
});

test('a date can become a moment of the same instant', () => {
  const before = 'a = 1979-05-27\nb = 1979-05-27T00:00:00Z\n';
  expect(edit(before, ({ b }) => ({ a: b, b }))).toBe(before.replace('27\n', '27T00:00:00Z\n'));
});
