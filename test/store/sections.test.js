import { rename } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, dedent, project, thrown } from '../support/scratch.js';

const schema = z.object({
  port: z.number().default(80).describe('Where to listen'),
  db: z.object({ host: z.string() }).optional(),
});
const migrations = { '1_port': [rename('listen', 'port')] };

const manifest = (section) =>
  `{\n  "name": "x",\n  "version": "1.2.3",${section ? `\n  "myapp": ${section},` : ''}\n  "files": ["a"]\n}\n`;
const PROJECT = '# The project\n[project]\nversion = "1.2.3"\n';

function section(name, content, options) {
  const [file] = name.split('#');
  const files = content === undefined ? {} : { [file]: content };
  const made = config(undefined, { fileName: name, schema, migrations, ...options }, files);
  return { ...made, text: () => made.read(file) };
}

test.each([
  ['package.json#myapp', manifest('{ "listen": 1 }'), manifest('{ "version": 1, "port": 2 }')],
  [
    'pyproject.toml#tool.myapp',
    `${PROJECT}\n[tool.myapp]\nlisten = 1  # mine\n\n[tool.other]\nlisten = 1\n`,
    `${PROJECT}\n[tool.myapp]\nversion = 1\nport = 2  # mine\n\n[tool.other]\nlisten = 1\n`,
  ],
  [
    'all.yml#a.b',
    'version: 9\na:\n  b:\n    listen: 1  # mine\n  c: 1\n',
    'version: 9\na:\n  b:\n    version: 1\n    port: 2  # mine\n  c: 1\n',
  ],
])('%s is read, migrated and written, and the rest is not', (name, before, after) => {
  const { io, text, warnings } = section(name, before);
  expect(io.read()).toEqual({ port: 1 });
  io.set('port', 2);
  expect([text(), warnings]).toEqual([after, []]);
});

test('an issue has its line in the file, and its path in the section', () => {
  const { io } = section('package.json#myapp', manifest('{ "version": 1, "port": "x" }'));
  expect(io.check()).toMatchObject([{ file: io.path, line: 4, column: 36, path: 'port' }]);
  const list = section('package.json#myapp', manifest('[1]'));
  expect(thrown(() => list.io.read()).message).toMatch(/:4:12 the section myapp must be a mapping/);
});

test('two sections of one file can be two scopes', () => {
  const text = 'user:\n  listen: 1\nmain:\n  db: { host: [] }\n';
  const { io, write } = section('a.yml#main', text, { scopes: { user: 'a.yml#user' } });
  expect(io.check()).toMatchObject([{ line: 4, path: 'db.host' }]);
  write('a.yml', text.replace('[]', 'h'));
  expect(io.read()).toEqual({ port: 1, db: { host: 'h' } });
  expect(io.migrate().applied).toEqual([]);
});

describe('a file without the section', () => {
  test('counts as absent', () => {
    const { io, Config, dir, text } = section('package.json#myapp', manifest());
    expect([io.read(), text()]).toEqual([{ port: 80 }, manifest()]);
    expect(thrown(() => new Config(dir, { onMissing: 'error' }).read()).code).toBe('NOT_FOUND');
  });

  test.each([
    ['set', (io) => io.set('port', 80)],
    ['init', (io) => io.init()],
    ['sync', (io) => io.sync()],
    ['a read that creates', (io) => io.read(), { onMissing: 'create' }],
  ])('gains it by %s', (_, act, options) => {
    const { io, text } = section('package.json#myapp', manifest(), { ...options });
    act(io);
    expect(JSON.parse(text())).toEqual({
      ...JSON.parse(manifest()),
      myapp: { version: 1, port: 80 },
    });
    const missing = section('a.yml#x.y', undefined, { ...options });
    act(missing.io);
    expect(missing.text()).toMatch(/^x:\n {2}"?y"?:\n.* {4}version: 1\n.* {4}port: 80\n/s);
  });

  test('keeps a value that is in the way', () => {
    const { io, text } = section('a.yml#x.y', 'x: 5\n');
    for (const act of [() => io.set('port', 1), () => io.init()])
      expect(thrown(act).message).toMatch(/in the way/);
    expect(text()).toBe('x: 5\n');
  });
});

