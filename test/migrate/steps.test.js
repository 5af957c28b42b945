import { pathToFileURL } from 'node:url';
import {
  editConfig,
  MigrationError,
  move,
  parseConfig,
  remove,
  rename,
  setDefault,
  transform,
  VersionError,
} from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, project, thrown } from '../support/scratch.js';

const schema = z.looseObject({});
const log = (name) => (data) => {
  data.log = [...(data.log ?? []), name];
};
const apply = (data, change, onWarning) =>
  parseConfig(editConfig(JSON.stringify(data), 'json', change, { onWarning }), 'json');

describe('order and versions', () => {
  const migrations = { '10_c': log('c'), '001_a': log('a'), '2_b': log('b') };

  test.each([
    ['x: 0', 'abc'],
    ['version: 1', 'bc'],
    ['version: "2"', 'c'],
    ['version: 2.0', 'c'],
    ['version: 5', 'c'],
  ])('%j runs %s', (text, ran) => {
    const file = config(text, { schema, migrations });
    expect(file.io.read().log.join('')).toBe(ran);
    expect(parseConfig(file.text(), 'yaml').version).toBe(10);
  });

  test.each([
    ['11', 'VERSION_AHEAD'],
    ['1.2.3', 'VERSION_INVALID'],
    ['-1', 'VERSION_INVALID'],
    ['true', 'VERSION_INVALID'],
    ['1.5', 'VERSION_INVALID'],
    ['', 'VERSION_INVALID'],
  ])('version %j is %s, for reading and writing', (version, code) => {
    const { io, text } = config(`a: 1\nversion: ${version}\n`, { schema, migrations });
    for (const action of [() => io.read(), () => io.write({}), () => io.migrate()])
      expect(thrown(action)).toMatchObject({ code, line: 2, constructor: VersionError });
    expect(text()).toBe(`a: 1\nversion: ${version}\n`);
  });

  test('the version is in the value only if the schema declares it', () => {
    expect(config('version: 10\n', { schema, migrations }).io.read()).toEqual({});
    expect(
      config(undefined, { schema: z.object({ version: z.int() }), migrations }).io.read(),
    ).toEqual({ version: 10 });
  });

  test('with no migrations nothing is stamped, and a declared version is data', () => {
    const { io, text } = config('version: 1.2.3\n', { schema: z.object({ version: z.string() }) });
    io.write({ version: '2.0.0' });
    expect(text()).toBe('version: 2.0.0\n');
  });

  test('an empty or comment-only file reads as defaults and is left alone', () => {
    for (const [content, warned] of [
      ['', 1],
      ['# nothing\n', 0],
    ]) {
      const { io, text, warnings } = config(content, {
        schema: z.object({ a: z.int().default(1) }),
        migrations,
      });
      expect([io.read(), text(), warnings.length]).toEqual([{ a: 1 }, content, warned]);
    }
  });

  test('the version key keeps its place and comment when a step drops it', () => {
    const { io, text } = config('a: 1\nversion: 1 # mine\n', {
      schema,
      migrations: { '2_x': ({ a }) => ({ a }) },
    });
    io.read();
    expect(text()).toBe('a: 1\nversion: 2 # mine\n');
  });

  test('a new version key never parts the opening comment from the first key', () => {
    const after = (text) => config(text, { schema, migrations: { '1_x': [] } }).io.migrate().after;
    expect(['# c\na: 1\n', '# c\n\na: 1\n', '$schema: x\na: 1\n'].map(after)).toEqual([
      '# c\na: 1\n\nversion: 1\n',
      '# c\n\nversion: 1\na: 1\n',
      '$schema: x\nversion: 1\na: 1\n',
    ]);
  });

  test('a lower target is not validated, and a dry run writes nothing', () => {
    const { io, text, list } = config('a: 1\n', { schema: z.object({ z: z.int() }), migrations });
    expect(io.migrate({ to: 2, dryRun: true })).toMatchObject({
      from: 0,
      to: 2,
      applied: ['001_a', '2_b'],
      before: 'a: 1\n',
      backup: undefined,
    });
    expect([text(), list()]).toEqual(['a: 1\n', ['app.yml']]);
    expect(thrown(() => io.migrate({ to: 11 })).code).toBe('DEFINITION');
  });
});

