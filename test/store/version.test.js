import { chmodSync } from 'node:fs';
import { defineStep, rename, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const schema = z.object({ name: z.string().default('app'), port: z.int().default(80) });
const migrations = { '1_name': [rename('title', 'name')] };

describe('with no stamp', () => {
  const options = {
    schema,
    versionKey: false,
    migrations: {
      ...migrations,
      '2_port': defineStep({
        reads: z.object({ tls: z.boolean().optional() }),
        up(data) {
          if (data.tls === false) data.port = 8080;
          delete data.tls;
        },
      }),
      '3_plain': ({ legacy: _, ...rest }) => rest,
    },
  };

  test.each([
    ['title: a # c\n', 'name: a # c\n', ['1_name']],
    ['TLS: no\n', 'port: 8080\n', ['2_port']],
    ['name: a\nlegacy: 1\n', 'name: a\n', ['3_plain']],
  ])('%j is migrated, once', (text, after, applied) => {
    const results = [];
    const file = config(text, { ...options, onMigrate: (result) => results.push(result) });
    expect(file.io.read()).toEqual(file.io.read());
    expect([file.text(), file.read('app.yml.v0.bak')]).toEqual([after, text]);
    expect(results).toMatchObject([{ applied }]);
  });

  test('a current file is not written, and nothing gets a version', () => {
    const file = config('name: a\n', options);
    chmodSync(file.path('app.yml'), 0o444);
    expect([file.io.read().name, file.io.migrate().applied, file.warnings, file.list()]).toEqual([
      'a',
      [],
      [],
      ['app.yml'],
    ]);
    const fresh = config(undefined, options);
    fresh.io.write({ name: 'b', port: 80 });
    expect(fresh.text() + fresh.io.template() + JSON.stringify(fresh.io.jsonSchema())).not.toMatch(
      /version/,
    );
  });

  test('an extra file is migrated in memory, and "version" is a key like any other', () => {
    const file = config(
      'version: 1.2.3\n',
      { ...options, baseFiles: ['base.yml'] },
      { 'base.yml': 'tls: off\n' },
    );
    expect([file.io.read().port, file.read('base.yml')]).toEqual([8080, 'tls: off\n']);
    expect(file.warnings).toMatchObject([{ message: 'unknown key "version"' }]);
  });
});

describe('detectVersion', () => {
  const options = {
    schema: z.looseObject({ n: z.int() }),
    migrations: { '1_a': [transform('n', (n) => n + 1)], '2_b': [transform('n', (n) => n * 10)] },
    detectVersion: (data) =>
      ({ '1.0.0': 1, '2.0.0': 2, '3.0.0': 3, bad: '2' })[data.app ?? data.version],
  };

  test.each([
    ['n: 1', 20],
    ['n: 1\napp: 1.0.0', 10],
    ['n: 1\nversion: 1.0.0', 10],
    ['n: 1\napp: 2.0.0', 1],
    ['n: 1\napp: 1.0.0\nversion: 2', 1],
  ])('%j', (text, n) => {
    const { io } = config(text, options);
    expect([io.read().n, io.read().n]).toEqual([n, n]);
  });

  test.each([
    ['3.0.0', 'VERSION_AHEAD'],
    ['bad', 'DEFINITION'],
  ])('%s is %s', (version, code) => {
    expect(thrown(() => config(`app: ${version}`, options).io.read()).code).toBe(code);
  });
});
