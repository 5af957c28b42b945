// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { chmodSync } from 'node:fs';
import { inspect } from 'node:util';
import { append, defineStep, move, prune, remove, rename, setDefault, transform } from 'dcfg';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, dedent, project, thrown } from '../support/scratch.js';

/** A file with this text, whose schema has these keys, each of them optional. */
function app(text, keys, step, options = {}, others = {}) {
  const schema = z.object(keys).partial();
  return config(text, { schema, migrations: { '1_step': step }, ...options }, others);
}
const told = ({ warnings }) =>
  warnings.map(({ path, message }) => `${path}: ${message}`).join('\n');
const negate = (data) => {
  if (data.quiet !== undefined) data.loud = !data.quiet;
  delete data.quiet;
};
const scale = [transform('timeout', (seconds) => seconds * 1000)];
const [loud, timeout] = [{ loud: z.boolean() }, { timeout: z.number() }];

describe('a step with reads', () => {
  const reads = z.object({ quiet: z.boolean().optional() });

  test.each(['quiet: no', 'Quiet: "false"', 'QUIET: Off'])('sees %j as the app did', (text) => {
    const file = app(text, loud, defineStep({ reads, up: negate }));
    expect([file.io.read(), told(file)]).toEqual([{ loud: true }, '']);
  });

  test('sees no empty value, default or transform, and other keys as they are', () => {
    let seen;
    const step = defineStep({
      reads: z.object({
        a: z.int().default(1),
        b: z.int().optional(),
        c: z.string().transform(() => expect.unreachable()),
        list: z.array(z.object({ maxSize: z.number() })),
        s: z.object({ on: z.boolean().default(true) }).prefault({}),
      }),
      up: (data) => {
        seen = structuredClone(data);
      },
    });
    config('b:\nc: 1.10\nlist: [{max-size: "5"}]\nOther_Key: no\n', {
      schema: z.looseObject({}),
      migrations: { '1_step': step },
    }).io.read();
    expect(seen).toEqual({ c: '1.10', list: [{ maxSize: 5 }], Other_Key: 'no' });
  });

  test('keeps the spelling of what it leaves alone or moves', () => {
    const step = defineStep({
      reads: z.object({
        logLevel: z.string(),
        tls: z.boolean(),
        port: z.int(),
        wait: z.int(),
        n: z.int(),
      }),
      up(data) {
        data.server = { port: data.port };
        delete data.port;
        data.n += 1;
      },
    });
    const keys = {
      logLevel: z.string(),
      tls: z.boolean(),
      wait: z.int(),
      n: z.int(),
      server: z.object({ port: z.int() }),
    };
    const file = app(
      'version: 0\nlog_level: info\nwait: # later\nTLS: yes\nport: "80" # http\nN: "1"\n',
      keys,
      step,
    );
    file.io.read();
    expect(file.text()).toBe(dedent`
      version: 1
      log_level: info
      wait: # later
      TLS: yes
      server:
        port: "80" # http
      N: 2
    `);
  });

  test('gives up a spelling that the new schema would read otherwise', () => {
    const step = defineStep({ reads: z.object({ color: z.boolean() }), up: [] });
    const { io } = app('color: no\n', { color: z.union([z.boolean(), z.string()]) }, step);
    expect([io.read(), io.read()]).toEqual([{ color: false }, { color: false }]);
  });

  test('still warns of a doubtful key that it has left out', () => {
    const file = app(
      'quiet: no\nzip: "1"\n',
      { ...loud, zip: z.string() },
      defineStep({
        reads: z.object({ zip: z.string() }),
        up: (data) => {
          negate(data);
          data.zip += 1;
        },
      }),
    );
    expect([file.io.read().zip, file.warnings]).toMatchObject(['11', [{ path: 'quiet' }]]);
  });

  test('with force, minds only the misfits that it reads', () => {
    const step = defineStep({ reads: reads.extend(timeout), up: negate });
    const migrate = (text) => app(text, { ...loud, ...timeout }, step).io.migrate({ force: true });
    expect(migrate('quiet: no\ntimeout: x\n').after).toBe('version: 1\nloud: true\ntimeout: x\n');
    expect(thrown(() => migrate('quiet: x\n')).code).toBe('MIGRATION');
  });

  test("with invalidValues: 'warn', passes over a misfit as the app did", () => {
    const step = defineStep({ reads: reads.extend(timeout), up: negate });
    const file = app('quiet: x\ntimeout: x\n', { ...loud, ...timeout }, step, {
      invalidValues: 'warn',
    });
    expect([file.io.read(), file.text()]).toEqual([{}, 'version: 1\ntimeout: x\n']);
    expect(told(file)).toMatch(/^(?=.*quiet: expected.*dropped)(?=.*timeout: expected.*ignored)/s);
  });

  test('respells in a loose object too, and refuses a schema that cannot tell its keys', () => {
    const read = (reads) => app('Quiet: no\n', loud, defineStep({ reads, up: negate })).io.read();
    expect(read(reads.loose())).toEqual({ loud: true });
    expect(thrown(() => read(v.object({ quiet: v.boolean() }))).code).toBe('DEFINITION');
  });

  test('finds a key under its alias', () => {
    const step = defineStep({
      reads: z.object({ db: z.object({ wait: z.int().meta({ aliases: ['db_wait'] }) }) }),
      up: [transform('db.wait', (seconds) => seconds * 1000)],
    });
    expect(app('db_wait: "3"\n', { db: z.object({ wait: z.int() }) }, step).io.read()).toEqual({
      db: { wait: 3000 },
    });
  });

  test.each([
    ['a: 1\nquiet: maybe\n', /app\.yml:2:8 .*1_step.*quiet: expected true or false, found "maybe"/],
    ['quiet: no\nQuiet: yes\n', /app\.yml:2:8 .*two spellings/],
  ])('locates what does not fit in %j', (text, message) => {
    const file = app(text, loud, defineStep({ reads, up: negate }));
    expect(thrown(() => file.io.read())).toMatchObject({
      code: 'MIGRATION',
      line: 2,
      message: expect.stringMatching(message),
    });
    expect(file.text()).toBe(text);
  });
});

