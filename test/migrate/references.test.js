// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { append, defineStep, move, rename, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { sameInDisguise } from '../support/disguises.js';
import { app, loud, negate, told } from '../support/one-step.js';
import { config, thrown } from '../support/scratch.js';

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
  const schema = z.object(keys).partial();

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
    ['name: ${COST}', [transform('name', (name) => name.slice(0, 3))], { name: '$$5' }],
    ['dirs: ${DIRS}\npaths: [x]', [append('dirs', 'paths')], { paths: ['x', 'a', 'b'] }],
  ])('computing from %j is for memory alone', (text, step, value) => {
    sameInDisguise(text, { schema, ...options }, step);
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
    [
      'host: !secret broker',
      (data) => {
        data.host = 'plain';
      },
      'host: plain',
    ],
    ['host: !secret db', (data) => void Object.assign(data, { host: 'db' }), 'host: db'],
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
    sameInDisguise(text, { schema, ...options }, step);
    const file = app(`version: 0\n${text}\n`, keys, step, options);
    file.io.read();
    expect([file.text().split('\n').sort(), told(file)]).toEqual([
      `version: 1\n${after}\n`.split('\n').sort(),
      '',
    ]);
  });

  const verbose = (data) => {
    if (data.level === 'verbose') data.level = 'debug';
  };
  test.each([
    ['level: ${LEVEL}', verbose, 'level: ${LEVEL}'],
    ['name: ${COST}', [transform('name', (name) => name.trim())], 'name: ${COST}'],
    ['host: ${LEVEL}', [transform('host', (host) => `mqtt://${host}`)], 'host: mqtt://${LEVEL}'],
    ['old: ${LEVEL}\nname: a', ({ old: _, ...rest }) => rest, 'name: a'],
    ['old: ${UNSET}\nname: a', (data) => void (data.old && delete data.old), 'name: a'],
    ['key: !vault a', (data) => ({ ...data }), 'key: !vault a'],
    [
      'level: ${LEVEL}',
      (data) => ({ ...data, loud: data.level === 'debug' }),
      'level: ${LEVEL}\nloud: false',
    ],
  ])('%j that is read is written, with a word on its present value', (text, step, after) => {
    const outcome = sameInDisguise(`${text}\n`, { schema, ...options }, step);
    expect(outcome.text).toBe(`version: 1\n${after}\n`);
    expect(outcome.warnings).toMatchObject([
      { path: text.split(':')[0], line: 1, message: expect.stringContaining('its present value') },
    ]);
  });

  test('one warning names all that the steps have read, and only when the file is written', () => {
    const migrations = { '1_a': verbose, '2_b': ({ host, ...rest }) => ({ ...rest, name: host }) };
    const text = 'level: ${LEVEL}\nhost: ${LEVEL}\nkey: !vault a\n';
    const file = config(text, { schema, ...options, migrations, writeBack: false });
    file.io.read();
    expect(told(file)).toBe('');
    file.io.migrate();
    expect(told(file)).toMatch(/^level: migrations 1_a and 2_b read "level" and "key", [^\n]*$/);
  });

  test('a step with a side effect is given no value that the file does not stand for', () => {
    const seen = new Set();
    const step = (data) => {
      seen.add(data.cacheDir);
      delete data.cacheDir;
    };
    app('cacheDir: ${CACHE:-cache}\n', keys, step, options).io.read();
    expect([...seen]).toEqual(['${CACHE:-cache}', 'cache']);
  });

  test('the hold names the reference that was computed from, among many that were read', () => {
    const text = 'name: ${LEVEL}\nkey: !vault a\nlevel: ${LEVEL}\nlogin: ${PORT}\n';
    const step = (data) => ({ ...data, level: data.level.toUpperCase() });
    expect(sameInDisguise(text, { schema, ...options }, step)).toEqual({
      text,
      value: { name: 'info', key: 'a-pw', level: 'INFO', login: '80' },
      warnings: [{ path: 'level', line: 3, message: expect.stringContaining('computes from') }],
    });
  });

  test('a reference that only the present value leads to is resolved too', () => {
    const step = ({ level, ...rest }) =>
      level === 'info' ? { name: rest.name.toUpperCase() } : {};
    const lazy = (data) => (data.level === 'info' ? { name: data.name.toUpperCase() } : {});
    for (const each of [step, lazy]) {
      const { io } = app('level: ${LEVEL}\nname: ${LEVEL}\n', keys, each, options);
      expect(io.read()).toEqual({ name: 'INFO' });
    }
  });

  test('a variable that looks like a number is text to a step that needs text', () => {
    const step = ({ old }) => ({ name: old.padStart(4, '0') });
    expect(app('old: ${PORT}\n', keys, step, options).io.read()).toEqual({ name: '0080' });
  });

  describe("in an app's own syntax", () => {
    const expandEnv = (text, env) => text.replace(/^\$(\w+)$/, (_, name) => env[name]);
    const own = { schema, expandEnv, env: { HOST: 'db', ODD: '$HOST', PORT: '80' } };

    test('a reference may be moved', () => {
      expect(sameInDisguise('port: $PORT\n', own, nest)).toEqual({
        text: 'version: 1\nserver:\n  port: $PORT\n',
        value: { server: { port: 80 } },
        warnings: [],
      });
    });

    test('it is not built into a text where it would be none, and no value is expanded twice', () => {
      const text = 'host: $HOST\nname: $ODD\n';
      const step = (data) => ({ ...data, host: `mqtt://${data.host}` });
      expect(sameInDisguise(text, own, step)).toMatchObject({
        text,
        value: { host: 'mqtt://db', name: '$HOST' },
      });
    });

    test('a file with no stamp is migrated by its present values', () => {
      const upgrade = (data) => void (data.host === 'db' && Object.assign(data, { host: 'pg' }));
      const { io } = app('host: $HOST\n', keys, upgrade, { ...own, versionKey: false });
      expect(io.read()).toEqual({ host: 'pg' });
    });
  });

  test('on a current file with no stamp, steps run twice and tell nothing', () => {
    let runs = 0;
    const step = (data) => {
      runs++;
      return structuredClone(data);
    };
    const file = app('level: ${LEVEL}\nkey: !vault a\n', keys, step, {
      ...options,
      versionKey: false,
    });
    expect([file.io.read(), runs, told(file)]).toEqual([{ level: 'info', key: 'a-pw' }, 2, '']);
  });

  describe('in a file that is not trusted', () => {
    const untrusted = {
      ...options,
      tags: { vault: () => expect.unreachable() },
      scopes: { main: { trusted: false } },
    };

    test.each(['version', false])(
      'they are dropped before the steps (versionKey: %j)',
      (versionKey) => {
        const seen = [];
        const step = (data) => {
          seen.push(structuredClone(data));
          return { name: data.old };
        };
        const text = 'old: a\nlevel: ${LEVEL}\nkey: !vault a\n';
        const file = app(text, keys, step, { ...untrusted, versionKey });
        expect(file.io.read()).toEqual({ name: 'a' });
        expect(seen).toEqual(seen.map(() => ({ old: 'a' })));
        expect(file.warnings).toMatchObject([
          { path: 'level', line: 2 },
          { path: 'key', line: 3 },
        ]);
        expect(thrown(() => file.io.migrate())).toMatchObject({ code: 'MIGRATION', line: 2 });
        expect(file.text()).toBe(text);
      },
    );

    test('one that a step puts together is dropped after them', () => {
      const file = app('a: $\nb: "{LEVEL}"\n', keys, ({ a, b }) => ({ name: a + b }), untrusted);
      expect([file.io.read(), file.warnings]).toMatchObject([{}, [{ path: 'name' }]]);
      expect(file.io.read()).toEqual({});
    });
  });

  test('a step that makes a random id still only moves', () => {
    const file = app(
      'port: ${PORT}\n',
      keys,
      (data) => ({ server: data, name: crypto.randomUUID(), [`id${Math.random()}`]: 1 }),
      options,
    );
    expect(file.io.migrate().after).toContain('port: ${PORT}');
  });

  test.each([
    ['bot: !other bot.yml', [rename('bot.label', 'name')]],
    ['host: !other broker', [transform('host', (host) => `mqtt://${host}`)]],
    ['pw: !other admin\nuser: admin', ({ user, pw }) => ({ login: user, key: pw })],
    ['quiet: ${UNSET}', negate],
  ])('a step that needs %j, whose value is not to be had, fails', (text, step) => {
    const file = app(text, keys, step, options);
    expect(thrown(() => file.io.migrate())).toMatchObject({ code: 'MIGRATION', line: 1 });
    expect(file.text()).toBe(text);
  });
});
