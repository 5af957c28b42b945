// npm run check:package [-- NAME ...]
// Installs the package outside the checkout, from `npm pack` and from git, and uses it as a new user would.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { follow } from '../../test/support/examples.js';
import { appWith, dcfgIn, pack, pinned, ROOT, run, runChecks, tool } from './packed.js';
import { releases } from './releases.js';

const read = (...parts) => readFileSync(join(...parts), 'utf8');
const STRICT = '--strict --noEmit --module nodenext --target es2022 --types node'.split(' ');
const tarball = pack();

function readme(source) {
  const app = appWith([source, pinned('zod'), pinned('@types/node')]);
  const results = follow(read(ROOT, 'README.md'), app);
  assert.ok(results.length > 0);
  for (const { shown, had } of results) assert.equal(had, shown);
}

function types() {
  const source = read(ROOT, 'test/types.ts');
  const packages = ['zod', 'commander', 'valibot', 'arktype', '@types/node'].map(pinned);
  const app = appWith([tarball, ...packages], { 'types.mts': source });
  run(app, tool('tsc'), ...STRICT, 'types.mts');
}

function starter() {
  const dcfg = dcfgIn(appWith([tarball]));
  for (const args of [['init'], ['new', 'first'], ['migrate', './app.yml'], ['check', '--strict']])
    dcfg(...args);
}

/** An app whose schema is from another library, with the library and the command line. */
function otherSchema(packages, schema) {
  const app = appWith([tarball, ...packages], {
    'app.yml': 'title: a # kept\n',
    'dcfg.config.mjs': `import { defineConfig, rename } from 'dcfg';
      ${schema}
      export default defineConfig({ fileName: 'app.yml', schema, migrations: { '1_name': [rename('title', 'name')] } });`,
    'app.mjs': "import Config from './dcfg.config.mjs'; console.log(new Config('.').read().name);",
    'typed.mts': "import { defineConfig } from 'dcfg'; console.log(defineConfig);",
  });
  assert.equal(run(app, process.execPath, 'app.mjs'), 'a\n');
  dcfgIn(app)('set', 'name', 'b');
  assert.match(read(app, 'app.yml'), /^name: b # kept\n/m);
  return app;
}

function withoutZod() {
  const app = otherSchema(
    ['--legacy-peer-deps', ...['valibot', '@valibot/to-json-schema', '@types/node'].map(pinned)],
    `import * as v from 'valibot'; import { toStandardJsonSchema } from '@valibot/to-json-schema';
      const schema = toStandardJsonSchema(v.object({ name: v.string() }));`,
  );
  assert.ok(!existsSync(join(app, 'node_modules/zod')));
  assert.equal(JSON.parse(dcfgIn(app)('schema')).properties.name.type, 'string');
  run(app, tool('tsc'), ...STRICT, 'typed.mts');
  run(app, tool('esbuild'), 'app.mjs', '--bundle', '--platform=node', '--outfile=bundle.cjs');
}

function withZod3() {
  for (const entry of ['zod', 'zod/v4'])
    otherSchema(
      [pinned('zod-3')],
      `import { z } from '${entry}'; const schema = z.object({ name: z.string() });`,
    );
}

await runChecks({
  publint: () => void run(ROOT, tool('publint'), '--strict', tarball),
  attw: () => void run(ROOT, tool('attw'), tarball),
  types,
  readme: () => readme(tarball),
  git: () => readme(`git+${pathToFileURL(ROOT)}`),
  starter,
  releases: () => releases(tarball),
  'without-zod': withoutZod,
  'zod-3': withZod3,
});
