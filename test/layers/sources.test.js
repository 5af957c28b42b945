// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const text = () => z.string().default('default');

test('layers lie in order; objects merge and lists replace', () => {
  const schema = z.object({
    s: z.object({ a: text(), b: text(), c: text(), d: text(), e: text(), f: text() }),
    l: z.array(z.int()),
  });
  const others = {
    'base.toml': 'l = [1, 2]\n[s]\nb = "base"\nc = "base"\n',
    'local.json': '{"s": {\n"d": "local", "e": "local"}}',
  };
  const options = {
    baseFiles: ['base.toml', 'absent.yml'],
    overrideFiles: ['local.json'],
    envPrefix: 'APP',
    env: { APP_S_E: 'env', APP_S_F: 'env' },
    overrides: { s: { f: 'override' } },
  };
  const { io, path } = config('l: [3]\ns: {c: file, d: file}\n', { schema, ...options }, others);
  expect(io.explain()).toEqual([
    { path: 's.a', value: 'default', source: 'default' },
    { path: 's.b', value: 'base', source: 'file', file: path('base.toml'), line: 3 },
    { path: 's.c', value: 'file', source: 'file', file: path('app.yml'), line: 2 },
    { path: 's.d', value: 'local', source: 'file', file: path('local.json'), line: 2 },
    { path: 's.e', value: 'env', source: 'env', variable: 'APP_S_E' },
    { path: 's.f', value: 'override', source: 'override' },
    { path: 'l', value: [3], source: 'file', file: path('app.yml'), line: 1 },
  ]);
});

test('an extra file is migrated in memory only if it has a version key, and its faults name it', () => {
  const options = {
    schema: z.object({ name: text(), n: z.int().optional() }),
    migrations: { '1_a': [rename('title', 'name')] },
    baseFiles: ['base.yml'],
  };
  const { io, read, write, path } = config(undefined, options, {
    'base.yml': 'version: 0\ntitle: x\n',
  });
  expect([io.read(), read('base.yml')]).toEqual([{ name: 'x' }, 'version: 0\ntitle: x\n']);
  write('base.yml', 'title: x\nn: y\n');
  expect(io.check()).toMatchObject([
    { severity: 'warning', path: 'title' },
    { path: 'n', file: path('base.yml'), line: 2 },
  ]);
});

describe('variables', () => {
  const schema = z.object({
    server: z.object({ port: z.int(), maxConns: z.int(), tls: z.boolean() }).partial().optional(),
    hosts: z.array(z.string()).optional(),
    pools: z.record(z.string(), z.object({ size: z.int() })).optional(),
    url: z.string().optional().meta({ env: 'DATABASE_URL' }),
    key: field.secret().optional(),
    logFile: z.string().optional(),
  });
  const withEnv = (env, content = '{}\n') => config(content, { schema, envPrefix: 'APP', env });

  test.each([
    [
      { APP_SERVER_PORT: '80', APP_SERVER__MAX_CONNS: '5', APP_SERVER_TLS: '1' },
      { server: { port: 80, maxConns: 5, tls: true } },
    ],
    [
      { APP_SERVER: '{"port": 1, "tls": "no"}', APP_SERVER_PORT: '2' },
      { server: { port: 2, tls: false } },
    ],
    [{ APP_HOSTS: 'a, b' }, { hosts: ['a', 'b'] }],
    [{ APP_HOSTS: '["a,b"]' }, { hosts: ['a,b'] }],
    [{ APP_POOLS_READ_ONLY_SIZE: '3' }, { pools: { read_only: { size: 3 } } }],
    [
      { DATABASE_URL: 'x', APP_LOG_FILE: 'y', OTHER_KEY: 'z', APP_SERVICE_HOST: 'k8s' },
      { url: 'x', logFile: 'y' },
    ],
    [{ APP_HOSTS: '' }, {}],
  ])('%j', (env, value) => {
    const { io, warnings } = withEnv(env);
    expect([io.read(), warnings]).toEqual([value, []]);
  });

  test("a record's entry is found in the file's spelling", () => {
    expect(
      withEnv({ APP_POOLS__MAINDB__SIZE: '2' }, 'pools: {mainDb: {size: 1}}\n').io.read(),
    ).toEqual({ pools: { mainDb: { size: 2 } } });
  });

  test('_FILE reads the value from a file', () => {
    const { Config, dir, path } = config(
      '{}\n',
      { schema, envPrefix: 'APP' },
      { key: 'hunter2\n' },
    );
    expect(new Config(dir, { env: { APP_KEY_FILE: path('key') } }).read()).toEqual({
      key: 'hunter2',
    });
    expect(new Config(dir, { env: { APP_KEY_FILE: path('none') } }).check()).toMatchObject([
      { path: 'key', variable: 'APP_KEY_FILE' },
    ]);
  });

  test('a bad value names its variable, and a near miss gets a warning', () => {
    const { io, warnings } = withEnv({ APP_SERVER_PORT: '80a', APP_SERVER_PROT: '1' });
    expect(thrown(() => io.read())).toMatchObject({
      message: 'APP_SERVER_PORT: server.port: expected a number, found "80a"',
      issues: [{ source: 'env' }],
    });
    expect(warnings).toMatchObject([
      { variable: 'APP_SERVER_PROT', message: expect.stringContaining('APP_SERVER_PORT') },
    ]);
  });
});

describe('expandEnv', () => {
  const options = {
    schema: z.object({ a: z.string(), n: z.int().default(0) }),
    expandEnv: true,
    env: { HOST: 'h', PORT: '80', EMPTY: '', TRICK: '${HOST}' },
  };

  test.each([
    ['${HOST}:${PORT}', 'h:80'],
    ['${NONE:-x}${EMPTY:-y}', 'xy'],
    ['$${HOST} $5', '${HOST} $5'],
    ['${TRICK}', '${HOST}'],
  ])('%s gives %s', (reference, a) => {
    expect(config(`a: "${reference}"\nn: \${PORT}\n`, options).io.read()).toEqual({ a, n: 80 });
  });

  test('an unset variable is an error at its place', () => {
    expect(config('a: x\nn: ${NONE}\n', options).io.check()).toMatchObject([
      { path: 'n', line: 2, message: expect.stringContaining('NONE is not set') },
    ]);
  });

  test('the file keeps its references, and new text stays text', () => {
    const { io, text } = config('a: x\nn: ${PORT}\n', options);
    expect(
      io.update((value) => {
        value.a = '${HOST}$$';
      }).a,
    ).toBe('${HOST}$$');
    expect(text()).toBe('a: $${HOST}$$$\nn: ${PORT}\n');
  });
});
