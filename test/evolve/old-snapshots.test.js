import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { z as newest } from 'zod';
import { z as oldest } from 'zod-oldest';
import { evolving } from '../support/evolving.js';

/** The schema of which dcfg 0.1.0 wrote the two snapshots, under zod 4.1.13 and 4.6.7. */
function schemaIn(z, changes = {}) {
  const keys = z.enum(['a', 'b']);
  return z.object({
    limits: z.object({ each: z.record(keys, z.int()) }),
    sections: z.record(keys, z.object({ x: z.int().default(1) })),
    codes: z.record(z.number(), z.string()),
    pair: z.tuple([z.string(), z.int().optional()]),
    email: z.email().regex(/com$/),
    at: z.iso.datetime({ offset: true }),
    local: z.iso.datetime({ local: true }),
    time: z.iso.time(),
    net: z.cidrv6(),
    key: z.base64url(),
    id: z.cuid(),
    prefixed: z.string().startsWith('a').endsWith('b'),
    big: z.bigint().min(3n),
    set: z.set(z.int()),
    day: z.date(),
    early: z.preprocess((value) => value, z.int()),
    caught: z.int().catch(3),
    even: z.int().refine((n) => n === 2),
    modes: z.array(keys),
    ...changes,
  });
}

describe.each(['4.1', '4.6'])('a snapshot that 0.1.0 wrote under zod %s', (release) => {
  const text = readFileSync(new URL(`snapshots/zod-${release}.json`, import.meta.url), 'utf8');
  const app = () => evolving({}, { 'm/_snapshots/0.json': text });
  const faults = (lines) => lines.filter((line) => !line.startsWith('note'));

  const releases = [
    ['4.1', oldest],
    ['4.6', newest],
  ].filter(([name]) => name >= release);

  test.each(releases)('shows no change under zod %s', async (_, z) => {
    const { problems, generate } = app();
    expect(faults(await problems(schemaIn(z)))).toEqual([]);
    expect(await generate(schemaIn(z))).toMatchObject({ version: 0, changes: [], notices: [] });
  });

  test('still shows a break', async () => {
    const changes = { modes: newest.array(newest.enum(['b'])), at: newest.iso.datetime() };
    expect(faults(await app().problems(schemaIn(newest, changes)))).toEqual([
      expect.stringMatching(/^error: at: it must now be in a stricter form/),
      expect.stringMatching(/^error: modes.\*: "a" is no longer allowed/),
    ]);
  });
});

test('a snapshot of today shows no break after zod is upgraded', async () => {
  const { generate, problems } = evolving();
  await generate(schemaIn(oldest));
  expect((await problems(schemaIn(newest))).filter((line) => line.startsWith('error'))).toEqual([]);
});