describe('a step without reads', () => {
  test.each([
    ['quiet: no', negate, 'quiet'],
    ['quiet:', negate, 'quiet'],
    ['Quiet: false', negate, 'Quiet'],
    [
      'n: "30"',
      (data) => {
        data.n += 1;
      },
      'n',
    ],
    ['n: "30"', [transform('n', (n) => n + 1)], 'n'],
    [
      'py: 3.10',
      (data) => {
        data.py = `py${data.py}`;
      },
      'py',
    ],
    [
      's: {on: off}',
      (data) => {
        data.mode = data.s.on ? 'a' : 'b';
      },
      's.on',
    ],
    ['s: {$include: s.yml}', [rename('s.a', 'b')], 's.$include'],
    ['s: {$include: s.yml}', (data) => void delete data.s.a, 's.$include'],
  ])('warns that %j may have fooled it', (text, step, path) => {
    const file = config(text, { schema: z.looseObject({}), migrations: { '1_step': step } });
    file.io.read();
    expect(file.warnings).toMatchObject([
      { path, line: 1, message: expect.stringContaining('1_step') },
    ]);
  });

  test.each([
    ['a: no\nb: x', ({ b, ...rest }) => ({ ...rest, c: b.toUpperCase() })],
    ['a: no', ({ a }) => ({ s: { a }, id: Math.random() })],
    [
      'a: no',
      (data) => {
        data.a = data.a.toUpperCase();
      },
    ],
    [
      'log_level: x',
      (data) => {
        data.logLevel = data.log_level;
        delete data.log_level;
      },
    ],
  ])('says nothing where the reading of %j does not matter', (text, step) => {
    const file = config(text, { schema: z.looseObject({}), migrations: { '1_step': step } });
    file.io.read();
    expect(told(file)).toBe('');
  });

  test.each([
    (data) => data.list.shift(),
    (data) => data.list.splice(0, 1),
    (data) => Object.assign(data.list, data.list.slice(1), { length: 1 }),
  ])('does not make a part that it returns the whole: %s', (step) => {
    const { io } = app(
      'list: [{a: 1}, {a: 2}]\nn: 1\n',
      { list: z.array(z.any()), n: z.int() },
      step,
    );
    expect(io.read()).toEqual({ list: [{ a: 2 }], n: 1 });
  });

  test('may return a section that is to be the whole, but not one that stays', () => {
    const keys = { n: z.int(), s: z.object({ n: z.int() }) };
    expect(app('old: {n: 1}\n', keys, (data) => data.old).io.read()).toEqual({ n: 1 });
    expect(app('s: {n: 1}\n', keys, (data) => (data.s ??= {})).io.read()).toEqual({ s: { n: 1 } });
  });

  test('sees the file as it was typed, also in the last of its runs', () => {
    let seen;
    app('Quiet: no\nn: "1"\n', { quiet: z.boolean(), n: z.int() }, (data) => {
      seen = structuredClone(data);
    }).io.read();
    expect(seen).toEqual({ Quiet: 'no', n: '1' });
  });

  test('is told its file, and may warn', () => {
    const calls = [];
    const step = [
      rename('a', 'b'),
      (_, { file, isMain, warn }) => {
        calls.push([file, isMain]);
        if (isMain) warn('look at this', 'b');
      },
    ];
    const file = app(
      '# c\na: 1\n',
      { b: z.int() },
      step,
      { baseFiles: ['base.yml'] },
      { 'base.yml': 'version: 0\n' },
    );
    file.io.read();
    expect(calls).toEqual([
      [file.path('app.yml'), true],
      [file.path('base.yml'), false],
    ]);
    expect(file.warnings).toMatchObject([
      { path: 'b', line: 2, message: 'look at this (migration 1_step)' },
    ]);
  });
});

