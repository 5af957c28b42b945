import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020.js';
import Ajv04 from 'ajv-draft-04';
import { parseConfig } from 'dcfg';
import { field } from 'dcfg/fields';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { z as oldest } from 'zod-oldest';
import { config } from '../support/scratch.js';

const schema = z.strictObject({
  appName: z.string().describe('The name'),
  maxWait: field.duration().default(90_000),
  big: z.bigint().default(5n),
  logLevel: z
    .enum(['a', 'b'])
    .default('a')
    .meta({ aliases: ['verbosity'], env: 'LEVEL' }),
  key: field.secret().default('hunter2'),
  server: z.object({ port: z.int().positive().default(80) }),
  tags: field.set(z.string()).optional(),
  day: field.date().optional(),
});
const options = { schema, keyCase: 'snake', migrations: { '3_a': [] } };

test.each([
  ['draft-2020-12', Ajv2020],
  ['draft-07', Ajv],
  ['draft-04', Ajv04],
])('the %s schema describes the file as it is typed', (target, Validator) => {
  const json = config(undefined, options).io.jsonSchema({ target });
  const isValid = new Validator({ allowUnionTypes: true }).compile(json);
  expect(
    [
      { app_name: 'x' },
      {
        app_name: 'x',
        version: 3,
        $schema: 'y',
        max_wait: '1h',
        verbosity: 'b',
        tags: ['a'],
        server: {},
        day: '2024-03-04',
      },
    ].map((data) => isValid(data)),
  ).toEqual([true, true]);
  expect(
    [
      {},
      { app_name: 'x', server: { port: 0 } },
      { app_name: 'x', other: 1 },
      { app_name: 'x', day: 5 },
    ].map((data) => isValid(data)),
  ).toEqual([false, false, false, false]);
  expect(json.properties).toMatchObject({
    app_name: { description: 'The name' },
    max_wait: { default: '1m30s' },
  });
  expect(JSON.stringify(json)).not.toContain('hunter2');
});

test.each([
  ['yml', '# yaml-language-server: $schema=./s.json\n'],
  ['toml', '#:schema ./s.json\n'],
  ['json', '{\n  "$schema": "./s.json",\n'],
])("schemaUrl puts the editor's hint in a new .%s file", (extension, start) => {
  const { io, text } = config(undefined, {
    ...options,
    fileName: `app.${extension}`,
    schemaUrl: './s.json',
  });
  io.write(io.parse({ appName: 'x' }));
  expect([text().startsWith(start), io.template().startsWith(start)]).toEqual([true, true]);
  expect(parseConfig(text(), extension)).toMatchObject({ version: 3, app_name: 'x' });
});

test('no secret default or example is in it, however deep', () => {
  const login = z.object({ user: z.string(), pin: field.secret().meta({ examples: ['hunter2'] }) });
  const given = { user: 'u', pin: 'hunter2' };
  const { io } = config(undefined, {
    secrets: ['plain.*'],
    schema: z.object({
      list: z.array(login).default([given]),
      record: z.record(z.string(), login).default({ a: given }),
      section: login.default(given).meta({ examples: [given] }),
      either: z.union([z.int(), login]).prefault(given),
      caught: field.secret().catch('hunter2'),
      piped: z.string().default('hunter2').pipe(field.secret()),
      vault: z.object({ a: z.string().default('hunter2') }).meta({ secret: true }),
      plain: z.object({ a: z.string().default('hunter2') }),
    }),
  });
  expect(JSON.stringify(io.jsonSchema())).not.toContain('hunter2');
  expect(io.jsonSchema().properties.section.default).toEqual({ user: 'u' });
});

test('a key is not required where a default or another file can give it', () => {
  const db = z.object({ host: z.string(), port: z.int() });
  const accepts = (options, data) =>
    new Ajv2020().validate(config(undefined, options).io.jsonSchema(), data);
  const data = { db: { port: 1 } };
  expect(accepts({ schema: z.object({ db }) }, data)).toBe(false);
  expect(accepts({ schema: z.object({ db: db.default({ host: 'h', port: 2 }) }) }, data)).toBe(
    true,
  );
  expect(accepts({ schema: z.object({ db }), baseFiles: ['base.yml'] }, data)).toBe(true);
});

test('a YAML template whose sections are all comments is valid', () => {
  const { io } = config(undefined, {
    schema: z.object({ db: z.object({ host: z.string().optional() }) }),
  });
  const data = parseConfig(io.template(), 'yaml');
  expect([data, new Ajv2020().validate(io.jsonSchema(), data)]).toEqual([{ db: null }, true]);
});

test('the oldest zod gets a valid draft 4, also with a partial record', () => {
  const schema = oldest.object({
    n: oldest.number().positive(),
    kind: oldest.literal('a'),
    levels: oldest.partialRecord(oldest.enum(['a', 'b']), oldest.int()),
  });
  const { io } = config('{n: 1, kind: a, levels: {b: "2"}}', { schema });
  const isValid = new Ajv04().compile(io.jsonSchema({ target: 'draft-04' }));
  expect([io.read(), { ...io.read(), n: 0 }].map((data) => isValid(data))).toEqual([true, false]);
});
