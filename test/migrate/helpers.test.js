import { append, move, prune, remove, rename, setDefault, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { app, scale, timeout, told } from '../support/one-step.js';
import { thrown } from '../support/scratch.js';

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

  test.each(['old: a\n# new\nname:', 'old: a\n# new\nname: a', 'old:\n# new\nname: a'])(
    'where %j become one key, both keep their comments',
    (text) => {
      const file = app(`version: 0\n\n# old\n${text}\n`, { name: z.string() }, [
        rename('old', 'name'),
      ]);
      expect(file.io.read()).toEqual({ name: 'a' });
      expect(file.text().match(/^#.*/gm).sort()).toEqual(['# new', '# old']);
    },
  );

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

describe('a key under its alias', () => {
  const waits = (...aliases) => z.number().meta({ aliases });
  const server = z.object({ listen: z.int(), host: z.string() }).meta({ aliases: ['srv'] });
  test.each([
    ['wait: 30', { timeout: waits('wait') }, scale, 'wait: 30000'],
    [
      'db_wait: 30',
      { db: z.object({ timeout: waits('db_wait') }) },
      [transform('db.timeout', (seconds) => seconds * 1000)],
      'db_wait: 30000',
    ],
    [
      'srv: {port: 1}\nhost: h',
      { server },
      [rename('server.port', 'listen'), move('host', 'server.host')],
      'srv: {listen: 1, host: h}',
    ],
    ['wait: 30', { timeout: waits('wait') }, [setDefault('timeout', 5)], 'wait: 30'],
    [
      'wait: 30',
      { timeout: waits('wait') },
      [rename('wait', 'timeout'), ...scale],
      'timeout: 30000',
    ],
    // The file may be current, and then its value is in milliseconds already.
    ['ms: 30', { timeoutMs: waits('ms') }, [...scale, rename('timeout', 'timeoutMs')], 'ms: 30'],
  ])('is that key to a helper: %j (%#)', (text, keys, step, after) => {
    const made = app(`${text}\n`, keys, step);
    made.io.read();
    expect([made.read('app.yml'), told(made)]).toEqual([`version: 1\n${after}\n`, '']);
  });

  test('gets a warning if a function has passed over it, and none if it had no use for it', () => {
    const warningsOf = (step) => {
      const made = app('wait: 30\na: 1\n', { timeout: waits('wait'), a: z.int() }, step);
      made.io.read();
      return told(made);
    };
    expect(
      warningsOf((data) => {
        if (data.timeout) data.timeout *= 1000;
      }),
    ).toMatch(/^wait: "wait" was passed over by a step that looks for "timeout"/);
    expect(warningsOf(({ a, ...rest }) => ({ ...rest, a: a + 1 }))).toBe('');
  });
});

test('a section that a function assigns to another key is not the new data', () => {
  const keys = { database: z.object({ host: z.string() }), n: z.int() };
  const { io } = app('db: {host: h}\nn: 1\n', keys, [
    (data) => (data.database = data.db),
    remove('db'),
  ]);
  expect(io.read()).toEqual({ database: { host: 'h' }, n: 1 });
});

test('setDefault does not hide what a base file sets under an old name', () => {
  const step = [rename('mode', 'speed'), setDefault('speed', 'classic')];
  const options = { baseFiles: ['base.yml'] };
  const keys = { speed: z.string(), n: z.int() };
  const { io, read } = app('n: 1\n', keys, step, options, { 'base.yml': 'mode: fast\n' });
  expect([io.read().speed, read('app.yml')]).toEqual(['fast', 'version: 1\nn: 1\n']);
});
