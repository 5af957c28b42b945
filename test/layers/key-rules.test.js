import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { config } from '../support/scratch.js';

const asItIs = (schema) => z.preprocess((value) => value, schema);

describe('a list that joins', () => {
  const layered = (schema, options) =>
    config(
      'list: [b, c, c]\n',
      { schema, baseFiles: ['base.yml'], overrideFiles: ['top.yml'], ...options },
      { 'base.yml': 'list: [a, b]\n', 'top.yml': 'list: [a, d]\n' },
    );
  const listOf = (merge) =>
    z.object({ list: z.array(z.string()).default(['default']).meta({ merge }) });

  test.each([
    ['append', 'abbccad'],
    ['union', 'abccd'],
    [undefined, 'ad'],
  ])('by %s has the items of all layers, lowest first', (merge, items) => {
    for (const schema of [listOf(merge), asItIs(listOf(merge))])
      expect(layered(schema).io.read().list.join('')).toBe(items);
  });

  test('may be one branch of a union', () => {
    const list = z.union([z.string(), z.array(z.string()).meta({ merge: 'union' })]);
    expect(layered(z.object({ list })).io.read().list.join('')).toBe('abccd');
  });

  test('takes a variable too, and has its default only when no layer has a list', () => {
    const { io } = layered(listOf('union'), { envPrefix: 'APP', env: { APP_LIST: 'd,e' } });
    expect(io.read().list.join('')).toBe('abccde');
    expect(config('', { schema: listOf('append') }).io.read().list).toEqual(['default']);
    const schema = z.object({ s: listOf('append').default({ list: ['x'] }) });
    expect(config('s: {list: [y]}', { schema }).io.read().s.list).toEqual(['y']);
  });

  test('compares items as they are read, and names the file of a bad one', () => {
    const schema = z.object({
      list: z.array(z.object({ portNumber: z.int() })).meta({ merge: 'union' }),
    });
    const others = { 'base.yml': 'list:\n  - portNumber: 1\n  - portNumber: 2\n' };
    const good = config(
      'list: [{port_number: "2"}, {portNumber: 3}]',
      { schema, baseFiles: ['base.yml'] },
      others,
    );
    expect(good.io.read().list.map(({ portNumber }) => portNumber)).toEqual([1, 2, 3]);
    good.write('app.yml', 'list:\n  - portNumber: 2\n  - portNumber: x\n');
    expect(good.io.check()).toMatchObject([
      { path: 'list.2.portNumber', file: good.io.path, line: 3 },
    ]);
  });
});

describe('a key that is kept to some scopes', () => {
  const command = z
    .string()
    .default('safe')
    .meta({ scopes: ['user'], aliases: ['cmd'] });
  const hooks = z
    .object({
      run: z
        .string()
        .default('safe')
        .meta({ aliases: ['hook'] }),
    })
    .meta({ scopes: ['user'] });

  test.each([
    ['command: evil', z.object({ command })],
    ['COMMAND: evil', z.object({ command })],
    ['command: evil', z.any().pipe(z.object({ command }))],
    [
      'command: evil',
      z
        .unknown()
        .transform((value) => value)
        .pipe(z.object({ command })),
    ],
    ['run: evil', z.object({ run: z.string().pipe(command).optional() })],
    ['cmd: evil', z.object({ command })],
    ['hooks: {run: evil}', z.object({ hooks })],
    ['hook: evil', z.object({ hooks })],
    ['command: evil', asItIs(z.object({ command }))],
    ['jobs: [{command: evil}]', z.object({ jobs: z.array(z.object({ command })) })],
    [
      'jobs: [{command: evil}]',
      z.object({ jobs: asItIs(z.array(z.union([z.string(), z.object({ command })]))) }),
    ],
    [
      'jobs: {a: evil}',
      z.object({ jobs: z.record(z.string(), z.string().meta({ scopes: ['user'] })) }),
    ],
    ['command: evil', z.object({ command: z.union([z.literal(false), command]) })],
    ['command: evil', z.union([z.object({ command }), z.looseObject({})])],
  ])('is ignored elsewhere, with a warning: %s', (text, schema) => {
    const { io, warnings } = config(`${text}\n`, { schema });
    expect(JSON.stringify(io.read())).not.toContain('evil');
    expect(warnings).toMatchObject([
      {
        line: 1,
        message: expect.stringContaining("is ignored here: only the user scope's file may set it"),
      },
    ]);
  });

  test('cannot come in through a looser branch of a union', () => {
    const scoped = z.object({ command: z.string().meta({ scopes: ['user'] }) });
    for (const branches of [
      [scoped, z.looseObject({})],
      [z.looseObject({ x: z.int() }), scoped],
    ]) {
      const { io } = config('command: evil\n', { schema: z.union(branches) });
      expect(
        io
          .check()
          .map(({ message }) => message)
          .join(),
      ).toContain('is ignored here');
    }
  });

  test('does not pick the branch of a union where it is ignored', () => {
    const typed = (type, fields) =>
      z.object({ type: z.literal(type).meta({ scopes: ['user'] }), ...fields });
    const schema = z.discriminatedUnion('type', [
      typed('shell', { command }),
      typed('other', { command: z.string() }),
    ]);
    const { io } = config(
      'type: other\ncommand: evil\n',
      { schema, scopes: { user: 'user.yml' } },
      { 'user.yml': 'type: shell\n' },
    );
    expect(io.read()).toEqual({ type: 'shell', command: 'safe' });
  });

  test('may still be set by a variable, and stays in the file', () => {
    const { io } = config('command: evil\n', {
      schema: z.object({ command }),
      envPrefix: 'APP',
      env: { APP_COMMAND: 'mine' },
    });
    expect([io.read().command, io.sync().pruned]).toEqual(['mine', []]);
  });
});

test('a deprecated key warns where it is set, and is read', () => {
  const schema = z.object({
    old: z.int().default(1).meta({ deprecated: true }),
    section: z.object({ older: z.int().optional().meta({ deprecated: 'use "newer"' }) }),
  });
  expect(config('old:\n', { schema }).io.check()).toEqual([]);
  const { io, warnings } = config('section:\n  older: 2\n', {
    schema,
    envPrefix: 'APP',
    env: { APP_OLD: '3' },
  });
  expect(io.read()).toEqual({ old: 3, section: { older: 2 } });
  expect(warnings).toMatchObject([
    { variable: 'APP_OLD', message: '"old" is deprecated' },
    { line: 2, message: '"section.older" is deprecated: use "newer"' },
  ]);
});

test.each([
  'a: 1\nstray: 2\n',
  'l: [1, {stray: 2}, [3]]\ns:\n  x: {stray: 1}\n  stray: 2\n',
  's: {x: 1,   stray: 2}\r\n',
  'a: 1\rstray: 2\r',
  'l: [\n  1\n]\nstray: 2\n',
  '"a": 1\n? stray\n: 2\n',
  'l: &l {stray: 1}\ns:\n  <<: *l\n',
  'l: &l {stray: 1}\ns: *l\n',
  '%YAML 1.2\n---\n# stray: 1\na: |\n  stray: 1\nstray:\n',
])('the line on stderr has the place that check gives for one unknown key in %j', (text) => {
  const schema = z
    .object({ a: z.any(), l: z.any(), s: z.object({ x: z.any() }).partial() })
    .partial();
  const { io } = config(text, { schema, onWarning: undefined });
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  io.read();
  const printed = write.mock.calls.map(([line]) => line);
  write.mockRestore();
  const [{ line, column }] = io.check();
  expect(printed).toEqual([
    expect.stringContaining(`app.yml:${line}:${column} warning: unknown key`),
  ]);
});
