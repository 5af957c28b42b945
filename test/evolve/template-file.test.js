import { randomUUID } from 'node:crypto';
import { rename } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { evolving } from '../support/evolving.js';
import { dedent } from '../support/scratch.js';

const { int, string, object, array } = z;

describe('a templateFile', () => {
  const schema = object({
    name: string().default('shop'),
    server: object({
      port: int().default(80),
      wait: field.duration().default(60_000),
      data: field.path().default('data'),
    }),
    tags: array(string()).default(['a']),
    peers: array(object({ port: int().default(1) })).optional(),
    url: string(),
    token: field.secret().default('hunter2'),
    id: string().meta({ generate: randomUUID }),
  });
  const GOOD = dedent`
    name: shop
    server:
      port: \${PORT:-80}
      wait: 60s
      data: ./data
    tags: [a]
    peers: [{ port: 9 }]
    # url: https://example.com
  `;

  async function problemsWith(text, given = schema) {
    const app = evolving(
      { expandEnv: true, migrations: { '1_name': [rename('title', 'name')] } },
      { 'default.yml': text },
    );
    const options = { templateFile: app.path('default.yml') };
    await app.generate(given, options);
    return (await app.problems(given, options)).map((line) =>
      line.replace(app.path('default'), 'default'),
    );
  }

  test('passes with the defaults in any spelling, examples, references and keys left to the user', async () => {
    expect([await problemsWith(GOOD), await problemsWith(`version: 1\n${GOOD}`)]).toEqual([[], []]);
  });

  test.each([
    ['shop', 'store', 'name: in default.yml:1, it is "store", and the schema\'s default is "shop"'],
    ['60s', '90s', 'server.wait: in default.yml:4, it is "90s"'],
    ['60s', 'soon', 'server.wait: in default.yml:4, expected a duration'],
    ['[a]', '[a, b]', "tags: in default.yml:6, it is not the schema's default"],
    ['tags', 'token: hunter3\ntags', "token: in default.yml:6, it is not the schema's default"],
    ['tags', 'id: x\ntags', 'id: in default.yml:6, it has a value, which each installation'],
    ['name', 'title', 'title: in default.yml:1, unknown key "title"'],
    [/# url.*/, '', 'url: in default.yml, this key is required'],
    ['name', 'version: 0\nname', ': in default.yml, the version is 0, and the latest is 1'],
    ['name', 'version: 2\nname', ': default.yml:1:10 version is 2'],
  ])('fails with %s as %j', async (part, other, error) => {
    expect(await problemsWith(GOOD.replace(part, other))).toEqual([
      expect.stringContaining(`error: ${error}`),
    ]);
  });

  test('is checked for old keys by the steps, where the schema takes anything', async () => {
    const anything = z.looseObject({});
    expect([
      await problemsWith('name: a\n', anything),
      await problemsWith('title: a\n', anything),
    ]).toEqual([[], [expect.stringMatching(/^error: title: .* 1_name has moved/)]]);
  });
});
