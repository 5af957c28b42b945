import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { z as oldest } from 'zod-oldest';
import { config, thrown } from '../support/scratch.js';

const told = (text, schema, options) => {
  const { io } = config(text, { schema, ...options });
  return JSON.stringify([io.check(), thrown(() => io.read()).message]);
};

describe('with no secret in the schema, a value is masked for the name of its key', () => {
  const schema = z.object({
    password: z.string().min(12).optional(),
    apiToken: z.enum(['a']).optional(),
    secrets: z.record(z.string(), z.string()).optional(),
    port: z.int().optional(),
  });

  test.each([
    'password: hunter2\n',
    'api_token: hunter2\n',
    'password: a-long-hunter2\nport: x\n',
    'password: |\n  a-long-hunter2\nport: x\n',
    '# password: hunter2\nport: x\n',
    'secrets:\n  db: hunter2\nport: x\n',
    'old_token: hunter2\nport: x\n',
    'port: x\nmore: {password:hunter2, a: 1}\n',
    'password: hunter2\nport: x\npassword: a-long-other-one\n',
    'password: hunter2\n  port: [\n',
    'password: "hunter2\n',
  ])('%j', (text) => {
    expect(told(text, schema)).not.toContain('hunter2');
  });

  test("and in the message of the author's own check", () => {
    const checked = schema.superRefine(({ password }, context) =>
      context.addIssue({ code: 'custom', message: `cannot log in with ${password}` }),
    );
    expect(told('password: a-long-hunter2\n', checked)).toContain('cannot log in with ***');
  });

  test('other values are shown', () => {
    expect(told('bypass: localhost\nport: eighty\n', schema)).toMatch(
      /bypass: localhost.*port: eighty/,
    );
  });

  test('a mark that zod has lost prints no password', () => {
    const lost = oldest.object({ password: oldest.string().meta({ secret: true }).min(12) });
    expect(told('password: hunter2\n', lost)).not.toContain('hunter2');
  });
});

test.each([
  ['zod', z],
  ['the oldest zod', oldest],
])('in %s, a mark that is given as a check outlives other checks, extend and strict', (_, zod) => {
  const mark = () => zod.meta({ secret: true });
  const schema = zod.object({
    pin: zod.string().check(mark()).min(1),
    a: zod.object({}).check(mark()).safeExtend({ n: zod.string() }).strict(),
  });
  const rows = config('pin: x\na: {n: y}\n', { schema }).io.explain();
  expect(rows.map(({ value }) => value)).toEqual(['***', '***']);
});