describe('helpers', () => {
  const agent = z.object({ model: z.string(), dock: z.string() }).partial();
  const list = z.array(z.string());
  const verbosity = { verbosity: z.string() };
  test.each([
    ['Timeout: 30', timeout, scale, { timeout: 30000 }],
    ['log_level: debug', verbosity, [rename('logLevel', 'verbosity')], { verbosity: 'debug' }],
    ['Version: 1\ntimeout: 30000', timeout, scale, { timeout: 30000 }],
    ['timeout:', timeout, scale, {}],
    ['old: a\nVerbosity:', verbosity, [rename('old', 'verbosity')], { verbosity: 'a' }],
    ['old: a\nverbosity: a', verbosity, [rename('old', 'verbosity')], { verbosity: 'a' }],
    ['verbosity:', verbosity, [setDefault('verbosity', 'a')], { verbosity: 'a' }],
    ['model:', { agent }, [move('model', 'agent.model')], {}],
    [
      'helper: {model: big}\nagent: {dock: left}',
      { agent },
      [rename('helper', 'agent')],
      { agent: { model: 'big', dock: 'left' } },
    ],
    ['agent: {model: m}', { agent }, [move('agent', 'agent.model')], { agent: { model: 'm' } }],
    ['agent: {dock: d}', { agent }, [move('agent', 'agent.model')], { agent: { dock: 'd' } }],
    ['agent: m', { agent }, [move('agent', 'agent.model')], { agent: { model: 'm' } }],
    [
      'env: {path: a}',
      { vars: z.record(z.string(), z.string()) },
      [remove('env.PATH'), rename('env', 'vars')],
      { vars: { path: 'a' } },
    ],
    [
      'a: [x]\nb: y\nc: []',
      { list },
      ['a', 'b', 'c', 'd'].map((key) => append(key, 'list')),
      { list: ['x', 'y'] },
    ],
    ['a: [x, y]\nlist: w', { list }, [append('a', 'list')], { list: ['w', 'x', 'y'] }],
    ['agent: {}\nlist: [a]', { agent, list }, [prune('agent'), prune('list')], { list: ['a'] }],
    [
      'old: {inner: {model: m}}',
      { agent },
      [move('old.inner.model', 'agent.model')],
      { agent: { model: 'm' } },
    ],
  ])('%j', (text, keys, step, value) => {
    const file = app(text, keys, step);
    expect([file.io.read(), file.io.read(), told(file)]).toEqual([value, value, '']);
  });

  test('a respelled version key is the one that is raised', () => {
    const file = app('Version: 0\n', {}, []);
    file.io.read();
    expect(file.text()).toBe('Version: 1\n');
  });

  test('a transform sees a null that the schema allows', () => {
    expect(app('a:', { a: z.string().nullable() }, [transform('a', String)]).io.read()).toEqual({
      a: 'null',
    });
  });

  test('only a real clash drops a value', () => {
    const file = app('helper: {model: a, dock: b}\nagent: {model: c}', { agent }, [
      rename('helper', 'agent'),
    ]);
    expect(file.io.read()).toEqual({ agent: { model: 'c', dock: 'b' } });
    expect(told(file)).toMatch(
      /^helper\.model: "helper\.model" was dropped.*"agent\.model"[^\n]*$/,
    );
  });

  test('the reason for a removal is told', () => {
    const file = app('cache: 1', {}, [remove('cache', 'it is always on')]);
    file.io.read();
    expect(told(file)).toBe('cache: "cache" was removed: it is always on (migration 1_step)');
  });

  test.each([
    ['mode: fast', 'overrideFiles', 'version: 0\nn: 1', 'fast'],
    ['n: 1', 'baseFiles', 'Mode: fast', 'fast'],
    ['n: 1', 'baseFiles', 'version: 0\nn: 2', 'classic'],
  ])('setDefault hides nothing: %j, with %s of %j', (text, option, other, mode) => {
    const file = app(
      text,
      { mode: z.string(), n: z.int() },
      [setDefault('mode', 'classic')],
      { [option]: ['other.yml'] },
      { 'other.yml': other },
    );
    expect([file.io.read().mode, file.io.read().mode]).toEqual([mode, mode]);
  });

  test('going down fails where a value cannot go back', () => {
    const text = 'version: 1\nlog: {level: warn, file: x}\n';
    const file = app(text, { log: z.any() }, [move('log', 'log.level')]);
    expect([thrown(() => file.io.migrate({ to: 0 })).code, file.text()]).toEqual([
      'MIGRATION',
      text,
    ]);
  });
});

