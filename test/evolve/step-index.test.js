import { rmSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { app, NEW, OLD } from '../support/app.js';
import { project, scratch } from '../support/scratch.js';

/** Bundles a program that reads a file with a definition, and runs it away from the project. */
function readInBundle(folder, definition, text) {
  const away = scratch({ 'app.yml': text });
  folder.write('main.mjs', `import Config from './${definition}'; new Config('.').read();`);
  const outfile = away.path('main.cjs');
  buildSync({ entryPoints: [folder.path('main.mjs')], bundle: true, platform: 'node', outfile });
  expect(away.node(outfile)).toMatchObject({ status: 0 });
  return away.read('app.yml');
}

test('the starter of a TypeScript project is TypeScript, and its steps get into a bundle', () => {
  const folder = project({ 'package.json': '{"type": "module"}', 'tsconfig.json': '{}' });
  const { dcfg, read, write, list } = folder;
  dcfg('init');
  dcfg('generate');
  write('dcfg.config.ts', read('dcfg.config.ts').replace('name: z', 'label: z'));
  dcfg('generate', 'label');
  write('migrations/2_port.json', '[{ "op": "add", "path": "/server", "value": { "port": 1 } }]');
  dcfg('new', 'later');
  expect(list('migrations')).toEqual([
    '1_label.ts',
    '2_port.json',
    '3_later.ts',
    'README.md',
    '_snapshots',
    'index.ts',
  ]);
  expect(readInBundle(folder, 'dcfg.config.ts', 'name: shop # ours\n')).toBe(
    'version: 3\nlabel: shop # ours\nserver:\n  port: 1\n',
  );
});

test.each([
  ['{"type": "module"}', '{}', './migrations/index.js'],
  ['{}', '{}', './migrations/index'],
  ['{}', '{"compilerOptions": {"rewriteRelativeImportExtensions": true}}', './migrations/index.ts'],
])('with the package %s and the tsconfig %s, the index is %s', (manifest, tsconfig, name) => {
  const { dcfg, read } = project({ 'package.json': manifest, 'tsconfig.json': tsconfig });
  expect([dcfg('init').status, read('dcfg.config.ts')]).toEqual([
    0,
    expect.stringContaining(`import migrations from '${name}';`),
  ]);
});

test('verify fails on an index that lacks a step or has a deleted one, and generate mends it', () => {
  const { dcfg, write, read, path } = project();
  const stale = {
    status: 1,
    output: expect.arrayContaining([expect.stringMatching(/index.mjs does not match/)]),
  };
  dcfg('init');
  dcfg('generate');
  const empty = read('migrations/index.mjs');
  write('migrations/1_a.mjs', 'export default [];');
  expect([dcfg('verify'), read('migrations/index.mjs')]).toMatchObject([stale, empty]);
  expect(dcfg('generate').stdout).toContain('Recorded the schema of version 1');
  write('migrations/index.mjs', read('migrations/index.mjs').replaceAll("'", '"'));
  expect(dcfg('verify').status).toBe(0);
  for (const name of ['1_a.mjs', '_snapshots/1.json']) rmSync(path(`migrations/${name}`));
  expect(dcfg('verify')).toMatchObject(stale);
  expect([dcfg('generate').status, read('migrations/index.mjs')]).toEqual([0, empty]);
});

test('a folder gets an index only on request, and it is found through other modules', () => {
  const folder = app();
  const { dcfg, write, read, list } = folder;
  dcfg('generate');
  expect(list('m')).toEqual(['1_rename.mjs', '_snapshots']);
  dcfg('generate', '--index');
  const source = read('dcfg.config.mjs').replace(/migrationsDir: .*?\),/, 'migrations,');
  write('src/settings.mjs', `import migrations from '../m/index.mjs'; ${source}`);
  write('dcfg.config.mjs', "export { default } from './src/settings.mjs';");
  expect(dcfg('verify').status).toBe(0);
  expect(readInBundle(folder, 'dcfg.config.mjs', OLD)).toBe(NEW);
});

test("an index of the app's own is left alone, and so are a database's migrations", () => {
  const own = app({ 'm/index.mjs': '// mine\n' });
  expect([own.dcfg('new', 'x').status, own.dcfg('generate', '--index').status]).toEqual([0, 2]);
  expect(own.read('m/index.mjs')).toBe('// mine\n');
  const { dcfg, list } = project({ 'migrations/1_users.js': 'exports.up = (db) => db.create();' });
  dcfg('init');
  expect([dcfg('new', 'x').stdout, list('migrations')]).toEqual([
    'config-migrations/1_x.mjs\n',
    ['1_users.js'],
  ]);
});
