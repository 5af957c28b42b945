import { defineStep, move, rename, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const schema = z.object({
  verify: z.boolean().default(true),
  waitMs: z.int().default(500),
  net: z.object({ port: z.int().default(80) }),
  name: z.string().default('a'),
});
const never = () => expect.unreachable('a function was run');
const current = (text, migrations, options) =>
  config(`version: 2\n${text}`, { schema, migrations, envPrefix: 'APP', ...options });
const waits = (key) => z.looseObject({ [key]: z.int() });

describe.each([
  ['follows the rename', { '1_a': [], '2_b': [rename('wait', 'waitMs'), never] }],
  ['comes before the rename', { '1_a': [], '2_b': [never, rename('wait', 'waitMs')] }],
  [
    'reads the old name',
    {
      '1_a': [],
      '2_b': defineStep({ reads: waits('wait'), up: [never, rename('wait', 'waitMs')] }),
    },
  ],
  [
    'reads the new name in a later step',
    { '1_a': [rename('wait', 'waitMs')], '2_b': defineStep({ reads: waits('waitMs'), up: never }) },
  ],
])('where a function %s', (_, migrations) => {
  const ignored = expect.stringMatching(/now waitMs.*2_b.*not converted, so it is ignored/);

  test.each([
    ['key', 'wait: 2\n', {}],
    ['variable', '', { env: { APP_WAIT: '2' } }],
    ['override', '', { overrides: { wait: 2 } }],
  ])('an old %s is ignored, with a warning', (_, text, options) => {
    const { io, warnings } = current(text, migrations, options);
    expect(io.read().waitMs).toBe(500);
    expect(warnings).toMatchObject([{ message: ignored }]);
  });

  test('a write leaves the old key as it is', () => {
    const { io, text } = current('wait: 2\n', migrations);
    io.migrate();
    io.set('name', 'b');
    expect(text()).toBe('version: 2\nwait: 2\nname: b\n');
    expect(thrown(() => io.set('wait', 3)).message).toEqual(ignored);
  });
});

describe.each([
  ['a later plain function', never],
  ['a later transform of its section', [transform('net', never)]],
  ['a later JSON Patch of its value', [{ op: 'replace', path: '/net/port', value: 1 }]],
])('past %s', (_, step) => {
  const migrations = { '1_a': [move('port', 'net.port')], '2_b': step };
  const used = expect.stringMatching(/now net.port.*2_b.*not converted, so it is used as it is/);

  test.each([
    ['key', 'port: 2\n', {}],
    ['variable', '', { env: { APP_PORT: '2' } }],
  ])('an old %s serves, with a warning', (_, text, options) => {
    const { io, warnings } = current(text, migrations, options);
    expect(io.read().net.port).toBe(2);
    expect(warnings).toMatchObject([{ message: used }]);
  });

  test('its value is never written under the new name', () => {
    const { io, text } = current('port: 2\n', migrations);
    for (const call of [() => io.migrate(), () => io.sync(), () => io.set('name', 'b')])
      expect(thrown(call)).toMatchObject({ code: 'MIGRATION', line: 2, message: used });
    expect(text()).toBe('version: 2\nport: 2\n');
  });

  test('an old key that gives way to the new one stops no write', () => {
    const { io, text } = current('port: 2\nnet: {port: 3}\n', migrations);
    io.migrate();
    expect(text()).toBe('version: 2\nnet: {port: 3}\n');
  });
});

test('a function from before the name was last in use does not count', () => {
  const { io, text } = current('wait: 2\n', { '1_a': never, '2_b': [rename('wait', 'waitMs')] });
  io.migrate();
  expect(text()).toBe('version: 2\nwaitMs: 2\n');
});
