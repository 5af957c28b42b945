import { homedir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ConfigError, ConfigIO, defineConfig, rename } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { project, scratch, thrown } from './support/scratch.js';

const schema = z.object({ name: z.string().default('x') });

test('a subclass sets options as fields, getters and methods, and an instance overrides them', () => {
  class AppConfigIO extends ConfigIO {
    fileName = 'app.yml';
    schema = schema;
    suffix = '!';
    get migrations() {
      return { '1_a': [rename('title', 'name')] };
    }
    afterRead(config) {
      config.name += this.suffix;
    }
  }
  const { dir, list } = scratch({ 'app.yml': 'title: a\n', 'b.toml': 'title = "b"\n' });
  expect(new AppConfigIO(dir).read()).toEqual({ name: 'a!' });
  expect(new AppConfigIO(dir, { fileName: 'b.toml', backup: false }).read()).toEqual({
    name: 'b!',
  });
  expect(list()).toEqual(['app.yml', 'app.yml.v0.bak', 'b.toml']);
});

test("the folder is a path, a ~ path, a file URL or the platform's", () => {
  const Config = defineConfig({ fileName: 'app.yml', schema });
  const { dir, node } = project();
  expect(
    [dir, '~/x', pathToFileURL(dir), undefined].map((folder) => new Config(folder).path),
  ).toEqual(
    [dir, join(homedir(), 'x'), dir, process.cwd()].map((folder) => join(folder, 'app.yml')),
  );
  const code =
    "import { defineConfig } from 'dcfg'; console.log(new (defineConfig({ appName: 'my-app', fileName: 'app.yml' }))().path)";
  if (process.platform === 'linux')
    expect(node('--input-type=module', '-e', code, { env: { XDG_CONFIG_HOME: dir } }).stdout).toBe(
      `${dir}/my-app/app.yml\n`,
    );
});

test.each([
  { fileName: undefined },
  { fileName: 'app.ini' },
  { schema: {} },
  { onMissing: 'maybe' },
  { format: 'xml' },
  { migrations: { first: [] } },
  { lockTimeout: '1s' },
  { migration: {} },
])('%j is a broken definition', (options) => {
  const error = thrown(() =>
    new (defineConfig({ fileName: 'app.yml', schema, ...options }))('.').read(),
  );
  expect([error instanceof ConfigError, error.code]).toEqual([true, 'DEFINITION']);
});

test('an async call rejects, and does not throw', async () => {
  await expect(
    new (defineConfig({ fileName: 'app.ini', schema }))('.').readAsync(),
  ).rejects.toMatchObject({ code: 'DEFINITION' });
});

test('by default a warning is one line on stderr', () => {
  const code =
    "import { defineConfig } from 'dcfg'; import { z } from 'zod'; new (defineConfig({ fileName: 'app.yml', schema: z.object({}) }))().read()";
  const { node, path } = project({ 'app.yml': 'a: 1\n' });
  expect(node('--input-type=module', '-e', code).stderr).toBe(
    `${path('app.yml')}:1:1 warning: unknown key "a"\n`,
  );
});