describe('failures leave the file as it was', () => {
  const cause = new Error('boom');
  test.each([
    [
      'a step that throws',
      () => {
        throw cause;
      },
      {
        code: 'MIGRATION',
        migration: '2_b',
        lastSuccessfulMigration: '1_a',
        cause,
        constructor: MigrationError,
      },
    ],
    ['a step that returns no mapping', () => 42, { code: 'MIGRATION' }],
    [
      'an async step in a sync call',
      async () => {},
      { code: 'MIGRATION', message: expect.stringContaining('readAsync') },
    ],
    [
      'a patch that does not apply',
      [{ op: 'remove', path: '/nope' }],
      { code: 'MIGRATION', message: expect.stringContaining('/nope') },
    ],
    [
      'a result that fails the schema',
      (data) => {
        data.b = 'x';
      },
      { code: 'VALIDATION', issues: [{ path: 'b', line: 2 }] },
    ],
    ['a step that is none', 5, { code: 'DEFINITION' }],
  ])('%s', (_, step, error) => {
    const { io, text, list, path } = config('# c\na: 1\n', {
      schema: z.object({ b: z.int() }),
      migrations: { '1_a': [rename('a', 'b')], '2_b': step },
    });
    expect(thrown(() => io.read())).toMatchObject({
      ...error,
      ...(error.code !== 'DEFINITION' && { file: path('app.yml') }),
    });
    expect([text(), list()]).toEqual(['# c\na: 1\n', ['app.yml']]);
  });

  test('async steps run in the async calls', async () => {
    const migrations = {
      '1_a': async (data) => ({ b: await data.a }),
      '2_b': [transform('b', async (n) => n + 1)],
    };
    expect(await config('a: 1\n', { schema, migrations }).io.readAsync()).toEqual({ b: 2 });
  });
});

describe('helpers', () => {
  test.each([
    [rename('l.*.a', 'b'), { l: [{ a: 1 }, {}, 5] }, { l: [{ b: 1 }, {}, 5] }],
    [rename('m["x.y"]', 'z'), { m: { 'x.y': 1 } }, { m: { z: 1 } }],
    [
      move('m.*.a', 'n.*.deep.a'),
      { m: { k: { a: 1 } } },
      { m: { k: {} }, n: { k: { deep: { a: 1 } } } },
    ],
    [move('x', 'x.on'), { x: true }, { x: { on: true } }],
    [move('x.on', 'x'), { x: { on: true } }, { x: true }],
    [move('a', ['s', 'a']), { a: 1, s: null }, { s: { a: 1 } }],
    [remove('l.*'), { l: [1, 2, 3] }, { l: [] }],
    [
      setDefault('l.*.t.on', false),
      { l: [{}, { t: { on: null } }] },
      { l: [{ t: { on: false } }, { t: { on: null } }] },
    ],
    [transform('m.*', (n) => n * 2), { m: { a: 1, b: 2 } }, { m: { a: 2, b: 4 } }],
    [transform('l', (list) => void list.push(2)), { l: [1] }, { l: [1, 2] }],
  ])('%j', (helper, before, after) => {
    expect(apply(before, [helper])).toEqual(after);
  });

  test('they do nothing when the source is absent', () => {
    expect(
      editConfig('a: 1\n', 'yaml', [
        rename('x', 'y'),
        move('a.b', 'c.d'),
        remove('x.*'),
        transform('toString', String),
        setDefault('l.*.a', 1),
      ]),
    ).toBe('a: 1\n');
  });

  test('a destination that is set wins, and a warning names both keys', () => {
    const { io, warnings } = config('title: old\nname: new\n', {
      schema,
      migrations: { '1_a': [rename('title', 'name')] },
    });
    expect(io.read()).toEqual({ name: 'new' });
    expect(warnings).toMatchObject([
      { path: 'title', message: expect.stringMatching(/"title".*"name"/) },
    ]);
  });
});

describe('JSON Patch', () => {
  test('all six operations follow the RFC', () => {
    const patch = [
      { op: 'test', path: '/a~1b', value: { c: [1] } },
      { op: 'add', path: '/a~1b/c/-', value: 3 },
      { op: 'add', path: '/a~1b/c/1', value: 2 },
      { op: 'copy', from: '/a~1b/c', path: '/~0' },
      { op: 'move', from: '/~0/0', path: '/~0/2' },
      { op: 'replace', path: '/~0/0', value: null },
      { op: 'remove', path: '/a~1b' },
    ];
    expect(apply({ 'a/b': { c: [1] } }, patch)).toEqual({ '~': [null, 3, 1] });
    expect(apply({ a: 1 }, [{ op: 'replace', path: '', value: { b: 2 } }])).toEqual({ b: 2 });
  });

  test.each([
    { op: 'remove', path: '/toString' },
    { op: 'replace', path: '/x', value: 1 },
    { op: 'add', path: '/x/y', value: 1 },
    { op: 'add', path: '/l/5', value: 1 },
    { op: 'add', path: '/l/01', value: 1 },
    { op: 'add', path: '/x' },
    { op: 'move', from: '/l', path: '/l/0' },
    { op: 'test', path: '/l', value: ['1'] },
    { op: 'spam', path: '/l', value: 1 },
    { op: 'remove', path: 'l' },
  ])('%j is an error', (operation) => {
    expect(thrown(() => apply({ l: [1] }, [operation])).message).toContain('JSON Patch');
  });
});

