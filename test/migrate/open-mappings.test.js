import { editConfig, move, remove, rename, transform } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { app, told } from '../support/one-step.js';

const TEXT = 'env:\n  PATH: /bin\n';

test.each([
  ['a loose object', z.looseObject({})],
  ['any value', z.any()],
  ['a branch that is loose', z.union([z.string(), z.looseObject({ home: z.string().optional() })])],
])('in %s, remove takes only the key as it is spelled', (_, env) => {
  const file = app(`${TEXT}  path: x\n`, { env }, [remove('env.path'), remove('env.Path')]);
  expect([file.io.read(), file.warnings]).toEqual([{ env: { PATH: '/bin' } }, []]);
});

test('with no schema, remove takes only the key as it is spelled', () => {
  expect(editConfig(TEXT, 'yaml', [remove('env.path'), remove('ENV.PATH')])).toBe(TEXT);
});

test.each([
  [rename('env.path', 'bin'), { bin: '/bin' }],
  [move('env.path', 'env.a.b'), { a: { b: '/bin' } }],
  [transform('env.path', (path) => `${path}:/opt`), { PATH: '/bin:/opt' }],
])('where any key is allowed, $helper warns that it took another spelling', (helper, env) => {
  const file = app(TEXT, { env: z.looseObject({}) }, [helper]);
  expect(file.io.read()).toEqual({ env });
  expect(file.warnings).toMatchObject([
    { line: 2, message: expect.stringContaining('took "env.PATH" for "path"') },
  ]);
});

test('a helper that only respells a key gives no warning', () => {
  const file = app(TEXT, { env: z.looseObject({}) }, [rename('env.PATH', 'path')]);
  expect([file.io.read(), told(file)]).toEqual([{ env: { path: '/bin' } }, '']);
});

test('a later function sees a renamed key in its old position', () => {
  const seen = [];
  editConfig('a: 1\nb: 2\nc: 3\n', 'yaml', [
    rename('a', 'x'),
    rename('b', 'y'),
    (data) => void seen.push(Object.keys(data)),
  ]);
  expect(seen).toEqual([['x', 'y', 'c']]);
});

test('a warning after a rename in the same step has the line of its key', () => {
  const file = app('z: 0\ndb:\n  host: a\n  pool: 2\n', { store: z.any(), z: z.int() }, [
    rename('db', 'store'),
    rename('store.pool', 'size'),
    remove('store.size', 'it is automatic'),
  ]);
  file.io.read();
  expect(file.warnings).toMatchObject([{ line: 4, message: expect.stringContaining('automatic') }]);
});
