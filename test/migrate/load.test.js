import { rename } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { config } from '../support/scratch.js';

const schema = z.object({ b: z.int() });
const UP = '(data) => ({ b: data.a })';
const DOWN = '(data) => ({ a: data.b * 2 })';

function upAndDown({ io, text }) {
  const value = io.read();
  io.migrate({ to: 0 });
  return [value, text()];
}

test.each([
  ['mjs', `export default ${UP}; export const down = ${DOWN};`],
  ['ts', `export default ${UP}; export const down = ${DOWN};`],
  ['mjs', `export default { up: ${UP}, down: ${DOWN} };`],
  ['mjs', `export const migrate = { up: ${UP} }, down = ${DOWN};`],
  ['cjs', `module.exports = ${UP}; module.exports.down = ${DOWN};`],
])('a step keeps its way down in the .%s file %s', (extension, source) => {
  const { Config, dir, text } = config('a: 1\n', { schema }, { [`m/1_x.${extension}`]: source });
  const io = new Config(dir, { migrationsDir: `${dir}/m` });
  expect(upAndDown({ io, text })).toEqual([{ b: 1 }, 'a: 2\n']);
});

test.each(['migrate', 'patch', 'default'])('an inline step may be a module with %s', (name) => {
  const step = { [name]: [rename('a', 'b')], down: (data) => ({ a: data.b * 2 }) };
  const folder = config('a: 1\n', { schema, migrations: { '1_x': step } });
  expect(upAndDown(folder)).toEqual([{ b: 1 }, 'a: 2\n']);
});
