// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { needs, rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const text = z.string();
const asItIs = (schema) => z.preprocess((value) => value, schema);
const layered = (v, user, project, options) =>
  config(
    `v: ${project}\n`,
    { schema: z.object({ v }), scopes: { user: 'user.yml' }, envPrefix: 'APP', ...options },
    { 'user.yml': `v: ${user}\n` },
  );

describe('a higher file that changes the branch of a union', () => {
  const host = text.default('localhost');
  const db = z.discriminatedUnion('type', [
    z.object({ type: z.literal('pg'), host, port: z.int().default(5432) }),
    z.object({
      type: z.literal('mysql'),
      host,
      port: z.int().default(3306),
      socket: text.optional(),
    }),
  ]);
  const mysql = { type: 'mysql', host: 'localhost', port: 3306 };
  const env = z.record(text, text).optional();
  const server = z.union([z.object({ command: text, env }), z.object({ url: text, env })]);

  test.each([
    ['its tag', db, '{type: pg, port: 5432}', '{type: mysql}', mysql],
    ['its tag, under a preprocess', asItIs(db), '{type: pg, port: 5432}', '{type: mysql}', mysql],
    ['a reference', db, '{type: pg, port: 5432}', '{type: "${DB}"}', mysql],
    ['its keys', server, '{command: a, env: {T: x}}', '{url: b}', { url: 'b' }],
  ])('by %s gets nothing of the lower mapping', (_, v, user, project, expected) => {
    const { io, warnings, path } = layered(v, user, project, {
      expandEnv: true,
      env: { DB: 'mysql' },
    });
    expect(io.read().v).toEqual(expected);
    expect(warnings).toMatchObject([
      { file: path('user.yml'), line: 1, path: 'v', message: expect.stringContaining('app.yml') },
    ]);
  });

  test('leaves the branch that a default gives a mapping with no tag', () => {
    const v = z.object({ db }).default({ db: { type: 'pg' } });
    expect(layered(v, '{db: {port: 5433}}', '{db: {type: mysql}}').io.read().v.db).toEqual(mysql);
  });

  test.each([
    ['{type: pg}', '{type: mysql}', mysql],
    ['{type: mysql, port: 1}', '{type: mysql, host: h}', { type: 'mysql', host: 'h', port: 1 }],
    ['{type: mysql, port: 1}', '{host: h}', { type: 'mysql', host: 'h', port: 1 }],
    ['{host: h}', '{type: mysql}', { ...mysql, host: 'h' }],
  ])('is not warned of where nothing is lost: %s under %s', (user, project, expected) => {
    const { io, warnings } = layered(db, user, project);
    expect([io.read().v, warnings]).toEqual([expected, []]);
  });

  test('is not seen in a key of another branch, a mistyped tag or a variable', () => {
    const user = '{type: pg, port: 1}';
    expect(layered(db, user, '{socket: s}').io.read().v).toMatchObject({ type: 'pg', port: 1 });
    expect(layered(db, user, '{type: mysq}').io.check()).toMatchObject([{ path: 'v.type' }]);
    const { io } = layered(db, user, '{}', { env: { APP_V_TYPE: 'mysql' } });
    expect(io.read().v).toMatchObject({ type: 'mysql', port: 1 });
  });
});

describe("a mapping marked merge: 'replace'", () => {
  const server = z
    .object({
      command: text.meta({ aliases: ['cmd'] }),
      env: z.record(text, text).optional(),
      wait: z.int().default(1),
    })
    .meta({ merge: 'replace' });
  const user = '{s: {command: a, env: {T: x}, wait: 2}}';

  test.each([
    ['a section', z.object({ s: server }), '{s: {command: b}}'],
    ['an entry', z.record(text, server), '{s: {command: b}}'],
    ['a branch', z.object({ s: z.union([z.literal(false), server]) }), '{s: {command: b}}'],
    ['under a preprocess', asItIs(z.object({ s: server })), '{s: {command: b}}'],
    ['set by an alias', z.object({ s: server }), '{cmd: b}'],
  ])('is all from the highest file that has it: %s', (_, v, project) => {
    const { io, warnings } = layered(v, user, project);
    expect([io.read().v, warnings]).toEqual([{ s: { command: 'b', wait: 1 } }, []]);
  });

  test('is the lower one where the higher is empty, and takes variables and overrides key by key', () => {
    const options = { env: { APP_V_S_WAIT: '3' }, overrides: { v: { s: { command: 'c' } } } };
    const { io } = layered(z.object({ s: server }), user, '{s: }', options);
    expect(io.read().v.s).toEqual({ command: 'c', env: { T: 'x' }, wait: 3 });
  });

  test('may be the whole config, which a missing file does not replace', () => {
    const { io } = config(
      undefined,
      { schema: server, baseFiles: ['base.yml'] },
      { 'base.yml': 'command: a' },
    );
    expect(io.read().command).toBe('a');
  });
});