describe('references and tags', () => {
  const tags = {
    secret: (name) => `${name}.lan`,
    vault: (name) => `${name}-pw`,
    include: () => ({ label: 'Bob' }),
  };
  const options = {
    tags,
    expandEnv: true,
    env: { PORT: '80', LEVEL: 'info', DIRS: 'a,b', COST: '$$5' },
  };
  const keys = {
    ...loud,
    ...Object.fromEntries(
      ['host', 'name', 'level', 'login', 'key'].map((key) => [key, z.string()]),
    ),
    bot: z.object({}),
    server: z.object({ port: z.int() }),
    paths: z.array(z.string()),
  };

  test.each([
    ['quiet: ${Q:-false}', negate, { loud: true }],
    ['quiet: ${Q:-true}', negate, { loud: false }],
    [
      'quiet: ${Q:-no}',
      defineStep({ reads: z.object({ quiet: z.boolean() }), up: negate }),
      { loud: true },
    ],
    ['loud: ${Q:-false}', [transform('loud', (quiet) => !quiet)], { loud: true }],
    [
      'host: !secret broker',
      [transform('host', (host) => `mqtt://${host}`)],
      { host: 'mqtt://broker.lan' },
    ],
    ['bot: !include bot.yml', [move('bot.label', 'name')], { name: 'Bob', bot: {} }],
    [
      'bot: !include bot.yml',
      (data) => {
        data.name = data.bot.label;
        delete data.bot;
      },
      { name: 'Bob' },
    ],
    ['level: ${LEVEL}', [transform('level', (level) => level.toUpperCase())], { level: 'INFO' }],
    [
      'level: ${LEVEL}',
      (data) => {
        if (data.level === 'verbose') data.level = 'debug';
      },
      { level: 'info' },
    ],
    ['name: ${COST}', [transform('name', (name) => name.trim())], { name: '$$5' }],
    ['dirs: ${DIRS}\npaths: [x]', [append('dirs', 'paths')], { paths: ['x', 'a', 'b'] }],
  ])('computing from %j is for memory alone', (text, step, value) => {
    const file = app(text, keys, step, options);
    expect([file.io.read(), file.text(), file.list()]).toEqual([value, text, ['app.yml']]);
    expect(file.warnings).toMatchObject([
      { path: text.split(':')[0], line: 1, message: expect.stringContaining('1_step') },
    ]);
    for (const write of [
      () => file.io.migrate(),
      () => file.io.update((now) => ({ ...now, key: 'k' })),
    ])
      expect(thrown(write)).toMatchObject({ code: 'MIGRATION', migration: '1_step' });
    expect(file.text()).toBe(text);
  });

  const nest = (data) => {
    if (data.port) data.server = { port: data.port };
    delete data.port;
  };
  test.each([
    ['port: ${PORT}', nest, 'server:\n  port: ${PORT}'],
    [
      'port: ${PORT}',
      defineStep({ reads: z.object({ port: z.int() }), up: nest }),
      'server:\n  port: ${PORT}',
    ],
    ['host: ${LEVEL}', [transform('host', (host) => `mqtt://${host}`)], 'host: mqtt://${LEVEL}'],
    ['old: ${LEVEL}\nname: a', ({ old: _, ...rest }) => rest, 'name: a'],
    [
      'old: ${LEVEL}\nname: a',
      (data) => {
        if (data.old) delete data.old;
      },
      'name: a',
    ],
    [
      'host: !secret broker',
      (data) => {
        data.host = 'plain';
      },
      'host: plain',
    ],
    [
      'user: admin\npw: !vault admin',
      ({ pw, user }) => ({ login: user, key: pw }),
      'login: admin\nkey: !vault admin',
    ],
    [
      'user: admin\npw: !vault admin',
      ({ user, pw }) => ({ key: pw, login: user }),
      'login: admin\nkey: !vault admin',
    ],
    [
      'login: !vault admin\nkey: admin',
      ({ login, key }) => ({ login: key, key: login }),
      'login: admin\nkey: !vault admin',
    ],
    ['paths: [!vault a, a]', (data) => ({ paths: data.paths.reverse() }), 'paths: [a, !vault a]'],
  ])('%j may be moved', (text, step, after) => {
    const file = app(`version: 0\n${text}\n`, keys, step, options);
    file.io.read();
    expect([file.text().split('\n').sort(), told(file)]).toEqual([
      `version: 1\n${after}\n`.split('\n').sort(),
      '',
    ]);
  });

  test('a step that makes a random id still only moves', () => {
    const file = app(
      'port: ${PORT}\n',
      keys,
      (data) => ({ server: data, name: `id${Math.random()}` }),
      options,
    );
    expect(file.io.migrate().after).toContain('port: ${PORT}');
  });

  test.each([
    ['bot: !other bot.yml', [rename('bot.label', 'name')]],
    [
      'bot: !other bot.yml',
      (data) => {
        data.name = data.bot?.label;
      },
    ],
    ['quiet: ${UNSET}', negate],
  ])('a step that needs %j, whose value is not to be had, fails', (text, step) => {
    const file = app(text, keys, step, options);
    expect(thrown(() => file.io.migrate())).toMatchObject({ code: 'MIGRATION', line: 1 });
    expect(file.text()).toBe(text);
  });
});

