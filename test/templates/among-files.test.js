import Ajv from 'ajv';
import { move, parseConfig, rename } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config } from '../support/scratch.js';

describe.each(['yml', 'toml', 'jsonc', 'json5', 'json'])(
  'a new app.%s over a lower file',
  (extension) => {
    const schema = z.object({
      width: z.int().default(80),
      height: z.int().default(24),
      ui: z.object({ theme: z.string().default('light'), font: z.int().default(12) }),
      tools: z.record(z.string(), z.int()).default({ a: 1 }),
      run: z
        .object({ command: z.string().default('sh'), tries: z.int().default(1) })
        .meta({ merge: 'replace' }),
      db: z
        .discriminatedUnion('type', [
          z.object({ type: z.literal('file') }),
          z.object({ type: z.literal('pg'), port: z.int() }),
        ])
        .default({ type: 'file' }),
    });
    const options = {
      schema,
      fileName: `app.${extension}`,
      scopes: { user: 'user.yml' },
      migrations: { '1_a': [rename('w', 'width')] },
    };
    const user =
      'w: 1\nui: {theme: dark}\ntools: {b: 2}\nrun: {command: zsh}\ndb: {type: pg, port: 5}\n';

    test.each(['init', 'create'])('hides none of its keys, when made by %s', (way) => {
      const file = config(undefined, options, { 'user.yml': user });
      const before = file.io.read();
      if (way === 'init') file.io.init();
      else new file.Config(file.dir, { onMissing: 'create' }).read();
      expect(file.io.read()).toEqual(before);
      expect(parseConfig(file.text(), extension)).toEqual({
        version: 1,
        height: 24,
        ui: { font: 12 },
      });
      expect(file.text().includes('width')).toBe(extension !== 'json');
    });

    test('sets nothing if the lower file cannot be read', () => {
      const { io, text } = config(undefined, options, { 'user.yml': 'a: [' });
      io.init();
      expect(parseConfig(text(), extension)).toEqual({ version: 1 });
    });
  },
);

