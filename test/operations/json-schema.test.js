import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020.js';
import Ajv04 from 'ajv-draft-04';
import { parseConfig } from 'dcfg';
import { field } from 'dcfg/fields';
import { expect, test } from 'vitest';
import { z } from 'zod';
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
