// Where blank lines and banners go is best effort, so a better guess may change these.
import { editConfig, move, remove } from 'dcfg';
import { describe, expect, test } from 'vitest';

const expectEdit = (format, before, change, after) =>
  expect(editConfig(before, format, change)).toBe(after);

describe('a blank line under a section’s key stays there', () => {
  const join = ({ server }) => {
    server.address = `${server.host}:${server.port}`;
    delete server.host;
    delete server.port;
  };
  test.each([
    [
      'yaml',
      'server:\n\n  # Host\n  host: a\n  # Port\n  port: 1\n',
      'server:\n\n  # Host\n  # Port\n  address: a:1\n',
    ],
    [
      'toml',
      '[server]\n\n# Host\nhost = "a"\n# Port\nport = 1\n',
      '[server]\n\n# Host\n# Port\naddress = "a:1"\n',
    ],
    [
      'json5',
      '{\n  server: {\n\n    // Host\n    host: "a",\n    // Port\n    port: 1,\n  },\n}\n',
      '{\n  server: {\n\n    // Host\n    // Port\n    address: "a:1",\n  },\n}\n',
    ],
  ])('when keys are joined in %s', (format, before, after) =>
    expectEdit(format, before, join, after),
  );

  const unwrap = ({ s }) => {
    s.host = s.hosts[0];
    delete s.hosts;
  };
  test.each([
    ['yaml', 's:\n\n  # Where\n  hosts:\n    - a\n', 's:\n\n  # Where\n  host: a\n'],
    ['toml', '[s]\n\n# Where\nhosts = ["a"]\n', '[s]\n\n# Where\nhost = "a"\n'],
    [
      'json5',
      '{\n  s: {\n\n    // Where\n    hosts: ["a"],\n  },\n}\n',
      '{\n  s: {\n\n    // Where\n    host: "a",\n  },\n}\n',
    ],
  ])('when a list of one is unwrapped in %s', (format, before, after) =>
    expectEdit(format, before, unwrap, after),
  );
});

describe.each([
  '-- TUNING --',
  '== Tuning ==',
  '── Tuning ──',
  '- Tuning -',
  '--Tuning--',
  '----- Tuning',
])('the banner %s stays when the key below it is nested', (banner) => {
  test.each([
    ['yaml', 'a: 1\n\n# %\n# How many\nn: 1\n', 'a: 1\n\n# %\npool:\n  # How many\n  n: 1\n'],
    ['yaml', 'a: 1\n\n# %\n# Which\nn: [1]\n', 'a: 1\n\n# %\npool:\n  # Which\n  n: [1]\n'],
    ['yaml', 'a: 1\n\n# %\nn:\n  x: 1\n', 'a: 1\n\n# %\npool:\n  n:\n    x: 1\n'],
    [
      'toml',
      'a = 1\n\n# %\n# How many\nn = 1\nt = 2\n',
      'a = 1\n\n# %\nt = 2\n\n[pool]\n# How many\nn = 1\n',
    ],
    [
      'json5',
      '{\n  a: 1,\n\n  // %\n  // How many\n  n: 1,\n}\n',
      '{\n  a: 1,\n\n  // %\n  pool: {\n    // How many\n    n: 1,\n  },\n}\n',
    ],
  ])('%s %j', (format, ...texts) => {
    const [before, after] = texts.map((text) => text.replace('%', banner));
    expectEdit(format, before, [move('n', 'pool.n')], after);
  });
});

test.each([
  'a: 1\n# == Cache ==\ncache:\n  x: 1\n',
  'a: 1\n# -- How much to keep\ncache: 1\n',
  'a: 1\n# **Slow**\ncache: 1\n',
])('the title of one section, and what only looks like a banner, goes with its key: %j', (before) =>
  expectEdit('yaml', before, [remove('cache')], 'a: 1\n'),
);
