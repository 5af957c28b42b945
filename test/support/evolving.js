// Runs `generate` and `verify` in this process, which is quick enough for many schemas.
import { mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { z } from 'zod';
import { project, ROOT, scratch } from './scratch.js';

let built;

/** These two are no exports of the package, so they are bundled from the source. */
function commands() {
  if (built) return built;
  const outfile = scratch().path('evolve.cjs');
  const contents = `export { generate } from './evolve/draft/generate.js'; export { verify } from './evolve/verify/verify.js';
    export { define } from './definition/definition.js';`;
  const stdin = { contents, resolveDir: join(ROOT, 'src') };
  buildSync({ stdin, outfile, bundle: true, platform: 'node', logLevel: 'error' });
  built = createRequire(outfile)(outfile);
  return built;
}

/** A project whose `generate` and `verify` take the schema of the moment, and further options. */
export function evolving(shared = {}, files = {}) {
  const { define, generate, verify } = commands();
  const folder = project(files);
  mkdirSync(folder.path('m'), { recursive: true });
  const definitionOf = (schema, options) => {
    const all = {
      fileName: 'app.yml',
      migrationsDir: folder.path('m'),
      schema,
      ...shared,
      ...options,
    };
    return define(all, folder.path(all.fileName));
  };
  return {
    ...folder,
    /** A question that `asker` has no method for is left open. */
    generate: (schema, options, asker) =>
      generate(
        definitionOf(schema, options),
        'change',
        undefined,
        asker && { choose() {}, input() {}, ...asker },
      ),
    verify: (schema, options) => verify(definitionOf(schema, options)),
    /** What `verify` finds, each as one line. */
    async problems(schema, options) {
      const { problems } = await verify(definitionOf(schema, options));
      return problems.map(({ severity, path, message }) => `${severity}: ${path}: ${message}`);
    },
  };
}

/** What `verify` says of steps that were written by hand for a change from some keys to others. */
export async function problemsAfter(before, after, steps, options = {}) {
  const app = evolving(options);
  const migrations = Object.fromEntries(steps.map((step, index) => [`${index + 1}_step`, step]));
  await app.generate(z.object(before));
  await app.generate(z.object(after), { migrations });
  return app.problems(z.object(after), { migrations });
}
