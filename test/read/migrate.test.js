// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { chmodSync } from 'node:fs';
import { inspect } from 'node:util';
import { defineStep, move, remove, rename, setDefault, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { app, loud, scale, timeout, told } from '../support/one-step.js';
import { config, project, thrown } from '../support/scratch.js';

describe('before and after it is written', () => {
  test('a value that a variable hides is checked too, if a step has touched it', () => {
    const options = { envPrefix: 'APP', env: { APP_TIMEOUT: '5' } };
    const file = app('timeout: 30s\n', timeout, scale, options);
    for (const action of [() => file.io.read(), () => file.io.migrate({ force: true })])
      expect(thrown(action)).toMatchObject({
        code: 'VALIDATION',
        issues: [{ path: 'timeout', line: 1 }],
      });
    expect(file.text()).toBe('timeout: 30s\n');
    expect(app('timeout: 30s\n', timeout, [], options).io.migrate().to).toBe(1);
  });

  test.each(['pw: hunter2', 'pw: ${PW}', 'pw: !vault a', 'pw: hunter2\nn: x'])(
    'a failure on %j shows no secret, however deep it is printed',
    (text) => {
      const step = defineStep({
        reads: z.object({ n: z.int() }),
        up: [transform('pw', JSON.parse), rename('pw', 'key')],
      });
      const options = { expandEnv: true, env: { PW: 'hunter2' }, tags: { vault: () => 'hunter2' } };
      for (const version of [0, 1]) {
        const file = app(
          `version: ${version}\n${text}\n`,
          { key: z.string().meta({ secret: true }) },
          step,
          options,
        );
        expect(inspect([thrown(() => file.io.read()), file.warnings], { depth: 20 })).not.toContain(
          'hunter2',
        );
      }
    },
  );

  test("a secret in a member of a step's error is left out too", () => {
    const { io } = app('key: hunter2\n', { key: z.string().meta({ secret: true }) }, [
      transform('key', (key) => new URL(key).href),
    ]);
    const printed = inspect(
      thrown(() => io.read()),
      { depth: 20 },
    );
    expect([printed.includes('Invalid URL'), printed.includes('hunter2')]).toEqual([true, false]);
  });

  test('NaN is refused where no schema would', () => {
    const { io } = config('timeout: 30s\n', { schema: z.any(), migrations: { '1_step': scale } });
    expect(thrown(() => io.read())).toMatchObject({ code: 'MIGRATION', line: 1 });
  });

  test('force writes in spite of errors in other keys', () => {
    const file = app('timeout: 3\nloud: maybe\n', { ...timeout, ...loud }, scale);
    expect(thrown(() => file.io.migrate()).code).toBe('VALIDATION');
    expect(file.io.migrate({ force: true }).after).toBe('version: 1\ntimeout: 3000\nloud: maybe\n');
    expect(file.warnings).toMatchObject([{ severity: 'warning', path: 'loud' }]);
  });

  test.each([
    ['app.yml', 'wait: 90s\n', [transform('wait', (seconds) => seconds * 1000)], 'version: 1'],
    ['app.toml', 'wait = "90s"\n', ({ old }) => ({ wait: old.wait }), 'version = 1'],
    ['app.json', '{"wait": "90s"}', [{ op: 'remove', path: '/old' }], '"version": 1'],
  ])(
    'a failure in %s, which may be current, says which line to add',
    (fileName, text, step, line) => {
      const file = app(text, { wait: z.string().regex(/s$/) }, step, { fileName });
      expect(thrown(() => file.io.read()).message).toContain(`add the line ${line}`);
      expect(file.text()).toBe(text);
    },
  );

  test('changes name each key and its step, and no value', () => {
    const migrations = {
      '1_a': [
        move('port', 'server.port'),
        rename('l.*.a', 'b'),
        remove('old'),
        setDefault('s.on', true),
      ],
      '2_b': (data) => {
        data.wait *= 2;
        data.name = data.title;
        delete data.title;
      },
    };
    const { io } = config('port: 1\nl: [{a: 1}]\nold: {x: 1}\nwait: 2\ntitle: t\nsame: 1\n', {
      schema: z.any(),
      migrations,
    });
    expect(io.migrate().changes.toSorted((a, b) => a.path.localeCompare(b.path))).toEqual([
      { kind: 'moved', path: 'l.0.b', from: 'l.0.a', step: '1_a' },
      { kind: 'moved', path: 'name', from: 'title', step: '2_b' },
      { kind: 'removed', path: 'old', step: '1_a' },
      { kind: 'added', path: 's.on', step: '1_a' },
      { kind: 'moved', path: 'server.port', from: 'port', step: '1_a' },
      { kind: 'changed', path: 'wait', step: '2_b' },
    ]);
  });

  test.each(['read', 'migrate', 'sync', 'update'])(
    'onMigrate is called once after %s, with the lock free',
    (call) => {
      const seen = [];
      const file = app('timeout: 3\n', timeout, scale, {
        onMigrate: ({ from, to, backup }) =>
          seen.push([from, to, backup, file.io.update((now) => now)]),
      });
      file.io.check();
      file.io.migrate({ dryRun: true });
      for (const _ of [1, 2]) file.io[call](call === 'update' ? (now) => now : undefined);
      expect(seen).toEqual([[0, 1, file.path('app.yml.v0.bak'), { timeout: 3000 }]]);
    },
  );

  test('by default a migration is one line, unless only the version has changed', () => {
    const { node, write } = project({
      'read.mjs': `import { defineConfig, rename } from 'dcfg'; import { z } from 'zod';
        new (defineConfig({ fileName: 'app.yml', schema: z.any(), migrations: { '1_a': [rename('a', 'b')] } }))('.').read();`,
    });
    const stderrFor = (text) => {
      write('app.yml', text);
      return node('read.mjs').stderr;
    };
    expect([stderrFor('a: 1\n'), stderrFor('c: 1\n')]).toEqual([
      expect.stringMatching(/^app\.yml: migrated from version 0 to 1.*v0\.bak\n$/),
      '',
    ]);
  });

  test('a read-only file that lacks only its stamp gets no warning', () => {
    const file = app('loud: true\n', loud, scale);
    chmodSync(file.path('app.yml'), 0o444);
    expect([file.io.read(), told(file)]).toEqual([{ loud: true }, '']);
  });

  test.each([
    ['app.json', '{"$schema": "URL", "version": N}'],
    ['app.yml', '# yaml-language-server: $schema=URL\nversion: N\n'],
    ['app.yml', '# $schema: URL\nversion: N\n'],
    ['app.toml', '#:schema URL\nversion = N\n'],
  ])("the editor's hint in %s follows schemaUrl", (fileName, text) => {
    const at = (version) =>
      text.replace('URL', `https://example.com/${version}.json`).replace('N', version);
    expect(
      app(at(0), {}, [], { fileName, schemaUrl: 'https://example.com/1.json' }).io.migrate().after,
    ).toBe(at(1));
  });
});
