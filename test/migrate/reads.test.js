import { defineStep, rename, transform } from 'dcfg';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { sameInDisguise } from '../support/disguises.js';
import { app, loud, negate, timeout, told } from '../support/one-step.js';
import { config, dedent, thrown } from '../support/scratch.js';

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

  test('coerces by a plain JSON Schema too', () => {
    const step = defineStep({
      reads: { type: 'object', properties: { port: { type: ['number', 'array'] } } },
      up: [transform('port', (port) => [port + 1])],
    });
    expect(app('Port: "80"\n', { port: z.array(z.any()) }, step).io.read()).toEqual({ port: [81] });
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
    expect(sameInDisguise(text, { schema: z.looseObject({}) }, step).warnings).toMatchObject([
      { path, line: 1, message: expect.stringContaining('1_step') },
    ]);
  });

  const double = (data) => {
    if (data.maxSize) data.maxSize *= 2;
  };
  const sizes = z.object({ maxSize: z.int(), limit: z.int(), n: z.int() }).partial();

  test.each([
    ['the schema', double],
    ['the schema, in a copy', (data) => ({ ...data, ...(data.maxSize && { n: 1 }) })],
    ['a helper', [double, rename('maxSize', 'limit')], sizes.omit({ maxSize: true })],
  ])(
    'warns of a key that it has missed, and that is spelled otherwise by %s',
    (_, step, schema = sizes) => {
      expect(sameInDisguise('max_size: 1\n', { schema }, step).warnings).toMatchObject([
        { path: 'max_size', line: 1, message: expect.stringContaining('looks for "maxSize"') },
      ]);
    },
  );

  test.each([
    ['renames it', ({ max_size, ...rest }) => ({ ...rest, maxSize: max_size }), sizes],
    ['reads it', (data) => void Object.assign(data, { n: data.max_size }), sizes],
    ['runs where any key is allowed', double, sizes.loose()],
  ])('says nothing of another spelling if it %s', (_, step, schema) => {
    const { warnings } = sameInDisguise('max_size: 1\n', { schema }, step);
    expect(warnings.filter(({ message }) => message.includes('1_step'))).toEqual([]);
  });

  test('leaves a key that only its function knows to the warning of an unknown key', () => {
    expect(
      sameInDisguise('Quiet: false\n', { schema: z.object(loud).partial() }, negate),
    ).toMatchObject({
      value: {},
      warnings: [{ path: 'Quiet', message: expect.stringContaining('unknown key') }],
    });
  });

  test('warns once of an include, however many steps pass it', () => {
    const migrations = {
      '1_a': [rename('s.a', 'b'), rename('s.c', 'd')],
      '2_b': (data) => void delete data.s.e,
      '3_c': [rename('s.f', 'g')],
    };
    for (const versionKey of ['version', false]) {
      const file = config('s: {$include: s.yml}\n', {
        schema: z.looseObject({}),
        migrations,
        versionKey,
      });
      file.io.read();
      expect(file.warnings).toMatchObject([{ path: 's.$include', line: 1 }]);
    }
  });

  test('may warn of a key by the name that it has just given it', () => {
    const step = (data, { warn }) => {
      data.b = data.a;
      delete data.a;
      warn('look at this', 'b');
    };
    const { warnings } = sameInDisguise('z: 1\n\na: 1\n', { schema: z.looseObject({}) }, step);
    expect(warnings).toMatchObject([{ path: 'b', line: 3 }]);
  });

  test.each([
    ['a: no\nb: x', ({ b, ...rest }) => ({ ...rest, c: b.toUpperCase() })],
    ['a: no', ({ a }) => ({ s: { a }, id: Math.random() })],
    ['a: no', ({ a }) => ({ s: { a }, ids: { [crypto.randomUUID()]: Date.now() } })],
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