test("init --force replaces the section alone, and its commented-out tables are the section's", () => {
  const { io, text } = section('p.toml#tool.app', `[tool.app]\nold = 1\n\n${PROJECT}`);
  expect(thrown(() => io.init()).code).toBe('CONFLICT');
  io.init({ force: true });
  expect(text()).toMatch(
    /^\[tool\.app\]\n.*# Where to listen\nport = 80\n.*# \[tool\.app\.db\]\n/s,
  );
  expect(text().endsWith(PROJECT)).toBe(true);
  expect(text()).not.toContain('old');
});

test('sync writes commented-out keys into the section', () => {
  const { io, text } = section('p.toml#tool.app', `[tool.app]\nversion = 1\n\n${PROJECT}`);
  expect(io.sync({ commented: true }).added).toEqual(['port']);
  expect(text()).toMatch(
    /^\[tool\.app\]\nversion = 1\n+# Where to listen\n# port = 80\n\n# The project/,
  );
});

test('a shipped file starts a section, without hiding a lower file', () => {
  const { Config, dir, read } = config(
    undefined,
    { fileName: 'a.yml#app', schema, migrations },
    {
      'a.yml': 'other: 1\n',
      'base.yml': 'port: 1\n',
      'shipped.yml': '# The port\nport: 80\n# The database\ndb:\n  host: h\n',
    },
  );
  const io = new Config(dir, { templateFile: `${dir}/shipped.yml`, baseFiles: ['base.yml'] });
  io.init();
  expect(io.read()).toEqual({ port: 1, db: { host: 'h' } });
  expect(read('a.yml')).toMatch(
    /^other: 1\n+app:\n.* {2}# port: 80\n.* {2}# The database\n {2}db:\n/s,
  );
});

describe('the command line', () => {
  const DEFINITION = `import { defineConfig, rename } from 'dcfg'; import { z } from 'zod';
    export default defineConfig({ fileName: 'app.yml', schema: z.object({ port: z.number() }), migrations: { '1_port': [rename('listen', 'port')] } });`;
  const app = (files) => project({ 'dcfg.config.mjs': DEFINITION, ...files });

  test.each([
    ['package.json#myapp', manifest('{ "listen":  1 }')],
    ['p.toml#tool.app', `[tool.app]\n# Mine\nlisten = 1  # too\n\n${PROJECT}`],
  ])('restore puts back the text of %s, and keeps later changes to the rest', (name, before) => {
    const [file] = name.split('#');
    const { dcfg, read, write } = app({ [file]: before });
    expect(dcfg('migrate', name).stdout).toContain('migrated from version 0 to 1');
    write(file, read(file).replace('1.2.3', '2.0.0'));
    expect(dcfg('restore', '--file', name).status).toBe(0);
    expect(read(file)).toBe(before.replace('1.2.3', '2.0.0'));
  });

  test('edit installs a change to the section, and none to the rest', () => {
    const before = manifest('{ "version": 1, "port": 1 }');
    const { dcfg, read, dir } = app({
      'package.json': before,
      'swap.cjs': `const fs = require('fs'); const [, , a, b, file] = process.argv;
        fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(a, b));`,
    });
    const edit = (words) =>
      dcfg('edit', '--file', 'package.json#myapp', {
        env: { VISUAL: `node swap.cjs ${words}`, TMPDIR: dir },
      });
    expect(edit('1.2.3 2.0.0').stderr).toContain('only the section myapp may be changed');
    expect(edit(`'"port": 1' '"port": 2'`).status).toBe(0);
    expect(read('package.json')).toBe(before.replace('"port": 1', '"port": 2'));
  });

  test('convert takes a section out of a file, and puts one in', () => {
    const { dcfg, read } = app({
      'p.toml': `${PROJECT}\n[tool.app]\nversion = 1\n# Mine\nport = 1\n`,
      'package.json': manifest(),
    });
    dcfg('convert', 'p.toml#tool.app', 'app.yml');
    expect(read('app.yml')).toBe(dedent`
      version: 1
      # Mine
      port: 1
    `);
    dcfg('convert', 'app.yml', 'package.json#myapp');
    expect(JSON.parse(read('package.json'))).toEqual({
      ...JSON.parse(manifest()),
      myapp: { version: 1, port: 1 },
    });
  });

  test('a name with no extension is JSON5 if it starts with a brace, and else YAML', () => {
    const { dcfg, read } = project({ '.onerc': '{ a: 1, /* x */ }\n', '.tworc': 'a: 1\n' });
    for (const file of ['.onerc', '.tworc']) dcfg('set', 'a', '2', '--file', file);
    expect([read('.onerc'), read('.tworc')]).toEqual(['{ a: 2, /* x */ }\n', 'a: 2\n']);
  });
});
