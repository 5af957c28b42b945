// Compiled by libraries.test.js. It is never run.
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { Ajv } from 'ajv';
import { type } from 'arktype';
import { ConfigIO, defineConfig } from 'dcfg';
import * as v from 'valibot';
import { z } from 'zod';
import { z as z3 } from 'zod-3';
import { z as early } from 'zod-3/v4';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type App = { port: number };
const isApp = <T>(_io: new () => ConfigIO<T>, _proof: Same<T, App>): void => {};

const fileName = 'app.yml';
const valibot = v.object({ port: v.optional(v.number(), 80) });
const ark = type({ port: 'number = 80' });
const own = {
  '~standard': {
    version: 1,
    vendor: 'own',
    validate: (value: unknown) =>
      value ? { value: value as App } : { issues: [{ message: 'no' }] },
  },
};

isApp(defineConfig({ fileName, schema: valibot }), true);
isApp(defineConfig({ fileName, schema: toStandardJsonSchema(valibot) }), true);
isApp(defineConfig({ fileName, schema: ark, secrets: ['port'] }), true);
isApp(defineConfig({ fileName, schema: z3.object({ port: z3.number().default(80) }) }), true);
isApp(defineConfig({ fileName, schema: early.object({ port: early.number().default(80) }) }), true);
isApp(defineConfig({ fileName, schema: z.object({ port: z.string().transform(Number) }) }), true);
isApp(defineConfig({ fileName, schema: own, inputSchema: { type: 'object' } }), true);
isApp(defineConfig({ fileName, schema: new Ajv().compile<App>({ type: 'object' }) }), true);

export class ArkIO extends ConfigIO<typeof ark.infer> {
  fileName = fileName;
  schema = ark;
  secrets = ['port'];
}

export class WrongIO extends ConfigIO<{ name: string }> {
  fileName = fileName;
  // @ts-expect-error: its output is another type
  schema = valibot;
}

// @ts-expect-error: a JSON Schema is no schema
defineConfig({ fileName, schema: { type: 'object' } });
