import { project } from './scratch.js';

/** The source of a definition with this schema body and these further options. */
export function definition(body, options = '') {
  return `import { defineConfig } from 'dcfg'; import { field } from 'dcfg/fields'; import { z } from 'zod';
    export default defineConfig({ fileName: 'app.yml', migrationsDir: new URL('./m', import.meta.url), schema: z.object({ ${body} }), ${options} });`;
}

const BODY = `name: z.string().default('app').describe('The | name'), debug: z.boolean().default(true), hosts: z.array(z.string()).default([]),
  server: z.object({ maxConns: z.int().default(5), port: z.int().max(65535).default(80) }), wait: field.duration().optional(), key: field.secret().optional()`;

export const OLD = '# The title\ntitle: shop # ours\n';
export const NEW = '# The title\nname: shop # ours\n\nversion: 1\n';

/** A small project with a definition, one step and an up-to-date file. */
export function app(files = {}) {
  return project({
    'dcfg.config.mjs': definition(BODY, "envPrefix: 'APP'"),
    'm/1_rename.mjs':
      "import { rename } from 'dcfg'; export const migrate = [rename('title', 'name'), rename('pin', 'key')];",
    'app.yml': NEW,
    ...files,
  });
}
