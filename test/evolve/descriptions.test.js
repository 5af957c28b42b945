import { defineConfig } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { evolving } from '../support/evolving.js';

const { int, string, object, array } = z;

test('a draft replaces each description that has changed since the last step', async () => {
  const schema = (key, about) =>
    object({
      [key]: string().default('shop').describe(`The ${key}`),
      jobs: array(object({ ttl: int().describe(about) })).describe('What to run'),
    });
  const app = evolving(
    {},
    {
      'app.yml':
        '# The title\ntitle: ours\njobs:\n  -\n    # First words\n    ttl: 1\n  -\n    # Mine\n    ttl: 2\n',
    },
  );
  await app.generate(schema('title', 'First words'));
  expect((await app.generate(schema('title', "It's second"))).outcome).toBe('refreshed');
  const last = schema('name', 'Last words');
  const { changes } = await app.generate(last);
  expect(changes.map(({ code }) => code)).toEqual([
    "rename('title', 'name')",
    String.raw`replaceComment('jobs.*.ttl', ['First words', 'It\'s second'])`,
    "replaceComment('name', 'The title')",
  ]);
  const Config = defineConfig({
    fileName: 'app.yml',
    schema: last,
    migrationsDir: app.path('m'),
    onMigrate() {},
  });
  new Config(app.dir).read();
  expect([await app.problems(last), app.read('app.yml').match(/#.*/g)]).toEqual([
    [],
    ['# The name', '# Last words', '# Mine'],
  ]);
});
