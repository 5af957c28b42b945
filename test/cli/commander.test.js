import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { app } from '../support/app.js';
import { project, ROOT, scratch } from '../support/scratch.js';

const PROGRAM = `import { Command } from 'commander'; import { configOptions } from 'dcfg/commander'; import Config from './dcfg.config.mjs';
  const io = new Config('.', { overrides: { server: { maxConns: 9 } } });
  configOptions(new Command('shop'), io).action(() => console.log(JSON.stringify(io.read()))).parse();`;

test('configOptions gives each setting a typed flag that wins over file and environment', () => {
  const { node } = app({ 'shop.mjs': PROGRAM });
  const run = (...args) =>
    JSON.parse(node('shop.mjs', ...args, { env: { APP_SERVER_PORT: '1' } }).stdout);
  expect(run()).toEqual({ name: 'shop', debug: true, hosts: [], server: { maxConns: 9, port: 1 } });
  expect(
    run(
      '--server-port',
      '90',
      '--no-debug',
      '--name',
      '007',
      '--hosts',
      'a,b',
      '--hosts',
      'c',
      '--wait',
      '1m',
    ),
  ).toEqual({
    name: '007',
    debug: false,
    hosts: ['a', 'b', 'c'],
    server: { maxConns: 9, port: 90 },
    wait: 60_000,
  });
  expect(node('shop.mjs', '--server-port', 'x').stderr).toContain(
    'Expected a whole number of at most 65535',
  );
  const { stdout } = node('shop.mjs', '--help');
  expect([
    /--name <text> +The \| name \(default: "app"\)/.test(stdout),
    stdout.includes('--key'),
  ]).toEqual([true, false]);
});

test("the example's own config command has the commands of dcfg", () => {
  const { node, dir, path, read } = scratch();
  copyFileSync(join(ROOT, 'migrations-example/configs/app.yml'), path('app.yml'));
  const beacon = (...args) =>
    node(join(ROOT, 'migrations-example/beacon.js'), ...args, {
      env: { BEACON_HOME: dir, EDITOR: 'true', VISUAL: '' },
    });
  for (const args of [
    ['migrate'],
    ['set', 'server.port', '1'],
    ['unset', 'logLevel'],
    ['sync'],
    ['check'],
    ['explain'],
    ['edit'],
    ['path'],
    ['restore', '--list'],
  ]) {
    expect(beacon('config', ...args), args[0]).toMatchObject({ status: 0 });
  }
  expect([beacon('config', 'get', 'server.port').stdout, read('app.yml')]).toEqual([
    '1\n',
    expect.stringContaining('port: 1  # 8080 is taken'),
  ]);
  expect([
    beacon('config', 'set', 'server.port', 'x').status,
    beacon('config', 'gte').status,
  ]).toEqual([1, 2]);
  expect(beacon('config', 'set', '--help').stdout).toContain('beacon config set server.port');
  expect(beacon('plan', '--server-port', '2').stdout).toContain('Shop status on 127.0.0.1:2');
});

test.each([
  ["config.command('status')", 'status'],
  ["config.command('completion [shell]')", 'completion'],
  ["config.command('state').alias('status')", 'status'],
  ["new Command('status')", 'status'],
])("the app's own %s takes the place of the built-in one", (make, name) => {
  const { node } = app({
    'shop.mjs': `import { Command } from 'commander'; import { configCommand } from 'dcfg/commander'; import Config from './dcfg.config.mjs';
      const config = configCommand(new Config('.'));
      const own = ${make}.action(() => console.log('mine'));
      if (!own.parent) config.addCommand(own);
      await new Command('shop').addCommand(config).parseAsync();`,
  });
  expect(node('shop.mjs', 'config', name)).toMatchObject({ stdout: 'mine\n', stderr: '' });
});

const withConfig = (more = '') =>
  `import { Command } from 'commander'; import { configCommand } from 'dcfg/commander'; import Config from './dcfg.config.mjs';
  await new Command('shop').addCommand(configCommand(new Config('.'))${more}).parseAsync();`;

test("the app's own --format is not taken for the file's", () => {
  const { node } = app({ 'shop.mjs': withConfig(".option('--format <how>', '', 'table')") });
  expect(node('shop.mjs', 'config', 'get', 'name')).toMatchObject({ stdout: 'shop\n', status: 0 });
});

test("an app's config command writes the default file", () => {
  const { node, read, path } = app({ 'shop.mjs': withConfig() });
  expect(node('shop.mjs', 'config', 'init').stderr).toContain('exists already');
  rmSync(path('app.yml'));
  const { stdout } = node('shop.mjs', 'config', 'init', '--stdout');
  expect(node('shop.mjs', 'config', 'init').stdout).toContain('Wrote');
  expect([read('app.yml'), stdout]).toEqual([stdout, expect.stringContaining('server:')]);
});

test('an old flag is refused if a function converts its value', () => {
  const { node } = project({
    'shop.mjs': `import { Command } from 'commander'; import { configOptions } from 'dcfg/commander';
      import { defineConfig, rename } from 'dcfg'; import { z } from 'zod';
      const io = new (defineConfig({ fileName: 'app.yml', schema: z.object({ waitMs: z.int(), name: z.string() }).partial(),
        migrations: { '1_a': [rename('title', 'name')], '2_b': [rename('wait', 'waitMs'), (d) => { d.waitMs *= 1000; }] } }))();
      configOptions(new Command('shop'), io).action(() => console.log(JSON.stringify(io.read()))).parse();`,
  });
  const told = expect.stringContaining('not converted');
  expect(node('shop.mjs', '--wait', '2')).toMatchObject({ status: 1, stdout: '', stderr: told });
  expect(node('shop.mjs', '--title', 'a')).toMatchObject({
    stdout: '{"name":"a"}\n',
    stderr: told,
  });
});
