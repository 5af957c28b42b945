import { symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { inspect } from 'node:util';
import { rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from './support/scratch.js';

const one = (text, v, fileName = 'app.yml') => config(text, { fileName, schema: z.object({ v }) });

test.each([
  ['duration', '90s', 90_000, 5_400_500, '1h30m500ms'],
  ['duration', '{days: 1, hours: 1.5}', 91_800_000, 0, '0s'],
  ['duration', '250', 250, 60_000, '1m'],
  ['bytes', '1.5 KiB', 1536, 10_000_000, '10MB'],
  ['bytes', '10mb', 10_000_000, 1025, '1025'],
  ['date', '2024-02-29', new Date('2024-02-29'), new Date('2025-01-02'), '2025-01-02'],
  [
    'datetime',
    '2024-03-04 09:30:00+01:00',
    new Date('2024-03-04T08:30Z'),
    new Date(0),
    '1970-01-01T00:00:00Z',
  ],
  ['time', '9:30', '09:30:00', '18:00:05', '"18:00:05"'],
  ['timestamp', '86400', new Date('1970-01-02'), new Date(1500), '1.5'],
  ['regex', '/^a/i', /^a/i, /b+/, 'b+'],
  ['decimal', '19.90', '19.90', '0.10', '"0.10"'],
  ['secret', '0123', '0123', 'hunter2', 'hunter2'],
])('field.%s reads %s, and writes back', (kind, text, value, next, written) => {
  const file = one(`v: ${text}\n`, field[kind]());
  expect(file.io.read().v).toEqual(value);
  file.io.write({ v: next });
  expect([file.text(), file.io.read().v]).toEqual([`v: ${written}\n`, next]);
});

test.each([
  ['duration', '1 month'],
  ['duration', '-5'],
  ['duration', '[1]'],
  ['bytes', '10M'],
  ['date', '03/04/2024'],
  ['date', '2023-02-30'],
  ['datetime', 'tomorrow'],
  ['time', '25:00'],
  ['timestamp', '1709544600000'],
  ['regex', '"("'],
  ['decimal', '"1,5"'],
])('field.%s refuses %s', (kind, text) => {
  expect(one(`v: ${text}\n`, field[kind]()).io.check()).toMatchObject([
    { line: 1, message: expect.stringMatching(/^expected a .*, found /) },
  ]);
});

test('a set keeps the comments of its items', () => {
  const { io, text } = one('v:\n  - 1m # short\n  - 1h # long\n', field.set(field.duration()));
  expect(io.update(({ v }) => void (v.delete(60_000) && v.add(1000))).v).toEqual(
    new Set([3_600_000, 1000]),
  );
  expect(text()).toBe('v:\n  - 1h # long\n  - 1s\n');
});

test("TOML's own dates are read, and written as dates", () => {
  const { io, text } = one(
    '[v]\nday = 2024-03-04\nat = 09:30:00\n',
    z.object({ day: field.date(), at: field.time(), when: field.datetime().optional() }),
    'app.toml',
  );
  expect(io.read().v).toEqual({ day: new Date('2024-03-04'), at: '09:30:00' });
  io.update(({ v }) => void Object.assign(v, { day: new Date('2025-01-01'), when: new Date(0) }));
  expect(text()).toBe('[v]\nday = 2025-01-01\nat = 09:30:00\nwhen = 1970-01-01T00:00:00Z\n');
});

describe('path', () => {
  test('is absolute in memory and relative in the file, defaults too', () => {
    const schema = z.object({
      a: field.path(),
      b: field.path().default('data'),
      l: z.array(field.path()).default(['x']),
      logs: z.object({ c: field.path().default('.') }).meta({ root: 'var' }),
    });
    const { io, path, text } = config('a: ./in/a.txt\n', { schema });
    expect(io.read()).toEqual({
      a: path('in/a.txt'),
      b: path('data'),
      l: [path('x')],
      logs: { c: path('var') },
    });
    io.update((value) => {
      value.logs.c = path('var/log/app');
    });
    expect(text()).toBe('a: ./in/a.txt\nlogs:\n  c: log/app\n');
  });

  test('may not leave the root, by .. or by a link', () => {
    const { io, path, write } = one('', field.path());
    symlinkSync('..', path('up'));
    symlinkSync('../nowhere', path('dangling'));
    for (const text of ['../x', '/etc', 'up/x', 'dangling']) {
      write('app.yml', `v: ${text}\n`);
      expect(io.check()).toMatchObject([
        { path: 'v', column: 4, message: expect.stringContaining('expected a path inside') },
      ]);
    }
    expect(thrown(() => io.write({ v: '/etc' })).code).toBe('VALIDATION');
    expect(one('v: ~/x\n', field.path({ enforceInRoot: false })).io.read().v).toBe(
      `${homedir()}/x`,
    );
  });
});

describe('secret', () => {
  const schema = z.object({
    port: z.int().optional(),
    db: z
      .object({
        key: field
          .secret()
          .min(12)
          .refine((key) => !key.includes('!'), { error: ({ input }) => `${input} is weak` }),
      })
      .optional(),
    pins: z.array(field.secret()).optional(),
  });
  const options = { schema, migrations: { '1_a': [rename('old', 'db')] }, envPrefix: 'APP' };

  test.each([
    ['too short', 'db:\n  key: hunter2\n'],
    ["in the author's message", 'db:\n  key: hunter2-hunter2!\n'],
    ['on the line above another fault', 'db: {key: hunter2-hunter2}\nport: x\n'],
    ['under its old name', 'old: {key: hunter2-hunter2}\nport: x\n'],
    ['in a block scalar', 'db:\n  key: |\n    a\n    hunter2-hunter2\nport: x\n'],
    ['under a misspelt key', 'db:\n  kye: hunter2\n'],
    ['in a list', 'pins: [hunter2, [hunter2]]\n'],
    ['in a file with a syntax error', 'db:\n  key: "hunter2\n'],
    ['taken for an alias', 'db:\n  key: *hunter2\n'],
    ['taken for a tag', 'db:\n  key: !hunter2\n'],
    ['where its section should be', 'db: hunter2\n'],
  ])('is in no error when it is %s', (_, text) => {
    const { io, warnings } = config(text, options);
    expect(inspect([thrown(() => io.read()), io.check(), warnings], { depth: 9 })).not.toContain(
      'hunter2',
    );
  });

  test('is masked by explain unless revealed', () => {
    const { io } = config('pins: ["1234"]\n', {
      ...options,
      env: { APP_DB_KEY: 'hunter2-hunter2' },
    });
    expect(io.explain().map(({ value }) => value)).toEqual(['***', ['***']]);
    expect(io.explain({ reveal: true }).map(({ value }) => value)).toEqual([
      'hunter2-hunter2',
      ['1234'],
    ]);
  });
});

test("a field's default may be given as its text", () => {
  const { io } = one('{}\n', field.duration().default('90s'));
  expect([io.read(), io.template()]).toEqual([{ v: 90_000 }, 'v: 90s\n']);
});
