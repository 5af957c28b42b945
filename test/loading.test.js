import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, ROOT, scratch } from './support/scratch.js';

const TEXTS = {
  yaml: 'version: 1\nname: a\n',
  json: '{ "version": 1, "name": "a" }',
  toml: 'version = 1\nname = "a"\n',
};

/** The files, zod's aside, that Node has compiled once a file has been read. */
function loadedBy(format, shape, text = TEXTS[format]) {
  const { node } = project({
    [`app.${format}`]: text,
    'm/1_step.js': 'export const migrate = () => {};',
    'read.mjs': `import { Session } from 'node:inspector'; import { defineConfig } from 'dcfg'; import { z } from 'zod';
      new (defineConfig({ fileName: 'app.${format}', schema: z.object(${shape}), migrationsDir: 'm' }))().read();
      const session = new Session(); const urls = [];
      session.connect(); session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url)); session.post('Debugger.enable');
      console.log(JSON.stringify(urls.filter((url) => url.startsWith('file:') && !/\\/zod\\/|read.mjs/.test(url))));`,
  });
  return JSON.parse(node('read.mjs').stdout)
    .map((url) => url.replace(/.*node_modules\/([^/]+).*|.*\//, '$1'))
    .sort();
}

const PARSERS = {
  yaml: ['formats-yaml-read.cjs'],
  json: [],
  toml: ['formats-toml-read.cjs', 'smol-toml'],
};

/** Those files, but for what several parts of dcfg share. */
const partsLoadedBy = (...given) =>
  loadedBy(...given).filter((file) => !file.startsWith('shared-'));

test.each(Object.keys(TEXTS))(
  'a clean %s file loads the core and its parser, and no step',
  (format) => {
    expect(partsLoadedBy(format, '{ name: z.string() }')).toEqual(
      ['core.cjs', 'index.mjs', ...PARSERS[format]].sort(),
    );
  },
);

test.each(Object.keys(TEXTS))('a warning about a %s file loads no editor', (format) => {
  const loaded = partsLoadedBy(format, '{}');
  expect(loaded).toContain('read-report.cjs');
  expect(loaded.filter((file) => /edit|operations/.test(file))).toEqual([]);
});

test('an uncaught error shows readable code and names', () => {
  const { node } = project({
    'app.yml': 'port: x',
    'read.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
      new (defineConfig({ fileName: 'app.yml', schema: z.object({ port: z.int() }) }))().read();`,
  });
  const { stderr } = node('read.mjs');
  expect(stderr).toMatch(/throw new .*ValidationError/);
  expect(stderr).toMatch(/at confirmValid /);
});

test('import and require give the same names and the same classes', () => {
  const { node } = project({
    'both.cjs': `(async () => {
      for (const entry of ['dcfg', 'dcfg/junk', 'dcfg/commander']) {
        const [required, imported] = [require(entry), await import(entry)];
        require('node:assert').deepStrictEqual({ ...required }, { ...imported });
      }
      require('node:assert').deepStrictEqual(Object.keys(require('dcfg/fields')), Object.keys(await import('dcfg/fields')));
      console.log(require('dcfg').ConfigError.name, require('dcfg').ConfigIO.name);
    })();`,
  });
  expect(node('both.cjs')).toMatchObject({ stdout: 'ConfigError ConfigIO\n', stderr: '' });
});

test.each([
  ['yaml', 'is missing', undefined],
  ['yaml', 'is cut short', 'function ('],
  ['yaml', 'throws', 'throw new TypeError("broken")'],
  ['toml', 'is cut short', 'function ('],
])('a valid file is not blamed when the %s reader %s', (format, _, damaged) => {
  const { path, write, node } = scratch();
  cpSync(join(ROOT, 'dist'), path('dist'), {
    recursive: true,
    filter: (from) => !from.endsWith('types'),
  });
  const [file, text] =
    format === 'yaml'
      ? ['dist/formats-yaml-read.cjs', TEXTS.yaml]
      : ['dist/formats-toml-read.cjs', TEXTS.toml];
  if (damaged) write(file, damaged);
  else rmSync(path(file));
  const code = `const { ConfigError, editConfig, rename } = require('./dist/index.cjs');
    try { editConfig(${JSON.stringify(text)}, '${format}', [rename('name', 'title')]); }
    catch (error) { console.log(error instanceof ConfigError, error.message); }`;
  expect(node('-e', code).stdout).toMatch(/^false a part of dcfg could not be loaded/);
});

test('each bundled package has its licence in the build', () => {
  const names = readFileSync(join(ROOT, 'dist/LICENSES.md'), 'utf8').match(/(?<=^## )\S+/gm);
  expect(names).toEqual(expect.arrayContaining(['js-yaml', 'env-paths']));
});
