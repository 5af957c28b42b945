import { transform } from 'dcfg';
import { z } from 'zod';
import { config } from './scratch.js';

/** A file with this text, whose schema has these keys, each of them optional. */
export function app(text, keys, step, options = {}, others = {}) {
  const schema = z.object(keys).partial();
  return config(text, { schema, migrations: { '1_step': step }, ...options }, others);
}
export const told = ({ warnings }) =>
  warnings.map(({ path, message }) => `${path}: ${message}`).join('\n');
export const negate = (data) => {
  if (data.quiet !== undefined) data.loud = !data.quiet;
  delete data.quiet;
};
export const scale = [transform('timeout', (seconds) => seconds * 1000)];
export const loud = { loud: z.boolean() };
export const timeout = { timeout: z.number() };
