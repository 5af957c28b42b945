// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import fs from 'node:fs';
import { move, rename, replaceComment, transform } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { filesIn } from '../support/files-in.js';
import { config, dedent, project, thrown } from '../support/scratch.js';

const bot = z.object({
  name: z.string().describe('What it is called'),
  wait: z.number().optional(),
  token: field.secret().optional(),
});
const schema = z.object({ name: z.string().optional(), bots: z.record(z.string(), bot) });
const includeKey = '$include';
const APP = 'name: shop\nbots: { $include: bots.yml }\n';
const OLD_BOTS = '# The support bot\nhelper: { label: Ada }  # shown to customers\n';
const BOTS = OLD_BOTS.replace('label', 'name');
const renaming = { '1_name': [rename('bots.*.label', 'name')] };

function shop(bots = BOTS, options = {}, others = {}) {
  return config(APP, { schema, includeKey, ...options }, { 'bots.yml': bots, ...others });
}

function loose(content, others, options) {
  return config(content, { schema: z.looseObject({}), includeKey, ...options }, others);
}

/** The files that a kill at each call to the file system would leave, without the locks, whose holder is then dead. */
function statesDuring(dir, action) {
  const states = new Map();
  let isLooking = false;
  const spies = Object.keys(fs)
    .filter((name) => name.endsWith('Sync') && name !== 'realpathSync')
    .filter((name) => typeof fs[name] === 'function')
    .map((name) => {
      const real = fs[name];
      return vi.spyOn(fs, name).mockImplementation((...args) => {
        if (!isLooking) {
          isLooking = true;
          const state = filesIn(dir);
          states.set(JSON.stringify(state), state);
          isLooking = false;
        }
        return real(...args);
      });
    });
  action();
  for (const spy of spies) spy.mockRestore();
  return [...states.values()].map((state) =>
    Object.fromEntries(Object.entries(state).filter(([name]) => !name.includes('dcfg-lock'))),
  );
}

