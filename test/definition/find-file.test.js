import { chownSync } from 'node:fs';
import { rename } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, project } from '../support/scratch.js';

const schema = z.object({ name: z.string().default('app'), port: z.int().default(80) });
const migrations = { '1_name': [rename('title', 'name')] };

describe('finding the file', () => {
  const otherNames = ['app.yaml', '.config/app.toml'];

  test('the first name that exists is the file, in its own format', () => {
    const file = config(
      undefined,
      { schema, migrations, otherNames },
      { '.config/app.toml': 'title = "a"\n' },
    );
    expect([file.io.read().name, file.io.path, file.read('.config/app.toml')]).toEqual([
      'a',
      file.path('.config/app.toml'),
      'version = 1\nname = "a"\n',
    ]);
    file.write('app.yaml', 'name: b\n');
    expect(file.io.read().name).toBe('b');
    expect(file.warnings).toMatchObject([
      { file: file.path('.config/app.toml'), message: expect.stringContaining('app.yaml') },
    ]);
  });

  test.each(['defaults', 'create'])(
    'app.yaml beside a missing app.yml gets a warning, with onMissing %s',
    (onMissing) => {
      const file = config(undefined, { schema, onMissing }, { 'app.yaml': 'name: a\n' });
      expect(file.io.read().name).toBe('app');
      expect(file.warnings).toMatchObject([{ file: file.path('app.yaml') }]);
    },
  );

  test("searchUp goes as far as a repository's root", () => {
    const { Config, path, write } = config(
      'name: outside\n',
      { schema, searchUp: true, otherNames },
      { 'repo/.git/HEAD': '', 'repo/a/b/x': '' },
    );
    const io = new Config(path('repo/a/b'));
    expect([io.read().name, io.path]).toEqual(['app', path('repo/a/b/app.yml')]);
    write('repo/app.yaml', 'name: root\n');
    expect(io.read().name).toBe('root');
  });

  test('searchUp stops at the home folder', () => {
    const { node, path } = project({
      'app.yml': '',
      'home/a/x.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
        console.log(new (defineConfig({ fileName: 'app.yml', schema: z.any(), searchUp: true }))().path);`,
    });
    expect(
      node('x.mjs', {
        cwd: path('home/a'),
        env: { HOME: path('home'), USERPROFILE: path('home') },
      }).stdout.trim(),
    ).toBe(path('home/a/app.yml'));
  });

  test.runIf(process.getuid?.() === 0).each(['a', 'a/b'])(
    "searchUp from %s skips another user's file",
    (start) => {
      const file = config(
        undefined,
        { schema, searchUp: true },
        { '.git': '', 'a/app.yml': 'name: theirs\n', 'a/b/x': '' },
      );
      chownSync(file.path('a/app.yml'), 1234, 1234);
      expect(new file.Config(file.path(start)).read().name).toBe('app');
      expect(file.warnings).toMatchObject([
        { file: file.path('a/app.yml'), message: expect.stringContaining('another user') },
      ]);
    },
  );
});
