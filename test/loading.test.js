import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, ROOT, scratch } from './support/scratch.js';

const TEXTS = {
  yaml: 'version: 1\nname: a\n',
  json: '{ "version": 1, "name": "a" }',
  toml: 'version = 1\nname = "a"\n',
};

/** The readers of JSON and TOML are in the core. */
const readerOf = (format) => (format === 'yaml' ? ['formats-yaml-read.cjs'] : []);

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

test.each(Object.keys(TEXTS))(
  'a clean %s file loads the core and its reader, and neither the walk nor a step',
  (format) => {
    expect(loadedBy(format, '{ name: z.string() }')).toEqual([
      'core.cjs',
      ...readerOf(format),
      'index.mjs',
    ]);
  },
);

test.each(Object.keys(TEXTS))(
  'a warning about a %s file loads no editor and no other format',
  (format) => {
    expect(loadedBy(format, '{}').filter((file) => file.startsWith('formats-'))).toEqual([
      // The YAML reader can tell where one key is.
      ...(format === 'yaml' ? [] : [`formats-${format}-locate.cjs`]),
      ...readerOf(format),
    ]);
  },
);

test('only the rarer forms of TOML load smol-toml', () => {
  const common = `${TEXTS.toml}# note\r\n[a . "b"]\nc.d = [\n  1_000, -0.5, # e\n  { f = 'g' },\n]\n[[h]]\ni = """\nj"""\n`;
  const shape = '{ name: z.string(), a: z.any(), h: z.any() }';
  expect(loadedBy('toml', shape, common)).toEqual(['core.cjs', 'index.mjs']);
  expect(loadedBy('toml', shape, `${common}k = 0xff\n`)).toEqual([
    'core.cjs',
    'formats-toml-read-closely.cjs',
    'index.mjs',
  ]);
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
      : ['dist/formats-toml-read-closely.cjs', `${TEXTS.toml}mask = 0xff\n`];
  if (damaged) write(file, damaged);
  else rmSync(path(file));
  const code = `const { ConfigError, editConfig, rename } = require('./dist/index.cjs');
    try { editConfig(${JSON.stringify(text)}, '${format}', [rename('name', 'title')]); }
    catch (error) { console.log(error instanceof ConfigError, error.message); }`;
  expect(node('-e', code).stdout).toMatch(/^false a part of dcfg could not be loaded/);
});

test('each bundled package has its licence in the build', () => {
  const names = readFileSync(join(ROOT, 'dist/LICENSES.md'), 'utf8').match(/(?<=^## )\S+/gm);
  expect(names).toEqual(expect.arrayContaining(['js-yaml', 'json5', 'smol-toml']));
});
