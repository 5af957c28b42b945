// biome-ignore-all lint/suspicious/noTemplateCurlyInString: config files have references in this syntax
import { append, defineStep, move, rename, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { app, loud, negate, told } from '../support/one-step.js';
import { thrown } from '../support/scratch.js';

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