describe('a folder of steps', () => {
  const body = (name) => `(data) => { data.log = [...(data.log ?? []), '${name}'] }`;

  test.each(['module', 'commonjs'])('loads each kind of file in a %s project', (type) => {
    const { node } = project({
      'package.json': JSON.stringify({ type }),
      'app.yml': 'a: 1\n',
      'm/1_js.js': `export const migrate = ${body('js')}`,
      'm/2_mjs.mjs': `export default ${body('mjs')}`,
      'm/3_cjs.cjs': `exports.migrate = ${body('cjs')}`,
      'm/4_ts.ts': `import { name } from './_shared.js'; enum E { A }; export const migrate = (data: any): void => { data.log.push(name + E.A) }`,
      'm/5_mts.mts':
        "import { rename, type Step } from 'dcfg'; export const patch: Step = [rename('a', 'b')]",
      'm/6_cts.cts':
        'const n: number = 1; module.exports = { migrate: (data: any) => { data.b += n } }',
      'm/7_patch.json': '\ufeff[{"op": "add", "path": "/log/-", "value": "json"}]',
      'm/_shared.ts': "export const name: string = 'ts'",
      ...Object.fromEntries(
        ['4_ts.d.ts', '1_js.js.map', '1_js.test.js', 'README.md', 'index.js', '1_js.js~'].map(
          (name) => [`m/${name}`, 'throw 1'],
        ),
      ),
      'read.mjs': `import { defineConfig } from 'dcfg'; import { z } from 'zod';
        const C = defineConfig({ fileName: 'app.yml', schema: z.any(), migrationsDir: new URL('./m', import.meta.url), migrations: { '8_inline': ${body('inline')} }, writeBack: false });
        console.log(JSON.stringify([new C('.').read(), await new C('.').readAsync()]));`,
    });
    const { stdout, stderr } = node('read.mjs');
    expect(stdout, stderr).toBe(
      `${JSON.stringify(Array(2).fill({ b: 2, log: ['js', 'mjs', 'cjs', 'ts0', 'json', 'inline'] }))}\n`,
    );
  });

  test('only pending steps are loaded', () => {
    const { Config, dir, path } = config(
      'version: 1\n',
      { schema },
      { 'm/1_old.js': 'throw 1', 'm/2_new.json': '[]' },
    );
    expect(new Config(dir, { migrationsDir: pathToFileURL(path('m')) }).migrate().applied).toEqual([
      '2_new',
    ]);
  });

  test.each([
    [{ 'm/3-name.js': '' }, /3-name\.js/],
    [{ 'm/0_zero.js': '' }, /0_zero/],
    [{ 'm/2_a.js': '', 'm/02_b.json': '' }, /02_b\.json and .*2_a\.js/],
    [{ 'm/1_file.js': '' }, /1_inline and .*1_file\.js/],
    [{ 'm/2_none.mjs': 'export const other = 1' }, /must export "migrate"/],
    [{}, /does not exist/],
  ])('%j is a broken definition', (files, message) => {
    const { Config, dir, path } = config(
      'a: 1\n',
      { schema, migrations: { '1_inline': [] } },
      files,
    );
    expect(thrown(() => new Config(dir, { migrationsDir: path('m') }).read())).toMatchObject({
      code: 'DEFINITION',
      message: expect.stringMatching(message),
    });
  });
});

describe('down', () => {
  const before = '# Header\n\n# The title\ntitle: x\nport: 80 # http\nwait: 2\n';
  const migrations = {
    '1_rename': [rename('title', 'name'), move('port', 'server.http.port')],
    '2_scale': {
      up: (data) => {
        data.wait *= 1000;
      },
      down: (data) => {
        data.wait /= 1000;
      },
    },
  };

  test('up and then down gives the same bytes', () => {
    const { io, text, list } = config(before, { schema, migrations });
    io.migrate();
    expect(io.migrate({ to: 0 })).toMatchObject({
      from: 2,
      to: 0,
      applied: ['2_scale', '1_rename'],
    });
    expect([text(), list()]).toEqual([before, ['app.yml', 'app.yml.v0.bak', 'app.yml.v2.bak']]);
  });

  test('a step with no way down stops all, and the error points to the backups', () => {
    const { io, text } = config(before, {
      schema,
      migrations: { ...migrations, '3_drop': [remove('wait')], '4_fine': [rename('name', 'n')] },
    });
    const { after } = io.migrate();
    expect(thrown(() => io.migrate({ to: 1 }))).toMatchObject({
      code: 'MIGRATION',
      migration: '3_drop',
      message: expect.stringContaining('app.yml.v0.bak'),
    });
    expect(text()).toBe(after);
    expect(io.migrate({ to: 3 }).to).toBe(3);
  });
});