test.each([
  ['yml', /^( *)# /gm],
  ['toml', /^( *)# /gm],
  ['json5', /^( *)\/\/ /gm],
])(
  'an optional section of a %s template is valid once its lines are uncommented',
  (extension, marker) => {
    const tls = z.object({
      cert: z.string().describe('The certificate'),
      peers: z.array(z.object({ port: z.int() })).min(1),
      tuning: z.object({ depth: z.int().default(1).describe('How deep') }),
    });
    const { io, write } = config(undefined, {
      schema: z.object({ tls: tls.optional() }),
      fileName: `app.${extension}`,
    });
    write(`app.${extension}`, io.template().replace(marker, '$1'));
    expect(io.read()).toEqual({ tls: { cert: '', peers: [{ port: 0 }], tuning: { depth: 1 } } });
  },
);

describe('sync', () => {
  const server = z.object({ host: z.string().default('::'), port: z.int().default(80) });

  test('keeps a $include key', () => {
    const { io, text } = config('$include: a.yml\nserver: {$include: b.yml, old: 1}\n', {
      schema: z.object({ server }),
    });
    expect(io.sync({ add: false }).pruned).toEqual(['server.old']);
    expect(text()).toBe('$include: a.yml\nserver: {$include: b.yml}\n');
  });

  test('keeps an old key that its user has to convert', () => {
    const migrations = { '1_a': [rename('secs', 'ms'), () => {}] };
    const { io, text } = config('version: 1\nsecs: 2\n', {
      schema: z.object({ ms: z.int().optional() }),
      migrations,
    });
    io.sync();
    expect(text()).toBe('version: 1\nsecs: 2\n');
  });

  test("with unknownKeys: 'keep', leaves what the validator keeps", () => {
    const inputSchema = { type: 'object', properties: { a: { type: 'integer' } } };
    const validate = ({ dropped, ...value }) => ({ value });
    const schema = { '~standard': { version: 1, vendor: 'own', validate } };
    const { io, text } = config('a: 1\nkept: {x: 1}\ndropped: 2\n', {
      schema,
      inputSchema,
      unknownKeys: 'keep',
    });
    io.sync();
    expect(text()).toBe('a: 1\nkept: {x: 1}\n');
  });

  test('starts no section that would replace that of a lower file', () => {
    const schema = z.object({ server: server.meta({ merge: 'replace' }), n: z.int().default(1) });
    const { io } = config(
      '{}\n',
      { schema, baseFiles: ['base.yml'] },
      { 'base.yml': 'server: {host: db}' },
    );
    expect(io.sync().added).toEqual(['n']);
  });

  test.each([
    ['app.yml', '# Ours\nport: 1\nname: a\nzone: b\n'],
    ['app.toml', '# Ours\nport = 1\nname = "a"\nzone = "b"\n'],
    ['app.json5', '{\n  // Ours\n  port: 1,\n  name: "a",\n  zone: "b",\n}\n'],
  ])('on an old %s places keys as it does after migrate', (fileName, text) => {
    const options = {
      fileName,
      schema: z.object({
        first: z.int().default(1),
        server,
        title: z.string(),
        mid: z.int().default(2),
        zone: z.string(),
      }),
      migrations: { '1_a': [move('port', 'server.port'), rename('name', 'title')] },
    };
    const [once, twice] = [config(text, options), config(text, options)];
    once.io.sync();
    twice.io.migrate();
    twice.io.sync();
    expect(once.text()).toBe(twice.text());
  });
});

test.each([
  ['app.yml', 'name: a\n\n# The port\n# port: 80\n\nzone: b\n', '# port: 80\n', 'port: 80\n'],
  ['app.yml', '# The port\n# port: 9\n\nname: a\nzone: b\n', '# port: 9\n', 'port: 80\n'],
  [
    'app.toml',
    'name = "a"\nzone = "b"\n\n# The port\n# port = 80\n',
    '# port = 80\n',
    'port = 80\n',
  ],
  [
    'app.json5',
    '{\n  name: "a",\n\n  // The port\n  // port: 80,\n\n  zone: "b",\n}\n',
    '// port: 80,\n',
    '  port: 80,\n',
  ],
])(
  'in %s, sync puts a key under its commented-out self, with one description',
  (fileName, before, twin, line) => {
    const schema = z.object({
      name: z.string(),
      port: z.int().default(80).describe('The port'),
      zone: z.string(),
    });
    const { io, text } = config(before, { schema, fileName });
    io.sync();
    expect(text()).toBe(before.replace(twin, twin + line));
  },
);

test.each(['yml', 'toml', 'json5'])(
  'sync after a commented init of app.%s repeats no description',
  (extension) => {
    const server = z
      .object({ port: z.int().default(80).describe('The port') })
      .describe('The server');
    const { io, text } = config(undefined, {
      schema: z.object({ server, n: z.int().default(1).describe('The count') }),
      fileName: `app.${extension}`,
    });
    io.init({ commented: true });
    expect(io.sync().added.sort()).toEqual(['n', 'server.port']);
    expect(
      text()
        .match(/The \w+/g)
        .sort(),
    ).toEqual(['The count', 'The port', 'The server']);
  },
);

test('the JSON Schema of a strict file takes the keys that name other files', () => {
  const schema = z.strictObject({
    name: z.string(),
    bots: z.record(z.string(), z.strictObject({ id: z.int() })),
  });
  const { io } = config(undefined, { schema, extendsKey: 'extends', includeKey: '$include' });
  const isValid = new Ajv().compile(io.jsonSchema({ target: 'draft-07' }));
  const files = [
    { extends: ['a.yml'], bots: { $include: 'b.yml', own: { $include: ['c.yml'] } } },
    { extends: 1 },
  ];
  expect(files.map((data) => isValid(data))).toEqual([true, false]);
});

test('sync keeps the mistyped key of an item that is passed over', () => {
  const schema = z.strictObject({ deny: z.array(z.object({ name: z.string() })) });
  const { io, text } = config('deny: [{nme: b}, {name: a, x: 1}]\nold: 1\n', {
    schema,
    invalidValues: 'warn',
  });
  io.sync();
  expect(text()).toBe('deny: [{nme: b}, {name: a}]\n');
});