describe('reading', () => {
  test('a directive alone stands for any content, from the folder of its own file', () => {
    const { io } = loose('a: { $include: sub/a.json }\nlist: [1, { $include: n.yml }]\n', {
      'sub/a.json': '{ "b": { "$include": "b.toml" }, "c": { "$include": "c.yml#x.y" } }',
      'sub/b.toml': 'on = true\n',
      'sub/c.yml': 'x: { y: [1] }\n',
      'n.yml': '2\n',
    });
    expect(io.read()).toEqual({ a: { b: { on: true }, c: [1] }, list: [1, 2] });
  });

  test('several files, and the keys beside them, merge as layers do', () => {
    const list = z.array(z.number());
    const db = z.discriminatedUnion('type', [
      z.object({ type: z.literal('pg'), port: z.number().default(5432) }),
      z.object({ type: z.literal('mysql'), port: z.number().default(3306) }),
    ]);
    const merged = z.object({
      logLevel: z.string(),
      blank: z.number(),
      plain: list,
      more: list.meta({ merge: 'append' }),
      once: list.meta({ merge: 'union' }),
      whole: z.record(z.string(), z.number()).meta({ merge: 'replace' }),
      db,
    });
    const { io } = config(
      '$include: conf.d/*.yml\nlog_level: top\nblank:\n',
      { schema: merged, includeKey },
      {
        'conf.d/1.yml':
          'logLevel: low\nblank: 1\nplain: [1]\nmore: [1]\nonce: [1, 2]\nwhole: { a: 1 }\ndb: { type: pg, port: 1 }\n',
        'conf.d/2.yml':
          'plain: [2]\nmore: [1]\nonce: [2, 3]\nwhole: { b: 2 }\ndb: { type: mysql }\n',
        'conf.d/3.yml': '# Nothing yet\n',
      },
    );
    expect(io.read()).toEqual({
      logLevel: 'top',
      blank: 1,
      plain: [2],
      more: [1, 1],
      once: [1, 2, 3],
      whole: { b: 2 },
      db: { type: 'mysql', port: 3306 },
    });
  });

  test('the tag !include does the same, and tags, references and spellings hold in an included file', () => {
    const { io, read, text } = config(
      'bots: !include bots.yml\n',
      {
        schema,
        includeKey: '!include',
        expandEnv: true,
        env: { WAIT: '3' },
        tags: { upper: (text) => text.toUpperCase() },
      },
      { 'bots.yml': 'a: { name: !upper ada, wait: "${WAIT}" }\nb: { name: 1.10 }\n' },
    );
    expect(io.read().bots).toEqual({ a: { name: 'ADA', wait: 3 }, b: { name: '1.10' } });
    io.set('bots.b.wait', 4);
    expect(text()).toBe('bots: !include bots.yml\n');
    expect(read('bots.yml')).toBe(
      'a: { name: !upper ada, wait: "${WAIT}" }\nb: { name: 1.10, wait: 4 }\n',
    );
  });

  test('issues and explain name the file that has the value, and its frame hides secrets', () => {
    const bad = shop(
      'a: { name: x, token: hunter2hunter2 }\nhelper: { wait: xy, nme: 1, name: a }\nb: {}\n',
    );
    const issues = bad.io.check();
    expect(issues.map(({ file, line, column, path }) => [file, line, column, path])).toEqual([
      [bad.path('bots.yml'), 2, 17, 'bots.helper.wait'],
      [bad.path('bots.yml'), 2, 21, 'bots.helper.nme'],
      [bad.path('bots.yml'), 3, 1, 'bots.b.name'],
    ]);
    expect(issues[0].frame).toContain('1 | a: { name: x, token: *** }\n  2 | helper: { wait: xy');
    const { io, path } = shop();
    expect(io.explain().map(({ file, line }) => [file, line])).toEqual([
      [path('app.yml'), 1],
      [path('bots.yml'), 2],
    ]);
  });

  test('a secret that another file overrides is hidden too', () => {
    const { io } = config(
      '$include: low.toml\ndb: { keys: [] }\n',
      {
        schema: z.object({ db: z.object({ keys: z.array(field.secret()), port: z.number() }) }),
        includeKey,
      },
      { 'low.toml': '[db]\nkeys = ["hunter2hunter2"]\nport = "x"\n' },
    );
    expect(io.check()[0].frame).toMatch(/keys = \[\*\*\*.*\n.*port = "x"/);
  });

  test.each([
    [
      'a missing file',
      { 'a.yml': 'x: 1\ny: { $include: b.yml }\n' },
      'NOT_FOUND',
      /a\.yml:2:16 .*app\.yml -> a\.yml -> b\.yml/,
    ],
    [
      'a cycle',
      { 'a.yml': 'y: { $include: app.yml }\n' },
      'VALIDATION',
      /a\.yml:1:16 .*cycle \(app\.yml -> a\.yml -> app\.yml/,
    ],
    ['a broken file', { 'a.yml': 'x: 1\ny: [\n' }, 'PARSE', /a\.yml:\d/],
    [
      'a version',
      { 'a.yml': 'x: 1\nversion: 1\n' },
      'VERSION_INVALID',
      /a\.yml:2:1 an included file has no version/,
    ],
    ['a list at the top', { 'a.yml': '- 1\n' }, 'PARSE', /app\.yml:1:11 .*a\.yml has no mapping/],
    ['no name', { 'a.yml': '$include: 5\n' }, 'VALIDATION', /a\.yml:1:11 .*name of a file/],
  ])('%s is a located error', (_, files, code, message) => {
    const error = thrown(() =>
      loose('$include: a.yml\n', files, { migrations: renaming }).io.read(),
    );
    expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  });

  test.each([
    ['a chain of 1,000', 1000, (next) => `$include: ${next}\n`, /100\.yml|99\.yml/],
    [
      'files that each include the next twice',
      40,
      (next) => `$include: [${next}, ${next}]\n`,
      /\d\.yml:1/,
    ],
  ])('%s passes a limit', (_, amount, text, place) => {
    const files = Array.from({ length: amount }, (_, i) => [`${i}.yml`, text(`${i + 1}.yml`)]);
    const { io } = loose('$include: 0.yml\n', {
      ...Object.fromEntries(files),
      [`${amount}.yml`]: 'a: 1\n',
    });
    expect(thrown(() => io.read())).toMatchObject({
      code: 'LIMIT',
      line: 1,
      message: expect.stringMatching(place),
    });
  });

  test.each([{ size: 70 }, { values: 9 }, { depth: 4 }])(
    'the limit %j counts all files',
    (limits) => {
      const files = { 'a.yml': 'c: { d: { e: [1, 2, 3, 4] } } # and a remark\n' };
      const { io } = loose('a: { b: { $include: a.yml } }\n', files, { limits });
      expect(thrown(() => io.read())).toMatchObject({ code: 'LIMIT', file: io.path, line: 1 });
    },
  );

  test.each(['../outside.yml', 'link.yml', 'up/outside.yml', '../*.yml'])(
    'an untrusted file cannot include %s',
    (name) => {
      const { Config, path } = loose(undefined, {
        'repo/.git/HEAD': '',
        'repo/app.yml': `a: { $include: "${name}" }\n`,
        'outside.yml': 'b: 1\n',
      });
      fs.symlinkSync('../outside.yml', path('repo/link.yml'));
      fs.symlinkSync('..', path('repo/up'));
      expect(new Config(path('repo')).read()).toEqual({ a: { b: 1 } });
      const io = new Config(path('repo'), { scopes: { main: { trusted: false } } });
      expect(thrown(() => io.read()).message).toMatch(/app\.yml:1:\d+ .*leads out of/);
    },
  );
});

describe('writing', () => {
  test.each([
    ['set', (io) => io.set('bots.helper.name', 'Bo'), BOTS.replace('Ada', 'Bo')],
    ['a new key', (io) => io.set('bots.b.name', 'Bo'), `${BOTS}b: { name: Bo }\n`],
    [
      'update',
      (io) => io.update(({ bots }) => void Object.assign(bots.helper, { wait: 1 })),
      BOTS.replace('Ada', 'Ada, wait: 1'),
    ],
    ['unset', (io) => io.unset('bots.helper'), '{}\n'],
  ])('%s changes only the file that has the mapping', (_, change, expected) => {
    const { io, dir } = shop();
    change(io);
    expect(filesIn(dir)).toEqual({ 'app.yml': APP, 'bots.yml': expected });
  });

  test('a key of a mapping that several files give goes beside the directive', () => {
    const files = { 'a.yml': 'x: 1\ndeep: { p: 1 }\n', 'b.yml': 'y: 1\ndeep: { q: 1 }\n' };
    const { io, dir } = loose('db:\n  $include: [a.yml, b.yml]\n', files);
    io.update(({ db }) => {
      Object.assign(db, { y: 2, z: 3 });
      db.deep.r = 4;
    });
    expect(filesIn(dir)).toEqual({
      'app.yml': 'db:\n  $include: [a.yml, b.yml]\n  deep:\n    r: 4\n  z: 3\n',
      'a.yml': files['a.yml'],
      'b.yml': 'y: 2\ndeep: { q: 1 }\n',
    });
  });

  test('a key that is unset goes from each file, so that none shows through', () => {
    const { io, read, text } = loose('$include: a.yml\nx: 2\n', { 'a.yml': 'x: 1\ny: 1\n' });
    io.unset('x');
    expect([text(), read('a.yml'), io.read()]).toEqual(['$include: a.yml\n', 'y: 1\n', { y: 1 }]);
  });

  test('a glob that matches nothing is an empty mapping, which takes keys', () => {
    const { io, text } = config('bots:\n  $include: bots/*.yml\n', { schema, includeKey });
    expect(io.read()).toEqual({ bots: {} });
    io.set('bots.a.name', 'A');
    expect(text()).toBe('bots:\n  $include: bots/*.yml\n  a:\n    name: A\n');
  });

  test('sync adds and prunes in the included file, also as comments', () => {
    const db = z.object({ host: z.string().default('h'), port: z.number().default(1) });
    const make = () =>
      config(
        'db: { $include: db.toml }\n',
        { schema: z.object({ db }), includeKey },
        { 'db.toml': 'host = "a"\nold = 1\n' },
      );
    const plain = make();
    const { included } = plain.io.sync();
    expect(included).toMatchObject([
      { file: plain.path('db.toml'), backup: plain.path('db.toml.v0.bak') },
    ]);
    expect([plain.text(), plain.read('db.toml')]).toEqual([
      'db: { $include: db.toml }\n',
      'host = "a"\nport = 1\n',
    ]);
    const commented = make();
    expect(commented.io.sync({ commented: true, prune: false }).added).toEqual(['db.port']);
    expect(commented.read('db.toml')).toMatch(/^host = "a"\nold = 1\n+# port = 1\n$/);
  });

  test.each([
    [
      'is included twice',
      'a: { $include: x.yml }\nb: { $include: ./x.yml }\n',
      /included more than once/,
    ],
    ['lies outside the folder', 'a: { $include: ../y.yml }\n', /lies outside/],
    ['is read-only', 'a: { $include: fixed.yml }\n', /read-only/],
  ])('a write to a file that %s is refused', (_, text, message) => {
    const { Config, path, dir } = loose(undefined, {
      'in/app.yml': text,
      'in/x.yml': 'n: 1\n',
      'in/fixed.yml': 'n: 1\n',
      'y.yml': 'n: 1\n',
    });
    fs.chmodSync(path('in/fixed.yml'), 0o444);
    const [io, before] = [new Config(path('in')), filesIn(dir)];
    expect(thrown(() => io.set('a.n', 2)).message).toMatch(message);
    expect(filesIn(dir)).toEqual(before);
    io.set('own', 1);
    expect(io.read()).toMatchObject({ a: { n: 1 }, own: 1 });
  });

  test('a write to two files that fails at the second changes neither', () => {
    const { io, dir } = shop();
    const { renameSync } = fs;
    const spy = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (to === io.path) throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' });
      renameSync(from, to);
    });
    expect(thrown(() => io.write({ name: 'new', bots: { helper: { name: 'Bo' } } })).code).toBe(
      'IO',
    );
    spy.mockRestore();
    expect(filesIn(dir)).toEqual({ 'app.yml': APP, 'bots.yml': BOTS });
  });
});

describe('migrating', () => {
  test('each key is changed in its file, and a second config finds that done', () => {
    const { io, Config, dir, path } = shop(
      OLD_BOTS,
      { migrations: renaming },
      { 'other.yml': APP },
    );
    const settings = io.read();
    expect(filesIn(dir)).toEqual({
      'app.yml': `version: 1\n${APP}`,
      'app.yml.v0.bak': APP,
      'bots.yml': BOTS,
      'bots.yml.v0.bak': OLD_BOTS,
      'other.yml': APP,
    });
    const { ino } = fs.statSync(path('bots.yml'));
    expect(new Config(dir, { fileName: 'other.yml' }).read()).toEqual(settings);
    expect(fs.statSync(path('bots.yml')).ino).toBe(ino);
  });

  test('a section that moves whole keeps its directive', () => {
    const migrations = { '1_move': [move('robots', 'bots')] };
    const { io, text, list } = config(
      'robots: { $include: bots.yml }  # all\n',
      { schema, includeKey, migrations },
      { 'bots.yml': BOTS },
    );
    io.read();
    expect(text()).toBe('version: 1\nbots: { $include: bots.yml }  # all\n');
    expect(list()).toEqual(['app.yml', 'app.yml.v0.bak', 'bots.yml']);
  });

  test('the version goes into a file that has only a directive', () => {
    const { io, text, read } = config(
      '$include: all.yml\n',
      { schema, includeKey, migrations: renaming },
      { 'all.yml': 'bots: { a: { label: A } }\n' },
    );
    io.set('name', 'shop');
    expect(text()).toBe('version: 1\n$include: all.yml\n');
    expect(read('all.yml')).toMatch(/^(?=.*bots: \{ a: \{ name: A \} \})(?=.*name: shop)/s);
  });

  test('an empty file that is included at the top stays as it is', () => {
    const { io, text, read } = loose(
      '$include: a.yml\n',
      { 'a.yml': '# Later\n' },
      { migrations: renaming },
    );
    expect([io.read(), text(), read('a.yml')]).toEqual([
      {},
      'version: 1\n$include: a.yml\n',
      '# Later\n',
    ]);
  });

  test('a comment is reworded in the file that has it', () => {
    const migrations = { '1_words': [replaceComment('bots.*.name', 'Its label')] };
    const { io, read } = shop('a:\n  # Its label\n  name: A\n', { migrations });
    io.read();
    expect(read('bots.yml')).toBe('a:\n  # What it is called\n  name: A\n');
  });

  test('with no version key, only the included file is written', () => {
    const { io, dir } = shop(OLD_BOTS, { migrations: renaming, versionKey: false, backup: false });
    io.read();
    expect(filesIn(dir)).toEqual({ 'app.yml': APP, 'bots.yml': BOTS });
  });

  test('a value that is overridden is not changed, and that is told', () => {
    const migrations = { '1_ms': [transform('wait', (seconds) => seconds * 1000)] };
    const { io, read, path, warnings } = loose(
      '$include: a.yml\nwait: 2\n',
      { 'a.yml': 'wait: 1\n' },
      { migrations },
    );
    expect([io.read(), read('a.yml')]).toEqual([{ wait: 2000 }, 'wait: 1\n']);
    expect(warnings).toMatchObject([{ file: path('a.yml'), path: 'wait' }]);
  });

  test('an id that a step makes does not hold the migration', () => {
    const migrations = {
      ...renaming,
      '2_id': (data) => void Object.assign(data, { name: String(Math.random()) }),
    };
    const { io, read } = shop(OLD_BOTS, { migrations });
    expect([io.read(), read('bots.yml')]).toEqual([io.read(), BOTS]);
  });

  test.each([
    [
      'multiplies',
      transform('bots.*.wait', (s) => s * 1000),
      { name: 'shop', bots: { a: { name: 'A', wait: 2000 } } },
      /run on it again.*give "bots\.a\.wait" its new value/,
    ],
    [
      'moves a value out',
      move('bots.a.wait', 'wait'),
      { name: 'shop', bots: { a: { name: 'A' } }, wait: 2 },
      /would pass from .*bots\.yml to .*app\.yml.*move "bots\.a\.wait" to "wait"/,
    ],
  ])('a step that %s is right in memory, and changes no file', (_, step, settings, words) => {
    const options = { schema: z.looseObject({}), migrations: { '1_step': [step] } };
    const { io, dir, path, warnings } = shop('a: { name: A, wait: 2 }\n', options);
    const before = filesIn(dir);
    expect(io.read()).toEqual(settings);
    expect(warnings).toMatchObject([
      { file: path('bots.yml'), line: 1, column: 15, message: expect.stringMatching(words) },
    ]);
    expect(warnings[0].message).toMatch(/set version to 1 in .*app\.yml, and in each other config/);
    for (const write of [() => io.migrate(), () => io.set('name', 'x')])
      expect(thrown(write)).toMatchObject({ code: 'MIGRATION', file: path('bots.yml') });
    expect(filesIn(dir)).toEqual(before);
  });

  test('a kill during a write to an old config leaves no new value for the steps to convert', () => {
    const migrations = {
      ...renaming,
      '2_ms': [transform('bots.*.wait', (seconds) => seconds * 1000)],
    };
    const { io, dir, Config, read } = shop(OLD_BOTS, { migrations });
    const waits = statesDuring(dir, () => io.set('bots.helper.wait', 5000)).map(
      (state) => new Config(config(undefined, { schema }, state).dir).read().bots.helper.wait,
    );
    expect([...new Set(waits)]).toEqual([undefined, 5000]);
    expect(read('bots.yml.v0.bak')).toBe(OLD_BOTS);
  });

  test('a kill at any call to the file system leaves files that read rightly', () => {
    const files = {
      'app.yml': 'title: shop\nbots: { $include: [a.yml, b.json] }\n',
      'a.yml': 'a: { label: A }\n',
      'b.json': '{ "b": { "label": "B" } }\n',
    };
    const migrations = {
      ...renaming,
      '2_title': [rename('title', 'name'), transform('name', (name) => `${name}!`)],
    };
    const { io, dir, Config } = config(undefined, { schema, includeKey, migrations }, files);
    const states = statesDuring(dir, () => io.read());
    const settings = io.read();
    expect(settings).toEqual({ name: 'shop!', bots: { a: { name: 'A' }, b: { name: 'B' } } });
    expect(states.length).toBeGreaterThan(15);
    for (const state of states) {
      const after = config(undefined, { schema }, state);
      expect(new Config(after.dir).read()).toEqual(settings);
      for (const name of Object.keys(files)) expect(after.read(name)).toBe(filesIn(dir)[name]);
    }
  });
});

describe('the command line', () => {
  const DEFINITION = `import { defineConfig, rename } from 'dcfg'; import { field } from 'dcfg/fields'; import { z } from 'zod';
    export default defineConfig({ fileName: 'app.yml', includeKey: '$include', migrations: { '1_name': [rename('bots.*.label', 'name')] },
      schema: z.object({ name: z.string(), bots: z.record(z.string(), z.object({ name: z.string(), key: field.secret() })) }) });`;
  const app = () =>
    project({
      'dcfg.config.mjs': DEFINITION,
      'app.yml': APP,
      'bots.yml': 'a: { label: A, key: hunter2 }\n',
    });

  test('a dry run gives one diff for each file, without secrets', () => {
    const { stdout } = app().dcfg('migrate', 'app.yml', '--dry-run');
    expect(stdout.replace(/^[@ ].*\n/gm, '')).toBe(dedent`
      --- app.yml
      +++ app.yml
      +version: 1
      --- bots.yml
      +++ bots.yml
      -a: { label: A, key: *** }
      +a: { name: A, key: *** }
    `);
  });

  test('convert keeps the directive', () => {
    const { dcfg, read } = app();
    dcfg('convert', 'app.yml', 'app.json');
    expect(JSON.parse(read('app.json'))).toEqual({ name: 'shop', bots: { $include: 'bots.yml' } });
  });

  test('a pipe is refused if an included file would have to change', () => {
    const { stdout, stderr } = app().dcfg('migrate', '-', { input: APP });
    expect([stdout, stderr]).toEqual(['', expect.stringMatching(/^bots\.yml: .*a pipe/)]);
  });
});
