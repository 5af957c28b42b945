// Best-effort comment placement. A function does not say what it has moved, so these pin what dcfg makes of
// what it can observe. A better placement may change them; a lost comment or a changed value may not.
import { isDeepStrictEqual } from 'node:util';
import { append, editConfig, move, prune, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { disguises } from '../support/disguises.js';
import { dedent } from '../support/scratch.js';

/** Requires one result of each way to write a change. */
function gives(format, before, changes, after) {
  for (const change of changes.flatMap(disguises))
    expect(editConfig(before, format, change), String(change)).toBe(after);
}

describe('a key that is read and deleted', () => {
  test('is replaced in its place by the key that was written from it', () => {
    const changes = [
      ({ l }) => {
        if (l['disable-all']) l.default = 'none';
        delete l['disable-all'];
      },
      (d) => {
        const all = d.l['disable-all'];
        delete d.l['disable-all'];
        if (all) d.l.default = 'none';
      },
      ({ l }) => {
        for (const key of ['disable-all']) {
          if (l[key]) l.default = 'none';
          delete l[key];
        }
      },
    ];
    gives(
      'yaml',
      'l:\n  # by hand\n  disable-all: true\n  z: 1\n',
      changes,
      'l:\n  # by hand\n  default: none\n  z: 1\n',
    );
    gives(
      'toml',
      '[l]\n# by hand\ndisable-all = true\nz = 1\n',
      changes,
      '[l]\n# by hand\ndefault = "none"\nz = 1\n',
    );
  });

  test('leaves its comment, set apart, where the order of reads and writes cannot be seen', () => {
    const changes = [
      ({ l: { 'disable-all': all, ...rest } }) => ({
        l: { ...rest, default: all ? 'none' : 'some' },
      }),
      (d) => {
        const { l } = structuredClone(d);
        if (l['disable-all']) l.default = 'none';
        delete l['disable-all'];
        return { l };
      },
    ];
    gives(
      'yaml',
      'l:\n  # by hand\n  disable-all: true\n  z: 1\n',
      changes,
      'l:\n  # by hand\n\n  z: 1\n  default: none\n',
    );
  });

  test('is not replaced by a new key because a copy has read it last', () => {
    const change = (d) => {
      const s = { ...d.s, tls: 'auto' };
      delete s.old;
      d.s = s;
    };
    gives(
      'yaml',
      's:\n  a: 1\n  b: 2\n  # gone\n  old: 3\n',
      [change],
      's:\n  a: 1\n  b: 2\n  tls: auto\n  # gone\n',
    );
  });

  test('gives no comment to another key of its section, if it was only tested', () => {
    const before = 'z: 1\nkeep:\n  # How long\n  days: 3\n  # Which way\n  mode: days\n';
    const values = [
      ({ days, mode }) => mode && days,
      (keep) => (keep.mode === 'off' ? 0 : keep.days),
      (keep) => (keep.mode === 'off' ? keep.days : 3),
    ];
    for (const daysOf of values) {
      const after = editConfig(before, 'yaml', (d) => {
        d.part = { days: daysOf(d.keep) };
        delete d.keep;
      });
      expect(after).toContain('part:\n  # How long\n  days: 3\n');
      expect(after).not.toMatch(/# Which way\n./);
    }
  });

  test('is replaced in each item of a long list', () => {
    const list = (line) => `l:\n${`  - id: 1\n    # why\n    ${line}\n`.repeat(600)}`;
    const replace = ({ l }) => {
      for (const item of l) {
        if (item.paused) item.mode = 'idle';
        delete item.paused;
      }
    };
    gives('yaml', list('paused: true'), [replace], list('mode: idle'));
  });

  test('is not the equal flag that is set after another read', () => {
    const change = (d) => {
      if (!d['use-default']) delete d['use-default'];
      if (d.z) d.colors ??= false;
    };
    gives(
      'yaml',
      'y: 1\n# too strict\nuse-default: false\nz: 1\n',
      [change],
      'y: 1\n# too strict\n\nz: 1\ncolors: false\n',
    );
  });

  test('leaves its comment if it went into another value', () => {
    const scale = (d) => {
      d.size *= d.factor;
      delete d.factor;
    };
    gives(
      'yaml',
      'size: 2\n# measured\nfactor: 3\nz: 1\n',
      [scale],
      'size: 6\n# measured\n\nz: 1\n',
    );
  });

  test('gives its place and comments to the parts that it is split into', () => {
    const split = (d) => {
      const [host, port] = d.address.split(':');
      Object.assign(d, { host, port: Number(port) });
      delete d.address;
    };
    gives(
      'yaml',
      'y: 1\naddress: db:80 # main\nz: 1\n',
      [split],
      'y: 1\nhost: db # main\nport: 80\nz: 1\n',
    );
  });

  test('that was a section leaves its comment, since its keys live on', () => {
    const before = 'a:\n  x: 1\n# Tuned\nrun:\n  y: 2\n';
    gives('yaml', before, [[move('run.y', 'a.y'), prune('run')]], 'a:\n  x: 1\n  y: 2\n# Tuned\n');
  });
});

describe('joined lists', () => {
  const changes = [
    (d) => {
      d.paths = [...d.dirs, ...d.files];
      delete d.dirs;
      delete d.files;
    },
    [append('dirs', 'paths'), append('files', 'paths')],
  ];

  test("have each key's comments with its items", () => {
    const before = dedent`
      y: 1
      # Built
      dirs:
        - a # one
        # - off
      # Generated
      files:
        - b
        # - nor
      z: 1
    `;
    const after = dedent`
      y: 1
      paths:
        # Built
        - a # one
        # - off
        # Generated
        - b
        # - nor
      z: 1
    `;
    gives('yaml', before, changes, after);
    gives(
      'toml',
      'y = 1\n# Built\ndirs = ["a"]\n# Generated\nfiles = ["b"]\n',
      changes,
      'y = 1\npaths = [\n  # Built\n  "a",\n  # Generated\n  "b",\n]\n',
    );
  });

  test('keep items one to a line, though their text changes', () => {
    const negate = (d) => {
      for (const pattern of d.ignore) d.include.push(`!${pattern}`);
      delete d.ignore;
    };
    gives(
      'jsonc',
      '{\n  "include": ["src"],\n  "ignore": [\n    "dist", // built\n    "*"\n  ]\n}',
      [negate, [transform('ignore.*', (each) => `!${each}`), append('ignore', 'include')]],
      '{\n  "include": [\n    "src",\n    "!dist", // built\n    "!*"\n  ]\n}',
    );
  });
});

describe('mapped items', () => {
  test('keep their comments when another is dropped', () => {
    const before = 'l:\n  - deadcode # a\n  - gomnd # b\n';
    const map = ({ l }) => ({ l: l.filter((name) => name !== 'deadcode').map(() => 'revive') });
    gives('yaml', before, [map], 'l:\n  - revive # b\n');
  });

  test('have their comments above the dash once wrapped', () => {
    const wrap = ({ exclude, ...rest }) => ({
      ...rest,
      rules: [...exclude].map((text) => ({ path: 'x', text })),
    });
    gives(
      'yaml',
      'z: 1\n# key\nexclude:\n  # why\n  - G108 # after\n',
      [wrap],
      'z: 1\n# key\nrules:\n  # why\n  - path: x\n    text: G108 # after\n',
    );
  });

  test("have the comments of a table's keys", () => {
    const listOf = (table) => Object.entries(table).map(([name, range]) => name + range);
    gives(
      'toml',
      '[p]\n[p.deps]\nrich = ">=13" # tables\n# old = "1"\n\n# cli\nrich-click = ">=13"\n',
      [({ p }) => ({ p: { deps: listOf(p.deps) } }), [transform('p.deps', listOf)]],
      '[p]\ndeps = [\n  "rich>=13", # tables\n  # old = "1"\n\n  # cli\n  "rich-click>=13",\n]\n',
    );
  });
});

test('a list of one that is unwrapped gives its key to the value', () => {
  const unwrap = ({ s }) => {
    s.host = s.hosts[0];
    delete s.hosts;
  };
  gives('yaml', 's:\n\n  # Hosts\n  hosts: [a]\n', [unwrap], 's:\n\n  # Hosts\n  host: a\n');
  gives(
    'yaml',
    's:\n  # Hosts\n  hosts:\n    - a # main\n  z: 1\n',
    [unwrap],
    's:\n  # Hosts\n  host: a # main\n  z: 1\n',
  );
});

test('equal numbers are told apart by what was done to them', () => {
  const drops = [
    ({ py }) => void py.shift(),
    ({ py }) => void py.splice(0, 1),
    ({ py }) => ({ py: py.slice(1) }),
  ];
  gives('yaml', 'py: [3.1, 3.10]\n', drops, 'py: [3.10]\n');
  const promote = (d) => {
    d.py = d.next;
    delete d.next;
  };
  gives('yaml', 'py: 3.1\nnext: 3.10\n', [promote], 'py: 3.10\n');
});

test("a step's lists are plain arrays", () => {
  editConfig('l: [3, [1], 2]\n', 'yaml', ({ l }) => {
    expect(isDeepStrictEqual(l, [3, [1], 2])).toBe(true);
    expect(Object.keys(l.flatMap((item, i, all) => (all === l && i > 0 ? item : [])))).toEqual([
      '0',
      '1',
    ]);
    expect(l.toSpliced(1, 1, 'x').toReversed()).toEqual([2, 'x', 3]);
    expect(l.slice(1).shift()).toEqual([1]);
  });
  expect.assertions(4);
});

test('a value that becomes a key leaves its comments with that key', () => {
  const changes = [
    (d) => {
      d.servers = Object.fromEntries(d.servers.map(({ name, ...rest }) => [name, rest]));
    },
    (d) => {
      const byName = {};
      for (const server of d.servers) {
        byName[server.name] = server;
        delete server.name;
      }
      d.servers = byName;
    },
  ];
  gives(
    'yaml',
    dedent`
      servers:
        # primary
        - name: a  # eu
          port: 1
        - port: 2
          # spare
          name: b
    `,
    changes,
    dedent`
      servers:
        # primary
        a:
          # eu

          port: 1
        b:
          port: 2
          # spare
    `,
  );
});

describe('the comments of values that something was made from are kept', () => {
  const hoist = (d) => {
    d.list = d.b.c;
    delete d.b;
  };
  test.each([
    [
      'a key that takes the place of its section, between brackets',
      'json5',
      '{\n  a: 1,\n  b: {\n    // two\n    c: [1, 2], // dos\n  },\n}\n',
      hoist,
      '{\n  a: 1,\n  // two\n  list: [1, 2], // dos\n}\n',
    ],
    [
      'items that are joined into a text',
      'yaml',
      'hosts:\n  - a  # one\n  - b  # two\nz: 1\n',
      (d) => {
        d.hosts = d.hosts.join();
      },
      'hosts: a,b\n  # one\n  # two\nz: 1\n',
    ],
    [
      'a section that becomes a text under another key',
      'yaml',
      'z: 1\nopts:\n  a: 1  # one\n  b: {}  # two\n  c: 3\n',
      (d) => {
        d.json = JSON.stringify(d.opts);
        delete d.opts;
      },
      expect.stringMatching(/# one.*# two/s),
    ],
    [
      'an item that a joined list has already',
      'yaml',
      'a:\n  - x\n  - y\nb:\n  - y  # needed\n  - z\n',
      (d) => {
        d.a = [...new Set([...d.a, ...d.b])];
        delete d.b;
      },
      'a:\n  - x\n  - y\n  - z\n# needed\n',
    ],
    [
      'the only item of such a list',
      'toml',
      'a = ["y"]\nb = [\n  "y", # needed\n]\n',
      (d) => {
        for (const item of d.b) if (!d.a.includes(item)) d.a.push(item);
        delete d.b;
      },
      'a = ["y"]\n# needed\n',
    ],
  ])('%s', (_, format, before, change, after) => {
    for (const each of disguises(change)) expect(editConfig(before, format, each)).toEqual(after);
  });
});
