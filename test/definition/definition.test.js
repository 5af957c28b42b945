import { ConfigIO, defineConfig, rename } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { project, scratch, thrown } from '../support/scratch.js';

const schema = z.object({ name: z.string().default('app'), port: z.int().default(80) });
const migrations = { '1_name': [rename('title', 'name')] };

describe('a wrong definition', () => {
  test("a member that is near an option's name gets one warning", () => {
    const warnings = [];
    class Config extends ConfigIO {
      fileName = 'app.yml';
      schema = schema;
      migration = migrations;
      envPrefx = 'APP';
      logger = console;
      afterread() {}
      onWarning = ({ message }) => warnings.push(message);
    }
    const io = new Config(scratch().dir);
    io.read();
    io.read();
    expect(warnings.map((message) => /Did you mean "(\w+)"/.exec(message)[1])).toEqual([
      'migrations',
      'envPrefix',
      'afterRead',
    ]);
  });

  test.each([
    { versionKey: true },
    { versionKey: 1 },
    { versionKey: '' },
    { scopes: ['a'] },
    { scopes: { main: 'a.yml' } },
    { otherNames: 'a.yml' },
    { invalidValues: 'ignore' },
    { detectVersion: 1 },
    { appName: '@acme/shop' },
  ])('%j is refused by name', (options) => {
    const Config = defineConfig({ fileName: 'app.yml', schema, ...options });
    expect(thrown(() => new Config().read())).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringContaining(Object.keys(options)[0]),
    });
  });

  test.runIf(process.platform === 'linux')('a relative XDG_CONFIG_HOME is ignored', () => {
    const { node, path } = project({
      'x.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
        console.log(new (defineConfig({ fileName: 'app.yml', schema: z.any(), appName: 'shop' }))().path);`,
    });
    expect(
      node('x.mjs', { env: { HOME: path('home'), XDG_CONFIG_HOME: 'here' } }).stdout.trim(),
    ).toBe(path('home/.config/shop/app.yml'));
  });
});
