import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { Command } from 'commander';
import { move, remove, rename, transform } from 'dcfg';
import { configOptions } from 'dcfg/commander';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

/** The settings that a command line gives, and its warnings. */
function run(options, line, prepare = (command) => command) {
  const { io, warnings } = config(undefined, options);
  const command = new Command('shop').exitOverride().configureOutput({ writeErr: () => {} });
  configOptions(prepare(command), io).parse(line.split(' '), { from: 'user' });
  return {
    settings: io.read(),
    warnings: warnings.map(({ message }) => message),
    args: command.args,
  };
}

describe('an old flag', () => {
  const options = {
    schema: z.object({
      server: z.object({ maxConns: z.int().default(5), name: z.string().default('a') }),
      waitMs: z.number().default(0),
      loud: z.boolean().default(true),
      hosts: z
        .array(z.string())
        .default([])
        .meta({ aliases: ['peers'] }),
      key: z.string().optional().meta({ secret: true }),
    }),
    migrations: {
      '1_nest': [
        move('maxConns', 'http.maxConns'),
        rename('pin', 'key'),
        remove('colour', 'it is always on'),
      ],
      '2_more': [
        rename('http', 'server'),
        rename('wait', 'waitMs'),
        transform('waitMs', (seconds) => seconds * 1000),
        rename('quiet', 'loud'),
        transform('loud', (quiet) => !quiet),
      ],
    },
  };

  test.each([
    [
      '--max-conns 7',
      { server: { maxConns: 7 } },
      '--max-conns is now --server-max-conns (migration 1_nest)',
    ],
    [
      '--http-name=007',
      { server: { name: '007' } },
      '--http-name is now --server-name (migration 2_more)',
    ],
    ['--wait 1.5', { waitMs: 1500 }, '--wait is now --wait-ms (migration 2_more)'],
    ['--wait-ms 1 --wait 2', { waitMs: 1 }, '--wait is now --wait-ms (migration 2_more)'],
    ['--wait 2 --wait-ms 1', { waitMs: 1 }, '--wait is now --wait-ms (migration 2_more)'],
    ['--quiet', { loud: false }, '--quiet is now --loud (migration 2_more)'],
    ['--no-quiet', { loud: true }, '--quiet is now --loud (migration 2_more)'],
    ['--peers a,b --peers c', { hosts: ['a', 'b', 'c'] }, '--peers is another name for --hosts'],
  ])('%s gives %j', (line, settings, warning) => {
    expect(run(options, line)).toMatchObject({ settings, warnings: [warning] });
  });

  test('that is a switch leaves the next word to the command', () => {
    expect(run(options, '--quiet a.txt', (command) => command.argument('<file>'))).toMatchObject({
      settings: { loud: false },
      args: ['a.txt'],
    });
  });

  test.each([
    ['--max-conns x', /Expected a whole number/],
    ['--colour', /--colour was removed: it is always on/],
    ['--pin 1234', /unknown option '--pin'/],
    ['--nope', /unknown option '--nope'/],
  ])('%s is refused', (line, message) => {
    expect(thrown(() => run(options, line)).message).toMatch(message);
  });
});

test('a flag takes the values of each branch of a union', () => {
  const db = z.discriminatedUnion('type', [
    z.object({ type: z.literal('pg') }),
    z.object({ type: z.literal('lite') }),
  ]);
  expect(run({ schema: z.object({ db }) }, '--db-type lite').settings).toEqual({
    db: { type: 'lite' },
  });
});

test.each([
  [
    'valibot',
    toStandardJsonSchema(
      v.object({
        port: v.optional(v.pipe(v.number(), v.maxValue(99)), 80),
        debug: v.optional(v.boolean(), false),
      }),
    ),
  ],
  ['ArkType', type({ port: 'number <= 99 = 80', debug: 'boolean = false' })],
])('a schema of %s gets typed flags', (_, schema) => {
  expect(run({ schema }, '--port 90 --debug').settings).toEqual({ port: 90, debug: true });
  for (const line of ['--port x', '--port 100'])
    expect(thrown(() => run({ schema }, line)).message).toMatch(/Expected a number of at most 99/);
});

test('a schema whose keys are unknown is a broken definition', () => {
  expect(thrown(() => run({ schema: v.object({ port: v.number() }) }, '--port 1')).code).toBe(
    'DEFINITION',
  );
});
