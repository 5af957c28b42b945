// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, project, thrown } from '../support/scratch.js';

const db = z.discriminatedUnion('type', [
  z.object({ type: z.literal('pg'), port: z.int().default(5432) }),
  z.object({ type: z.literal('mysql'), port: z.int().default(3306) }),
]);
const address = z.codec(z.string(), z.object({ host: z.string(), port: z.int() }), {
  decode: (text) => ({ host: text.split(':')[0], port: Number(text.split(':')[1]) }),
  encode: ({ host, port }) => `${host}:${port}`,
});
const schema = z.object({
  logLevel: z.string().default('info'),
  wait: field.duration().default(1000),
  server: z.object({ port: z.int().default(80), host: z.string().optional() }),
  hosts: z.record(z.string(), z.object({ tls: z.boolean().default(false) })),
  list: z.array(z.int()).default([]),
  db: db.optional(),
  address: address.optional(),
});

test.each([
  ['', 'server.port', 80, 'server:\n  port: 80\n'],
  ['', 'server', { port: 80 }, 'server:\n  port: 80\n'],
  ['log_level: a # why\n', 'logLevel', 'b', 'log_level: b # why\n'],
  ['wait: 1s\n', 'wait', 90_000, 'wait: 1m30s\n'],
  ['', ['hosts', 'a.example', 'tls'], true, 'hosts:\n  a.example:\n    tls: true\n'],
  ['list: [0x1]\n', 'list.1', 2, 'list: [0x1, 2]\n'],
  ['address: a:1\n', 'address.port', 2, 'address: a:2\n'],
  ['db: {type: pg}\n', 'db.type', 'mysql', 'db: {type: mysql}\n'],
  ['server: {host: a, port: 1}\n', 'server.host', undefined, 'server: {port: 1}\n'],
  ['logLevel: ${L:-a}\n', 'logLevel', 'a', 'logLevel: ${L:-a}\n'],
])('in %j, set(%j, %j) changes that key alone', (before, path, value, after) => {
  const { io, text } = config(before, { schema, expandEnv: true });
  io.set(path, value);
  expect(text()).toBe(after);
});

test.each([
  ['server.port', 'x', /server\.port: expected a/],
  ['server.prot', 1, /Did you mean "server.port"/],
  ['wait', -1, /wait/],
  ['list.2', 1, /no list/],
])('set(%j, %j) is refused', (path, value, message) => {
  const { io, text } = config('wait: 1s\n', { schema });
  expect(thrown(() => io.set(path, value))).toMatchObject({
    code: 'VALIDATION',
    message: expect.stringMatching(message),
  });
  expect(text()).toBe('wait: 1s\n');
});

test('set and unset repair one key while another is invalid', async () => {
  const { io, text, warnings } = config('wait: soon\nserver: {port: x}\nlist: 5\n', { schema });
  await io.setAsync('server.port', 1);
  expect(warnings.map(({ path }) => path)).toEqual(['wait', 'list']);
  await io.unsetAsync('list');
  io.unset('wait');
  expect(text()).toBe('server: {port: 1}\n');
});

test('a value that repairs the file goes through the hooks', () => {
  const hooks = {
    afterRead: (c) => {
      c.n *= 2;
    },
    beforeWrite: (c) => {
      c.n /= 2;
    },
  };
  const { io, text } = config('n: x\n', { schema: z.object({ n: z.int() }), ...hooks });
  io.set('n', 8);
  expect([text(), io.read()]).toEqual(['n: 4\n', { n: 8 }]);
});

test('a value that a variable gives too is written, with a warning', () => {
  const { io, text, warnings } = config('', {
    schema,
    envPrefix: 'APP',
    env: { APP_SERVER_PORT: '81' },
  });
  io.set('server.port', 81);
  expect(text()).toBe('server:\n  port: 81\n');
  expect(warnings.at(-1)).toMatchObject({
    path: 'server.port',
    message: expect.stringContaining('APP_SERVER_PORT'),
  });
});

test('a key inside a reference is refused, since the others would go or be written out', () => {
  const env = { S: '{"host": "internal", "port": 1}' };
  const { io, text } = config('server: ${S}\n', { schema, expandEnv: true, env });
  expect([thrown(() => io.set('server.port', 2)).code, text()]).toEqual(['EDIT', 'server: ${S}\n']);
});

test('only a malformed version can be set or removed', () => {
  const options = { schema, migrations: { '2_a': [rename('level', 'logLevel')] } };
  const { io, text, write } = config('version: two # mine\nlevel: a\n', options);
  expect(thrown(() => io.set('version', 3)).message).toMatch(/from 0 to 2/);
  io.set('version', 1);
  expect(text()).toBe('version: 1 # mine\nlevel: a\n');
  expect(thrown(() => io.set('version', 2)).message).toMatch(/only a migration/);
  write('app.yml', 'version: [1]\nlevel: a\n');
  io.unset('version');
  expect(io.read().logLevel).toBe('a');
});

describe('from text', () => {
  const app = (content) =>
    project({
      'app.yml': content,
      'dcfg.config.mjs': `import { defineConfig } from 'dcfg'; import { field } from 'dcfg/fields'; import { z } from 'zod';
        const web = z.preprocess((x) => (typeof x === 'boolean' ? { enabled: x } : x), z.object({ enabled: z.boolean().default(false), port: z.int().default(80) }));
        export default defineConfig({ fileName: 'app.yml', schema: z.object({
          web: web.optional(),
          ids: z.array(z.string()).optional(),
          ms: z.number().overwrite((x) => x * 1000).optional(),
          users: z.array(z.object({ key: field.secret() })).optional(),
        }) });`,
    });

  test('a preprocess gets what the text spells, and numbers keep their digits as text', () => {
    const { dcfg, read } = app('ids: [a]\n');
    for (const args of [
      ['web', 'true'],
      ['web.port', '81'],
      ['ids', '[1.10, 123456789012345678]'],
    ])
      expect(dcfg('set', ...args).stderr).toBe('');
    expect(read('app.yml')).toBe(
      'ids: ["1.10", "123456789012345678"]\nweb:\n  enabled: true\n  port: 81\n',
    );
  });

  test('a refusal quotes no secret, and a value that the schema would change is refused', () => {
    const { dcfg } = app('ids: []\n');
    for (const json of ['[{"key": "hunter2"', 'key=hunter2']) {
      const { status, stderr } = dcfg('set', 'users', json);
      expect([status, stderr.includes('hunter2')]).toEqual([1, false]);
    }
    expect(dcfg('set', 'ms', '7000').stderr).toMatch(/ms cannot be written/);
  });
});