test.each([(v) => v, asItIs])(
  'append on a section holds for the lists in it that say nothing else',
  (wrap) => {
    const list = z.array(text);
    const v = z.object({
      a: list,
      deep: z.record(text, list),
      any: z.any(),
      once: list.meta({ merge: 'union' }),
      own: list.meta({ merge: 'replace' }),
      pair: z.tuple([text]),
      one: text,
    });
    const file = (x) =>
      `{a: [${x}], deep: {k: [${x}]}, any: {k: [${x}]}, once: [z], own: [${x}], pair: [${x}], one: ${x}}`;
    const both = ['u', 'p'];
    expect(layered(wrap(v.meta({ merge: 'append' })), file('u'), file('p')).io.read().v).toEqual({
      a: both,
      deep: { k: both },
      any: { k: both },
      once: ['z'],
      own: ['p'],
      pair: ['p'],
      one: 'p',
    });
  },
);

describe('a variable with an index', () => {
  const servers = z.array(z.object({ url: text, port: z.int().default(80) }));
  const [a, b] = [
    { url: 'a', port: 1 },
    { url: 'b', port: 80 },
  ];
  const withEnv = (v, env, file = '[{url: a, port: 1}, {url: b}]') => layered(v, '', file, { env });

  test.each([
    ['a list', servers],
    ['a branch', z.union([text, servers])],
    ['a list under a preprocess', asItIs(servers)],
  ])('sets that item of %s', (_, v) => {
    const { io, warnings } = withEnv(v, { APP_V__0__URL: 'x', APP_V_1_PORT: '2' });
    expect([io.read().v, warnings]).toEqual([
      [
        { ...a, url: 'x' },
        { ...b, port: 2 },
      ],
      [],
    ]);
  });

  test('sets an item where the schema takes anything and the file has a list, and else a key', () => {
    const env = { APP_V__1__URL: 'x' };
    expect(withEnv(z.any(), env).io.read().v).toEqual([a, { url: 'x' }]);
    expect(withEnv(z.any(), env, '{}').io.read().v).toEqual({ 1: { url: 'x' } });
  });

  test('counts as unset if it is empty and the item is no text', () => {
    expect(withEnv(z.array(z.int()), { APP_V__0: '', APP_V__1: '' }, '[1]').io.read().v).toEqual([
      1,
    ]);
  });

  test('adds items after the last, in the order of their numbers', () => {
    const names = Array.from({ length: 12 }, (_, i) => `h${i}`);
    const env = Object.fromEntries(names.map((name, i) => [`APP_V__${i}`, name]));
    expect(withEnv(z.array(text), env, '').io.read().v).toEqual(names);
  });

  test('lies over a default, over the variable of the whole list, and under an override', () => {
    const v = z.array(z.int()).default([1, 2]);
    expect(withEnv(v, { APP_V__1: '3' }, '').io.read().v).toEqual([1, 3]);
    expect(withEnv(v, { APP_V__1: '3', APP_V: '7,8,9' }, '[5]').io.read().v).toEqual([7, 3, 9]);
    expect(
      layered(v, '', '', { env: { APP_V__1: '3' }, overrides: { v: [4] } }).io.read().v,
    ).toEqual([4]);
  });

  test('counts the items of a joined list', () => {
    const { io } = layered(z.array(text).meta({ merge: 'union' }), '[a, b]', '[b, c]', {
      env: { APP_V__2: 'x' },
    });
    expect(io.read().v).toEqual(['a', 'b', 'x']);
  });

  test('is told if it would leave a gap, or is bad', () => {
    const { io, warnings } = withEnv(servers, { APP_V__5__URL: 'x' });
    expect([io.read().v, warnings]).toMatchObject([
      [a, b],
      [{ variable: 'APP_V__5__URL', message: expect.stringContaining('has 2 items') }],
    ]);
    expect(withEnv(servers, { APP_V__1__PORT: 'x' }).io.check()).toMatchObject([
      { variable: 'APP_V__1__PORT', path: 'v.1.port' },
    ]);
  });

  test('is what explain names for its key, and no write puts it in the file', () => {
    const file = withEnv(servers, { APP_V__0__URL: 'x' });
    expect(file.io.explain().slice(0, 2)).toMatchObject([
      { path: 'v.0.url', variable: 'APP_V__0__URL' },
      { path: 'v.0.port', source: 'file' },
    ]);
    file.io.update(({ v }) => void v.push({ url: 'c', port: 80 }));
    expect(file.text()).toMatch(/^v: \[\{url: a, port: 1\}, \{url: b\}, \{url: c/);
  });
});

describe("an app's own syntax for references", () => {
  const expandEnv = (given, env) =>
    given.replace(/%(\w+)%/g, (_, name) => {
      if (env[name] === undefined) throw new Error(`no ${name} for ${given}`);
      return env[name];
    });
  const schema = z.object({
    port: z.int(),
    any: z.any().optional(),
    key: field.secret().optional(),
  });
  const open = (content) =>
    config(content, { schema, expandEnv, env: { PORT: '90', A: '%PORT%' } });

  test("is expanded once and coerced, and dcfg's own is not", () => {
    const { io } = open('port: "%PORT%"\nany: ["%A%", "${PORT} $$"]\n');
    expect(io.read()).toEqual({ port: 90, any: ['%PORT%', '${PORT} $$'] });
  });

  test('gives a located error for what it throws, which quotes no secret', () => {
    const { io } = config('any: 1\nport: "%NONE%"\n', {
      schema: schema.omit({ key: true }),
      expandEnv,
    });
    expect(io.check()).toMatchObject([{ line: 2, path: 'port', message: 'no NONE for %NONE%' }]);
    const issues = open('port: 1\nkey: hunter2%NONE%\n').io.check();
    expect(issues).toMatchObject([{ line: 2, path: 'key' }]);
    expect(JSON.stringify(issues)).not.toContain('hunter2');
  });
});

describe('a file that is not trusted', () => {
  test.each([true, (given, env) => given.replace(/\$\{(\w+)\}/, (_, name) => env[name] ?? '')])(
    'loses its references and tags, and reaches no variable or handler',
    (expandEnv) => {
      const calls = [];
      const { io, warnings } = config(
        'a: ${TOKEN}\nb: !run x\nlist: [one, "${TOKEN}"]\nany: {k: "${TOKEN}", t: !run y, ok: 1}\n',
        {
          schema: z.object({ a: text, b: text.default('none'), list: z.array(text), any: z.any() }),
          scopes: { user: 'user.yml', main: { trusted: false } },
          tags: { run: (value) => calls.push(value) },
          expandEnv,
          env: { TOKEN: 'hunter2', MINE: 'mine' },
        },
        { 'user.yml': 'a: ${MINE}\n' },
      );
      expect([io.read(), calls]).toEqual([
        { a: 'mine', b: 'none', list: ['one'], any: { ok: 1 } },
        [],
      ]);
      expect(warnings.map(({ line, path }) => `${line} ${path}`)).toEqual([
        '1 a',
        '2 b',
        '3 list.1',
        '4 any.k',
        '4 any.t',
      ]);
    },
  );
});

test("a path starts from the root of the file that has it, and then from its section's", () => {
  const s = z.object({ a: field.path(), b: field.path() }).meta({ root: 'data' });
  const { io, path } = config(
    's: {a: x}',
    { schema: z.object({ s }), scopes: { user: { path: 'home/user.yml', root: '.' } } },
    { 'home/user.yml': 's: {b: y}' },
  );
  expect(io.read().s).toEqual({ a: path('data/x'), b: path('home/data/y') });
});

describe('one long text with a reference, aliased 50,000 times,', () => {
  const aliased = (long, item) =>
    config(`v:\n- &t "${long}"\n${'- *t\n'.repeat(50_000)}`, {
      schema: z.object({ v: z.array(item) }),
      expandEnv: true,
      env: { A: 'a' },
    });

  test.each([[text], [z.any()]])('is read', (item) => {
    const { v } = aliased(`${'x'.repeat(500_000)}\${A}`, item).io.read();
    expect([v.length, v.at(-1).slice(-2)]).toEqual([50_001, 'xa']);
  });

  test('counts towards the limit if it is read as a list', () => {
    const { io } = aliased(`${'x,'.repeat(100_000)}\${A}`, z.array(text));
    expect(thrown(() => io.read())).toMatchObject({ code: 'LIMIT', file: io.path });
  });
});

describe("unknownKeys: 'keep'", () => {
  const fields = { logLevel: text.default('info') };
  const kept = (schema, content, options) =>
    config(content, { schema, unknownKeys: 'keep', ...options });

  test('gives the schema each key as it is spelled, with its references expanded, and no warning', () => {
    const schema = z.object(fields);
    const lax = { '~standard': { version: 1, vendor: 'lax', validate: (value) => ({ value }) } };
    const inputSchema = { type: 'object', properties: { logLevel: { type: 'string' } } };
    const content = 'log_level: warn\nother: ["${A}"]\n';
    const { io, warnings } = kept(lax, content, { inputSchema, expandEnv: true, env: { A: 'a' } });
    expect([io.read(), warnings]).toEqual([{ log_level: 'warn', other: ['a'] }, []]);
    expect(kept(schema, content).io.read()).toEqual({ logLevel: 'info' });
  });

  test('leaves it to a strict object to refuse one', () => {
    expect(kept(z.strictObject(fields), 'logLevel: a\nother: 1\n').io.check()).toMatchObject([
      { severity: 'error', path: 'other', line: 2 },
    ]);
  });

  test('still reads the spelling of keyCase, and an old name', () => {
    const schema = z.object(fields);
    expect(kept(schema, 'log_level: warn', { keyCase: 'snake' }).io.read()).toEqual({
      logLevel: 'warn',
    });
    const migrations = { '1_a': [rename('level', 'logLevel')] };
    expect(kept(schema, 'version: 1\nlevel: warn', { migrations }).io.read()).toEqual({
      logLevel: 'warn',
    });
  });
});

test('the error for a missing key gives the reason of the step that needs it', () => {
  const { io } = config('version: 2\n', {
    schema: z.object({ mail: z.object({ sender: text }), other: text }),
    migrations: {
      '1_a': [needs('mail.from', 'Mail is now sent from your own address')],
      '2_b': [rename('mail.from', 'sender')],
    },
  });
  expect(
    thrown(() => io.read()).issues.map(({ path, message }) => [path, message.split('. ')[1]]),
  ).toEqual([
    ['mail.sender', 'Mail is now sent from your own address'],
    ['other', undefined],
  ]);
});

test('explain names the included file that holds a value', () => {
  const { io, path } = config(
    'name: shop\nbots: { $include: bots.yml }\n',
    { schema: z.object({ name: text, bots: z.any() }), includeKey: '$include' },
    { 'bots.yml': '# Ours\nhelper: { label: Ada }\n' },
  );
  expect(io.explain()).toMatchObject([
    { path: 'name', file: io.path, line: 1 },
    { path: 'bots.helper.label', file: path('bots.yml'), line: 2 },
  ]);
});

test('explain works before a read has generated a key, and generates none', () => {
  const id = text.meta({ generate: () => expect.unreachable() });
  const { io } = config('port: 1\n', { schema: z.object({ id, port: z.int() }) });
  expect(io.explain()).toMatchObject([{ path: 'port', value: 1, line: 1 }]);
});

test('a section that requires itself is an error, and is not filled in for ever', () => {
  const Node = z.object({ next: z.lazy(() => Node) });
  expect(config('', { schema: Node }).io.check().at(-1)).toMatchObject({
    severity: 'error',
    path: 'next.next',
  });
});
