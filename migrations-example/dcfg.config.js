// The settings of beacon, a small service that checks whether web sites are up.
import { defineConfig } from 'dcfg';
import { field } from 'dcfg/fields';
import { z } from 'zod';

const Check = z.object({
  url: z.url().describe('The address to request'),
  every: field.duration().default(60_000).describe('The time between two requests'),
  expect: z.int().min(100).max(599).default(200).describe('The status that means all is well'),
});

export default defineConfig({
  appName: 'beacon',
  fileName: 'app.yml',
  envPrefix: 'BEACON',
  migrationsDir: new URL('./migrations', import.meta.url),
  schema: z.object({
    name: z.string().default('beacon').describe('Shown at the top of the status page'),
    server: z.object({
      host: z.string().default('localhost').describe('The address to listen on'),
      port: z.int().min(1).max(65535).default(8080).describe('The port of the status page'),
    }),
    logLevel: z
      .enum(['debug', 'info', 'warn', 'error'])
      .default('info')
      .describe('How much to log'),
    checks: z.array(Check).default([]).describe('The sites to watch'),
    alerts: z.object({
      email: z.email().optional().describe('Who is told when a site goes down'),
      token: field.secret().optional().describe('The key for the mail service'),
    }),
  }),
});
