import { defineStep, rename, replaceComment } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, dedent, scratch, thrown } from '../support/scratch.js';

/** A config whose app ships this default file. */
function shipping(text, shipped, options, others) {
  const name = `default.${(options.shippedAs ?? options.fileName ?? 'app.yml').split('.').at(-1)}`;
  const { shippedAs, ...rest } = options;
  return config(text, { templateFile: scratch({ [name]: shipped }).path(name), ...rest }, others);
}

const schema = z.object({
  name: z.string().default('shop'),
  mode: z.int().default(0o644),
  hosts: z.array(z.string()).default(['a', 'b']),
  server: z.object({ host: z.string().default('::'), port: z.int().default(80) }),
  users: z.record(z.string(), z.string()).default({ root: 'admin' }),
  hidden: z.int().default(1),
});

const SHIPPED = dedent`
  # The shop's settings

  # Shown in the title
  name: 'shop'

  # -- NETWORK --

  server:
    host: "::"   # all interfaces
    # Needs root below 1024
    port: 80

  # Of new files
  mode: 0o644
  hosts: [a, b]  # in this order
  users:
    root: admin
`;

describe('a new file', () => {
  const migrations = { '1_a': [] };

  test('is the shipped one, by init, template and onMissing', () => {
    const [made, read] = [0, 1].map(() =>
      shipping(undefined, SHIPPED, { schema, onMissing: 'create' }),
    );
    made.io.init();
    read.io.read();
    expect([made.text(), read.text(), made.io.template()]).toEqual([SHIPPED, SHIPPED, SHIPPED]);
  });

  test('gets the version, and loses no line', () => {
    const { io, text } = shipping(undefined, SHIPPED, { schema, migrations });
    io.init();
    expect(text().replace(/version: 1\n\n?/, '')).toBe(SHIPPED);
    expect([text(), io.check()]).toEqual([expect.stringContaining('version: 1\n'), []]);
  });

  test('in another format has the same settings and words', () => {
    const { io, text } = shipping(undefined, SHIPPED, {
      schema,
      migrations,
      fileName: 'app.toml',
      shippedAs: 'yml',
    });
    io.init();
    expect(text()).toMatch(/version = 1\n.*# Needs root below 1024\nport = 80\n/s);
    expect(io.read()).toEqual(schema.parse({ server: {} }));
  });

  test('with commented sets nothing but the version', () => {
    const { io, text } = shipping(undefined, SHIPPED, { schema, migrations });
    io.init({ commented: true });
    expect(text().match(/^[^#\n].*/gm)).toEqual(['version: 1']);
    expect(text()).toContain('# server:\n#   host: "::"');
  });

  test('has as comments what a lower file sets', () => {
    const { io, text } = shipping(
      undefined,
      SHIPPED,
      { schema, baseFiles: ['base.yml'] },
      { 'base.yml': 'server: {port: 1}' },
    );
    io.init();
    expect(text()).toBe(SHIPPED.replace('  port: 80', '  # port: 80'));
  });

  test.each([
    ['is missing', { templateFile: 'no-such-file.yml' }, /does not exist/],
    ['is broken', {}, /templateFile/],
  ])('is not made if the shipped one %s, which is the fault of the app', (_, options, message) => {
    const { io, list } = shipping(undefined, 'a: [', { schema, ...options });
    expect(thrown(() => io.init())).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringMatching(message),
    });
    expect(list()).toEqual([]);
  });
});

test('the shipped file is no layer', () => {
  expect(shipping('a: 1\n', 'b: 2\n', { schema: z.any() }).io.read()).toEqual({ a: 1 });
});

describe('sync', () => {
  test('adds keys with their text, after their neighbours, and no entry of a record', () => {
    const { io, text } = shipping(
      dedent`
        users:
          ann: guest
        server:
          host: localhost
        name: mine
      `,
      SHIPPED,
      { schema },
    );
    expect(io.sync().added).toEqual(['server.port', 'mode', 'hosts']);
    expect(text()).toBe(dedent`
      users:
        ann: guest
      server:
        host: localhost
        # Needs root below 1024
        port: 80

      # Of new files
      mode: 0o644
      hosts: [a, b]  # in this order
      name: mine
    `);
    expect(io.sync().added).toEqual([]);
  });

  test('brings a heading along, unless the file has it', () => {
    for (const own of ['name: a\n', 'name: a\n\n# -- NETWORK --\n\nmode: 1\n']) {
      const { io, text } = shipping(own, SHIPPED, { schema });
      io.sync();
      expect(text().match(/NETWORK/g)).toHaveLength(1);
    }
  });

  test('changes no setting where the shipped value is not the default', () => {
    const { io, text } = shipping('name: a\n', 'name: x\n# Mode\nmode: 7\ntoken: changeme\n', {
      schema: schema.extend({ token: z.string().optional() }),
    });
    io.sync();
    expect(text()).toBe('name: a\n# Mode\nmode: 420\n');
  });

  test.each([
    ['app.toml', 'a = 1\n', "a = 1\n# B\nb = 'x' # b\n\n# C\n[c]\nd = 0x10\n"],
    [
      'app.json5',
      '{\n  a: 1,\n}\n',
      "{\n  a: 1,\n  // B\n  b: 'x', // b\n  c: {\n    d: 0x10,\n  },\n}\n",
    ],
    ['app.yml', 'a: 1\r\n', 'a: 1\r\nb: |  # b\r\n  x\r\n  y\r\nc:\r\n  d:\r\n  - 1\r\n'],
  ])('under a schema that takes anything, makes %s the shipped file', (fileName, own, shipped) => {
    const { io, text } = shipping(own, shipped, { schema: z.looseObject({}), fileName });
    io.sync();
    expect(text()).toBe(shipped);
  });

  test('under such a schema hides no value of a lower file, and prunes nothing', () => {
    const { io, text } = shipping(
      'own: 1\n',
      'a: {b: 1, c: 2}\n',
      { schema: z.any(), baseFiles: ['base.yml'] },
      { 'base.yml': 'a: {b: 5}' },
    );
    io.sync();
    expect(text()).toBe('a:\n  c: 2\nown: 1\n');
  });
});

test.each([z.any(), z.looseObject({}), z.record(z.string(), z.unknown())])(
  'under a schema that takes anything, variables get the keys and types of the shipped file',
  (anything) => {
    const env = { APP_SSL_MAX_AGE: '5', APP_SSL_ON: 'yes', APP_NAME: '007', APP_HOSTS: 'a,b' };
    const { io } = shipping(
      'port: "80"\n',
      'port: 1\nname: x\nhosts: [h]\nssl: {maxAge: 1, on: false}\nother: {a: 1}\n',
      {
        schema: anything,
        envPrefix: 'APP',
        env,
      },
    );
    expect(io.read()).toEqual({
      port: '80',
      name: '007',
      hosts: ['a', 'b'],
      ssl: { maxAge: 5, on: true },
    });
  },
);

describe('three releases of a shipped file', () => {
  const releases = [
    dedent`
      version: 1

      # The name of the site
      title: shop

      # Turns the cache off
      noCache: false

      server:
        # The port
        port: 80
    `,
    dedent`
      version: 2

      # Shown in the browser's tab
      name: shop

      # Turns the cache off
      noCache: false

      server:
        # The port
        port: 80
        # Seconds to wait for a client
        timeout: 30
    `,
    dedent`
      version: 3

      # Shown in the browser's tab
      name: shop

      # Keeps pages in memory,
      # which makes them faster
      cache: true

      server:
        # Needs root below 1024
        port: 80
        # Seconds to wait for a client
        timeout: 30

      # Who gets the reports
      admins: []
    `,
  ];
  const steps = [
    ['1_start', []],
    ['2_name', [rename('title', 'name'), replaceComment('name', 'The name of the site')]],
    [
      '3_cache',
      defineStep({
        reads: z.object({ noCache: z.boolean() }),
        up: [
          (data) => {
            if (data.noCache !== undefined) data.cache = !data.noCache;
            delete data.noCache;
          },
          replaceComment('cache', 'Turns the cache off'),
          replaceComment('server.port', 'The port'),
        ],
      }),
    ],
  ];
  const through = (first, numbers) =>
    numbers.reduce((text, number) => {
      const migrations = Object.fromEntries(steps.slice(0, number));
      const file = shipping(text, releases[number - 1], { schema: z.any(), migrations });
      file.io.sync();
      return file.text();
    }, first);

  test.each([[[2, 3]], [[3]]])(
    'an untouched copy ends as the newest file, by way of %j',
    (numbers) => {
      expect(through(releases[0], numbers)).toBe(releases[2]);
    },
  );

  test.each([[[2, 3]], [[3]]])(
    "an edited one keeps its owner's values and comments, by way of %j",
    (numbers) => {
      const edited = releases[0]
        .replace('title: shop', "title: Ann's  # do not shorten")
        .replace('noCache: false', '# Stale prices otherwise\nnoCache: true')
        .replace('# The port\n  port: 80', '# Behind the proxy\n  port: 8080');
      expect(through(edited, numbers)).toBe(
        releases[2]
          .replace('name: shop', "name: Ann's  # do not shorten")
          .replace('cache: true', '# Stale prices otherwise\ncache: false')
          .replace('# Needs root below 1024\n  port: 80', '# Behind the proxy\n  port: 8080'),
      );
    },
  );
});
