import { symlinkSync } from 'node:fs';
import { rename, setDefault, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const shape = {
  name: z.string().default('app'),
  port: z.int().default(80),
  seen: z.array(z.string()).default([]).meta({ merge: 'append' }),
};
const extending = (text, files, options) =>
  config(text, { schema: z.strictObject(shape), extendsKey: 'extends', ...options }, files);

test('presets lie just under their file, later over earlier, and may extend others', () => {
  const { io, path, warnings } = extending(
    'extends: [sub/a.yml, more/*.json]\nseen: [main]\n',
    {
      'user.yml': 'extends: mine.toml\nseen: [user]\n',
      'mine.toml': 'seen = ["mine"]\n',
      'sub/a.yml': 'extends: ./deep.yml\nseen: [a]\nport: 1\n',
      'sub/deep.yml': 'seen: [deep]\nname: deep\n',
      'more/b.json': '{"seen": ["b"],\n"port": 2}',
    },
    { scopes: { user: 'user.yml' } },
  );
  expect([io.read(), warnings]).toEqual([
    { name: 'deep', port: 2, seen: ['mine', 'user', 'deep', 'a', 'b', 'main'] },
    [],
  ]);
  expect(io.explain()[1]).toMatchObject({ file: path('more/b.json'), line: 2, scope: 'main' });
});

test('the key is in the value only if the schema declares it', () => {
  const read = (schema) =>
    extending('extends: a.yml\n', { 'a.yml': 'port: 1\n' }, { schema }).io.read();
  expect([z.looseObject({}), z.any(), z.record(z.string(), z.int())].map(read)).toEqual(
    Array(3).fill({ port: 1 }),
  );
  expect(read(z.object({ extends: z.string(), port: z.int() }))).toEqual({
    extends: 'a.yml',
    port: 1,
  });
});

test('a preset is migrated in memory, and no call writes it or takes its key away', () => {
  const preset = 'version: 0\ntitle: old\nport: 1\n';
  const migrations = { '1_name': [rename('title', 'name'), setDefault('port', 5)] };
  const file = extending('extends: a.yml\n', { 'a.yml': preset }, { migrations });
  expect(file.io.read()).toEqual({ name: 'old', port: 1, seen: [] });
  file.io.update((value) => void value.seen.push('x'));
  file.io.sync();
  expect([file.text(), file.read('a.yml')]).toEqual([
    'version: 1\nextends: a.yml\nseen:\n  - x\n',
    preset,
  ]);
});

test('the key may be spelled otherwise, and one that the schema declares can be written', () => {
  const files = { 'a.yml': 'port: 1\n', 'b.yml': 'port: 1\n' };
  expect(extending('Extends: a.yml\n', files).io.read().port).toBe(1);
  const { io, text } = extending('extends: a.yml\n', files, {
    schema: z.object({ ...shape, extends: z.string() }),
  });
  io.update((value) => ({ ...value, extends: 'b.yml' }));
  expect(text()).toBe('extends: b.yml\n');
});

test('a reference in a name is refused, and in an untrusted file dropped', () => {
  const [text, options] = [`extends: \${A}.yml\n`, { expandEnv: true, env: { A: 'a' } }];
  expect(thrown(() => extending(text, {}, options).io.read()).message).toMatch(
    /:1:10 .*never expanded/,
  );
  const { io, warnings } = extending(
    text,
    { 'a.yml': 'port: 1\n' },
    { ...options, scopes: { main: { trusted: false } } },
  );
  expect([io.read().port, warnings]).toMatchObject([80, [{ path: 'extends', line: 1 }]]);
});

test('a step may correct the name of a preset', () => {
  const migrations = {
    '1_moved': [transform('extends', () => 'new.yml'), setDefault('name', 'x')],
  };
  const file = extending('extends: old.yml\n', { 'new.yml': 'port: 1\n' }, { migrations });
  expect([file.io.check(), file.io.read().port, file.io.read().port]).toEqual([[], 1, 1]);
});

test("a bad value is reported in its preset, and a preset has its file's scope", () => {
  const schema = z.object({
    port: z.int(),
    shell: z
      .string()
      .default('sh')
      .meta({ scopes: ['user'] }),
  });
  const file = extending(
    'extends: a.yml\n',
    { 'a.yml': 'shell: evil\nport: x\n', 'user.yml': 'extends: b.yml\n', 'b.yml': 'shell: zsh\n' },
    { schema, scopes: { user: 'user.yml' } },
  );
  expect(file.io.check()).toMatchObject([
    { severity: 'warning', file: file.path('a.yml'), line: 1 },
    { severity: 'error', file: file.path('a.yml'), line: 2 },
  ]);
  file.write('a.yml', 'shell: evil\nport: 1\n');
  expect(file.io.read().shell).toBe('zsh');
});

describe('a package', () => {
  const files = {
    'node_modules/plain/base.yml': 'seen: [plain]\n',
    'node_modules/@a/main/package.json': '{"main": "preset.toml"}',
    'node_modules/@a/main/preset.toml': 'seen = ["main"]\n',
    'node_modules/closed/package.json': '{"exports": {".": "./index.js"}}',
    'node_modules/closed/index.js': 'throw new Error("loaded")',
    'node_modules/closed/base.json': '{"seen": ["closed"]}',
  };

  test('gives a data file, by its path or as its main', () => {
    const text = 'extends: [plain/base.yml, "@a/main", closed/base.json]\n';
    expect(extending(text, files, { fileName: 'sub/app.yml' }).io.read().seen).toEqual([
      'plain',
      'main',
      'closed',
    ]);
  });

  test('is never loaded as code', () => {
    expect(thrown(() => extending('extends: closed\n', files).io.read()).message).toMatch(
      /app\.yml:1:10 .*is code/,
    );
  });
});

describe('a fault', () => {
  const chain = (length, names) =>
    Object.fromEntries(
      Array.from({ length }, (_, at) => [
        `${at}.yml`,
        at + 1 < length ? `extends: ${names(at + 1)}\n` : 'port: 1\n',
      ]),
    );

  test.each([
    [{}, 'NOT_FOUND', /app\.yml:1:10 .*\(app\.yml -> 0\.yml\)/],
    [{ '0.yml': '\nextends: nope' }, 'NOT_FOUND', /0\.yml:2:10 .*\(app\.yml -> 0\.yml -> nope\)/],
    [
      { '0.yml': 'extends: app.yml' },
      'VALIDATION',
      /0\.yml:1:10 .*cycle \(app\.yml -> 0\.yml -> app\.yml\)/,
    ],
    [
      { '0.yml': 'extends: { a: 1 }' },
      'VALIDATION',
      /0\.yml:1:10 extends: expected the name of a file/,
    ],
    [{ '0.yml': 'port: [' }, 'PARSE', /0\.yml:1/],
    [
      chain(1000, (next) => `${next}.yml`),
      'LIMIT',
      /99\.yml:1:10 .*app\.yml -> 0\.yml .* \.\.\. .* 100\.yml/,
    ],
  ])('is a located error: %#', (files, code, message) => {
    const { io } = extending('extends: 0.yml\n', files);
    expect(thrown(() => io.read())).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
    expect(io.check()).toMatchObject([{ severity: 'error', line: expect.any(Number) }]);
  });

  test('is none where two presets extend the same one, however often', () => {
    const files = chain(60, (next) => `[${next}.yml, ./${next}.yml]`);
    expect(extending('extends: 0.yml\n', files).io.read().port).toBe(1);
  });

  test.each([{ size: 60 }, { values: 12 }])('is to pass %j with all files together', (limits) => {
    const files = { 'a.yml': 'seen: [a, b, c, d, e]\n', 'b.yml': 'seen: [a, b, c, d, e]\n' };
    expect(extending('extends: a.yml\n', files, { limits }).io.read().seen).toHaveLength(5);
    expect(
      thrown(() => extending('extends: [a.yml, b.yml]\n', files, { limits }).io.read()).code,
    ).toBe('LIMIT');
  });
});

describe('an untrusted file', () => {
  function cloned(name) {
    const file = extending(
      `extends: "${name}"\n`,
      {
        'private.yml': 'name: private\n',
        'node_modules/outer/a.yml': 'name: private\n',
        'repo/.git/a.yml': 'name: private\n',
        'repo/shared.yml': 'name: shared\n',
        'repo/onward.yml': 'extends: ../private.yml\n',
      },
      { fileName: 'repo/sub/app.yml', scopes: { main: { trusted: false } } },
    );
    symlinkSync('../../private.yml', file.path('repo/sub/link.yml'));
    symlinkSync('../..', file.path('repo/sub/up'));
    return file.io;
  }

  test('may name one anywhere in its repository', () => {
    expect(cloned('../shared.yml').read().name).toBe('shared');
  });

  test.each([
    '../../private.yml',
    '../../none.yml',
    'link.yml',
    'l*.yml',
    'up/private.yml',
    'u*/p*.yml',
    '../../*.yml',
    '../onward.yml',
    '../.git/a.yml',
    'outer/a.yml',
    '~/a.yml',
  ])('cannot name %s', (name) => {
    expect(thrown(() => cloned(name).read()).message).toMatch(/:1:10 .*leads out of .*repo, and/);
  });
});
