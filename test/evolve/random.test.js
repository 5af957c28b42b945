import { defineConfig } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { chooser } from '../support/edits.js';
import { evolving } from '../support/evolving.js';
import { randomSchema } from '../support/schemas.js';

const CASES = Number(process.env.DCFG_CASES ?? 150);

/** What these do to a value is code, of which a snapshot and a few samples can show only some. */
const CODE = [
  'refine',
  'custom',
  'preprocess',
  'shorthand',
  'coerce',
  'catch',
  'stringbool',
  'date',
  'trim',
  'overwrite',
  'regex',
];

const bound = (schema) => schema.min?.(2);
const CHANGES = [
  (schema) => schema.optional(),
  (schema) => schema.nullable(),
  (schema) => schema.unwrap?.(),
  (schema) => z.union([schema, z.boolean()]),
  (schema) => z.union([z.array(z.int()), schema]),
  (schema) => z.array(schema),
  (schema) => schema.options?.[0]?._zod && schema.options[0],
  (schema) => schema.exclude?.(['a']),
  (schema) => schema.extend?.({ fresh: z.int().optional() }),
  (schema) => schema.extend?.({ fresh: z.int() }),
  (schema) => schema.partial?.(),
  (schema) => schema.required?.(),
  (schema) => schema.strict?.(),
  (schema) => schema.loose?.(),
  (schema) => schema.element && z.array(bound(schema.element) ?? z.string()),
  (schema) => schema.valueType && z.record(z.string(), schema.valueType),
  (schema) => schema.keyType && z.record(schema.keyType, z.string()),
  (schema) => schema.max?.(3),
  bound,
  () => z.string(),
  () => z.number(),
  () => z.unknown(),
];

/** A random schema, and the same with one part changed. */
function pairFor(seed) {
  const make = (wrap) => randomSchema(chooser(seed), { without: CODE, wrap });
  let parts = 0;
  const before = make(() => void parts++);
  const random = chooser(seed + 1e6);
  let countdown = random.below(parts);
  const after = make((part) => {
    if (countdown-- !== 0) return part;
    const schema = random.pick(CHANGES.flatMap((change) => change(part.schema) || []));
    return { ...part, schema };
  });
  return [before, after, random];
}

function isValid(schema, { dir, write }, data) {
  write('app.json', JSON.stringify(data));
  const Config = defineConfig({
    fileName: 'app.json',
    schema,
    unknownKeys: 'error',
    coerce: false,
    onWarning() {},
  });
  try {
    return Boolean(new Config(dir).read());
  } catch (error) {
    if (error.code !== 'VALIDATION') throw error;
    return false;
  }
}

test('after a change that generate calls harmless, random old configs still pass', {
  timeout: 600_000,
}, async () => {
  const seen = { refreshed: 0, drafted: 0, unchanged: 0, configs: 0 };
  for (let seed = 1; seed <= CASES; seed++) {
    const [before, after, random] = pairFor(seed);
    const app = evolving();
    const about = `seed ${seed}: ${before.text}`;
    await app.generate(before.schema);
    const problems = await app.problems(before.schema);
    expect(
      problems.filter((line) => !line.startsWith('note')),
      about,
    ).toEqual([]);
    const { outcome } = await app.generate(after.schema);
    seen[outcome]++;
    for (let round = 0; outcome !== 'drafted' && round < 20; round++) {
      const data = before.sample(random);
      if (!isValid(before.schema, app, data)) continue;
      seen.configs++;
      expect(isValid(after.schema, app, data), `${about} with ${JSON.stringify(data)}`).toBe(true);
    }
  }
  expect(Math.min(seen.refreshed, seen.drafted, seen.configs / 10)).toBeGreaterThan(CASES / 5);
});