describe('before and after it is written', () => {
  test('a value that a variable hides is checked too, if a step has touched it', () => {
    const options = { envPrefix: 'APP', env: { APP_TIMEOUT: '5' } };
    const file = app('timeout: 30s\n', timeout, scale, options);
    for (const action of [() => file.io.read(), () => file.io.migrate({ force: true })])
      expect(thrown(action)).toMatchObject({
        code: 'VALIDATION',
        issues: [{ path: 'timeout', line: 1 }],
      });
    expect(file.text()).toBe('timeout: 30s\n');
    expect(app('timeout: 30s\n', timeout, [], options).io.migrate().to).toBe(1);
  });

  test.each(['pw: hunter2', 'pw: ${PW}', 'pw: !vault a', 'pw: hunter2\nn: x'])(
    'a failure on %j shows no secret, however deep it is printed',
    (text) => {
      const step = defineStep({
        reads: z.object({ n: z.int() }),
        up: [transform('pw', JSON.parse), rename('pw', 'key')],
      });
      const options = { expandEnv: true, env: { PW: 'hunter2' }, tags: { vault: () => 'hunter2' } };
      for (const version of [0, 1]) {
        const file = app(
          `version: ${version}\n${text}\n`,
          { key: z.string().meta({ secret: true }) },
          step,
          options,
        );
        expect(inspect([thrown(() => file.io.read()), file.warnings], { depth: 20 })).not.toContain(
          'hunter2',
        );
      }
    },
  );

  test('NaN is refused where no schema would', () => {
    const { io } = config('timeout: 30s\n', { schema: z.any(), migrations: { '1_step': scale } });
    expect(thrown(() => io.read())).toMatchObject({ code: 'MIGRATION', line: 1 });
  });

  test('force writes in spite of errors in other keys', () => {
    const file = app('timeout: 3\nloud: maybe\n', { ...timeout, ...loud }, scale);
    expect(thrown(() => file.io.migrate()).code).toBe('VALIDATION');
    expect(file.io.migrate({ force: true }).after).toBe('version: 1\ntimeout: 3000\nloud: maybe\n');
    expect(file.warnings).toMatchObject([{ severity: 'warning', path: 'loud' }]);
  });

  test.each([
    ['app.yml', 'wait: 90s\n', [transform('wait', (seconds) => seconds * 1000)], 'version: 1'],
    ['app.toml', 'wait = "90s"\n', ({ old }) => ({ wait: old.wait }), 'version = 1'],
    ['app.json', '{"wait": "90s"}', [{ op: 'remove', path: '/old' }], '"version": 1'],
  ])(
    'a failure in %s, which may be current, says which line to add',
    (fileName, text, step, line) => {
      const file = app(text, { wait: z.string().regex(/s$/) }, step, { fileName });
      expect(thrown(() => file.io.read()).message).toContain(`add the line ${line}`);
      expect(file.text()).toBe(text);
    },
  );

  test('changes name each key and its step, and no value', () => {
    const migrations = {
      '1_a': [
        move('port', 'server.port'),
        rename('l.*.a', 'b'),
        remove('old'),
        setDefault('s.on', true),
      ],
      '2_b': (data) => {
        data.wait *= 2;
        data.name = data.title;
        delete data.title;
      },
    };
    const { io } = config('port: 1\nl: [{a: 1}]\nold: {x: 1}\nwait: 2\ntitle: t\nsame: 1\n', {
      schema: z.any(),
      migrations,
    });
    expect(io.migrate().changes.toSorted((a, b) => a.path.localeCompare(b.path))).toEqual([
      { kind: 'moved', path: 'l.0.b', from: 'l.0.a', step: '1_a' },
      { kind: 'moved', path: 'name', from: 'title', step: '2_b' },
      { kind: 'removed', path: 'old', step: '1_a' },
      { kind: 'added', path: 's.on', step: '1_a' },
      { kind: 'moved', path: 'server.port', from: 'port', step: '1_a' },
      { kind: 'changed', path: 'wait', step: '2_b' },
    ]);
  });

  test.each(['read', 'migrate', 'sync', 'update'])(
    'onMigrate is called once after %s, with the lock free',
    (call) => {
      const seen = [];
      const file = app('timeout: 3\n', timeout, scale, {
        onMigrate: ({ from, to, backup }) =>
          seen.push([from, to, backup, file.io.update((now) => now)]),
      });
      file.io.check();
      file.io.migrate({ dryRun: true });
      for (const _ of [1, 2]) file.io[call](call === 'update' ? (now) => now : undefined);
      expect(seen).toEqual([[0, 1, file.path('app.yml.v0.bak'), { timeout: 3000 }]]);
    },
  );

  test('by default a migration is one line, unless only the version has changed', () => {
    const { node, write } = project({
      'read.mjs': `import { defineConfig, rename } from 'dcfg'; import { z } from 'zod';
        new (defineConfig({ fileName: 'app.yml', schema: z.any(), migrations: { '1_a': [rename('a', 'b')] } }))('.').read();`,
    });
    const stderrFor = (text) => {
      write('app.yml', text);
      return node('read.mjs').stderr;
    };
    expect([stderrFor('a: 1\n'), stderrFor('c: 1\n')]).toEqual([
      expect.stringMatching(/^app\.yml: migrated from version 0 to 1.*v0\.bak\n$/),
      '',
    ]);
  });

  test('a read-only file that lacks only its stamp gets no warning', () => {
    const file = app('loud: true\n', loud, scale);
    chmodSync(file.path('app.yml'), 0o444);
    expect([file.io.read(), told(file)]).toEqual([{ loud: true }, '']);
  });

  test.each([
    ['app.json', '{"$schema": "URL", "version": N}'],
    ['app.yml', '# yaml-language-server: $schema=URL\nversion: N\n'],
    ['app.yml', '# $schema: URL\nversion: N\n'],
    ['app.toml', '#:schema URL\nversion = N\n'],
  ])("the editor's hint in %s follows schemaUrl", (fileName, text) => {
    const at = (version) =>
      text.replace('URL', `https://example.com/${version}.json`).replace('N', version);
    expect(
      app(at(0), {}, [], { fileName, schemaUrl: 'https://example.com/1.json' }).io.migrate().after,
    ).toBe(at(1));
  });
});
