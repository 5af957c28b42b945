import { pathToFileURL } from 'node:url';
import { rename } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, scratch, thrown } from '../support/scratch.js';

const schema = z.object({
  name: z.string().default('app'),
  seen: z.array(z.string()).default([]).meta({ merge: 'append' }),
});

describe('a glob', () => {
  const parts = {
    'conf.d/20-b.toml': 'seen = ["b"]\n',
    'conf.d/10-a.yml': 'seen: [a]\n',
    'conf.d/10-a.yml.v0.bak': 'seen: [old]\n',
  };

  test('gives its files in the order of their names, and no backup', () => {
    const under = config(
      'seen: [main]\n',
      { schema, baseFiles: ['conf.d/*', 'none/*.yml'] },
      parts,
    );
    const over = config('seen: [main]\n', { schema, overrideFiles: ['conf.d/*'] }, parts);
    expect([under.io.read().seen, over.io.read().seen]).toEqual([
      ['a', 'b', 'main'],
      ['main', 'a', 'b'],
    ]);
  });

  test("leaves out the config's own file", () => {
    const { io } = config(
      'seen: [main]\n',
      { schema, overrideFiles: ['*.yml'] },
      { 'z.yml': 'seen: [z]\n' },
    );
    expect(io.read().seen).toEqual(['main', 'z']);
  });

  test('is not seen in a path that exists, nor in the name of the folder', () => {
    const files = {
      '[a]/[b].yml': 'seen: [own]\n',
      '[a]/b.yml': 'seen: [b]\n',
      '[a]/d/c.yml': 'seen: [c]\n',
    };
    const { io } = config(
      undefined,
      { schema, fileName: '[a]/app.yml', baseFiles: ['[b].yml', 'd/*.yml'] },
      files,
    );
    expect(io.read().seen).toEqual(['own', 'c']);
  });
});

describe('a name with a section', () => {
  const manifest = (own) => JSON.stringify({ name: 'pkg', version: '1.2.3', ...own });

  test('is passed over by a search where the file lacks that section', () => {
    const { Config, path, warnings } = config(
      undefined,
      { schema, otherNames: ['package.json#shop', 'pyproject.toml#tool.shop'], searchUp: true },
      {
        '.git/HEAD': '',
        'pyproject.toml': '[tool.shop]\nname = "top"\n',
        'package.json': manifest({ scripts: { shop: 'x' } }),
        'a/package.json': manifest(),
        'a/pyproject.toml': 'broken = [',
        'b/package.json': manifest({ shop: { name: 'b' } }),
      },
    );
    const [a, b] = ['a', 'b'].map((folder) => new Config(path(folder)));
    expect([a.read().name, a.path, b.read().name, warnings]).toEqual([
      'top',
      path('pyproject.toml'),
      'b',
      [],
    ]);
  });

  test.each([
    ['PARSE', '{ "shop": {'],
    ['ENCODING', Buffer.from('{ "shop": { "name": "é" } }', 'latin1')],
  ])('is not passed over where a file with a %s fault may have it', (code, content) => {
    const { io } = config(
      undefined,
      { schema, otherNames: ['package.json#shop'] },
      { 'package.json': content },
    );
    expect(thrown(() => io.read()).code).toBe(code);
  });

  test('works for base files, globs, URLs and scopes, also for two sections of one file', () => {
    const other = scratch({ 'url.json': '{"x": {"seen": ["url"]}}' });
    const { io } = config(
      undefined,
      {
        schema,
        fileName: 'all.yml#own',
        baseFiles: [new URL('#x', pathToFileURL(other.path('url.json'))), 'p/*/package.json#shop'],
        scopes: { user: { path: ['all.yml#none', 'all.yml#user'] } },
      },
      {
        'all.yml': 'user: { seen: [user] }\nown: { seen: [own] }\n',
        'p/a/package.json': manifest({ shop: { seen: ['a'] } }),
        'p/b/package.json': manifest(),
      },
    );
    expect(io.read().seen).toEqual(['url', 'a', 'user', 'own']);
  });

  test('two sections of one file are each migrated', () => {
    const { io, read } = config(
      undefined,
      {
        schema,
        fileName: 'all.yml#own',
        scopes: { user: 'all.yml#user' },
        migrations: { '1_a': [rename('title', 'name')] },
      },
      { 'all.yml': 'user:\n  title: a\nown:\n  title: b\n' },
    );
    expect([io.read().name, read('all.yml')]).toEqual([
      'b',
      'user:\n  version: 1\n  name: a\nown:\n  version: 1\n  name: b\n',
    ]);
  });

  test.each(['a.yml#b/app.yml', 'c#/app.yml', 'app#1.yml'])('is not seen in %s', (fileName) => {
    expect(config('name: x\n', { schema, fileName }).io.read().name).toBe('x');
  });
});

describe('a name with no extension', () => {
  test.each([
    ['name: a # mine\n', 'name: b # mine\n'],
    ["// mine\n{ name: 'a' }\n", "// mine\n{ name: 'b' }\n"],
    [undefined, 'name: b\n'],
  ])('takes its format from %j', (before, after) => {
    const { io, text } = config(before, { schema, fileName: '.toolrc' });
    io.set('name', 'b');
    expect(text()).toBe(after);
  });

  test.each([
    [{ fileName: 'tool.json' }, 'name: a\n'],
    [{ fileName: 'tool.toml' }, '{ "name": "a" }'],
    [{ fileName: 'tool.toml' }, 'name: a\n'],
    [{ fileName: 'tool.toml' }, '# mine\nname = "a"\n'],
    [{ fileName: 'tool.conf', format: 'toml' }, 'name = "a"\n'],
  ])('beside %j reads %j', (options, text) => {
    for (const more of [
      { otherNames: ['.rc'] },
      { baseFiles: ['.rc'] },
      { scopes: { user: '.rc' } },
    ])
      expect(
        config(undefined, { schema, ...options, ...more }, { '.rc': text }).io.read().name,
      ).toBe('a');
  });
});
