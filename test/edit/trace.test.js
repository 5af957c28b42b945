import { inspect } from 'node:util';
import { editConfig, move, remove, rename, setDefault, transform } from 'dcfg';
import { expect, test } from 'vitest';
import { disguises } from '../support/disguises.js';
import { dedent, thrown } from '../support/scratch.js';

/** A text after a change, which must not depend on how the change's source text reads. */
function edit(text, change) {
  const [plain, ...others] = disguises(change).map((each) => editConfig(text, 'yaml', each));
  expect(others).toEqual([plain, plain]);
  return plain;
}

test.each([
  [
    'assignment',
    (d) => {
      d.b = d.a;
      delete d.a;
    },
  ],
  ['destructuring', ({ a, ...rest }) => ({ ...rest, b: a })],
  [
    'structuredClone',
    (d) => {
      const { a, ...rest } = structuredClone(d);
      return { ...rest, b: a };
    },
  ],
  ['JSON', (d) => JSON.parse(JSON.stringify(d).replace('"a"', '"b"'))],
  [
    'entries',
    (d) =>
      Object.fromEntries(Object.entries(d).map(([key, value]) => [key === 'a' ? 'b' : key, value])),
  ],
  ['JSON Patch', [{ op: 'move', from: '/a', path: '/b' }]],
])('a rename by %s keeps place and comments', (_, change) => {
  for (const value of ['true', '0755', '\n  x: 1 # inner']) {
    const before = `z: true\n# About\na: ${value} # after\ny: true\n`;
    expect(edit(before, change)).toBe(before.replace('a:', 'b:'));
  }
});

test('equal values that move at once each keep their own comment', () => {
  const before = dedent`
    dns:
      port: 53
      # Log queries
      log_enabled: true
      # Keep statistics
      stats_enabled: true
      # Write the log to a file
      log_file_enabled: true
  `;
  const change = (d) => {
    const { log_enabled, stats_enabled, log_file_enabled, ...dns } = d.dns;
    return {
      dns,
      stats: { enabled: stats_enabled },
      log: { file_enabled: log_file_enabled, enabled: log_enabled },
    };
  };
  expect(edit(before, change)).toBe(dedent`
    dns:
      port: 53
    stats:
      # Keep statistics
      enabled: true
    log:
      # Write the log to a file
      file_enabled: true
      # Log queries
      enabled: true
  `);
});

test('with names that say nothing, the order of reads and writes decides', () => {
  const change = (d) => {
    d.x = d.b;
    d.y = d.a;
    delete d.a;
    delete d.b;
  };
  expect(edit('a: 1 # first\nb: 1 # second\n', change)).toBe('y: 1 # first\nx: 1 # second\n');
});

test('a wrapped value keeps its spelling, and its key the comments', () => {
  expect(
    edit('# c\nx: 0755 # d\n', (d) => {
      d.x = { mode: d.x };
    }),
  ).toBe('# c\nx: # d\n  mode: 0755\n');
  expect(
    edit('clients:\n  # one\n  - a\n', (d) => {
      d.clients = { persistent: d.clients };
    }),
  ).toBe('clients:\n  persistent:\n    # one\n    - a\n');
  expect(edit('host: a # c\n', ({ host }) => ({ hosts: [host] }))).toBe('hosts: # c\n  - a\n');
});

test('a key that is renamed while its value changes keeps its comments', () => {
  const before = '# Wait\ntimeout: 30 # slow\nz: 1\n';
  const after = '# Wait\ntimeoutMs: 30000 # slow\nz: 1\n';
  expect(
    edit(before, [rename('timeout', 'timeoutMs'), transform('timeoutMs', (n) => n * 1000)]),
  ).toBe(after);
  expect(edit(before, ({ timeout, ...rest }) => ({ ...rest, timeoutMs: timeout * 1000 }))).toBe(
    after,
  );
});

test('a removal and an unrelated addition are no rename', () => {
  const before = '# About debug\ndebug: true\nz: 1\n';
  expect(edit(before, [remove('debug'), setDefault('tls', true)])).toBe('z: 1\ntls: true\n');
  expect(
    edit(before, (d) => {
      delete d.debug;
      d.tls = true;
    }),
  ).toBe('z: 1\ntls: true\n');
});

test('each item of a list keeps its comments when all are rebuilt', () => {
  const before = 'l:\n  # one\n  - ip: a # x\n    up: true\n  # two\n  - ip: b\n    up: true # y\n';
  expect(
    edit(before, (d) => {
      d.l = d.l.map(({ ip, up }) => ({ ids: ip, up }));
    }),
  ).toBe(before.replaceAll('ip', 'ids'));
});

test('helpers can swap two keys', () => {
  expect(edit('a: 1 # a\nb: 1 # b\n', [rename('a', 't'), rename('b', 'a'), move('t', 'b')])).toBe(
    'b: 1 # a\na: 1 # b\n',
  );
});

test('a step sees plain data', () => {
  editConfig('a: {b: [1, {c: 2}]}\n', 'yaml', (data) => {
    const plain = { a: { b: [1, { c: 2 }] } };
    expect([
      structuredClone(data),
      { ...data },
      JSON.stringify(data),
      inspect(data, { depth: 5 }),
    ]).toEqual([plain, plain, JSON.stringify(plain), inspect(plain, { depth: 5 })]);
  });
  expect.assertions(1);
});

test('a value that no file can hold is refused with its key', () => {
  expect(
    thrown(() =>
      edit('a: {}\n', (d) => {
        d.a.f = () => {};
      }),
    ).message,
  ).toContain('a.f is a function');
  expect(
    thrown(() =>
      edit('a: {}\n', (d) => {
        d.a.self = d;
      }),
    ).message,
  ).toContain('a.self contains itself');
});

test('keys that are joined into one leave their comments', () => {
  const join = ({ host, port, ...rest }) => ({ ...rest, address: `${host}:${port}` });
  expect(edit('z: 1\nhost: example # where\nport: 8080\n', join)).toBe(
    'z: 1\naddress: example:8080\n# where\n',
  );
});

test('the keys of a dissolved section stay together in its place', () => {
  const flatten = ({ server, ...rest }) => ({ ...rest, ...server });
  expect(edit('server:\n  host: x # h\n  port: 1 # p\nz: 1\n', flatten)).toBe(
    'host: x # h\nport: 1 # p\nz: 1\n',
  );
});

test('an item keeps its place when its twin is inserted elsewhere', () => {
  const before = '- {a: 1}\n- true # old\n';
  expect(edit(before, (list) => [true, ...list])).toBe(`- true\n${before}`);
});
