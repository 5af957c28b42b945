// A TypeScript app goes through six releases on the packed package, as its author would take it, and a file from the
// first release is read by the last.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { appWith, dcfgIn, pinned, run, tool } from './packed.js';

const FIRST = {
  name: "z.string().default('shop')",
  timeoutSeconds: "z.int().default(30).describe('Seconds to wait for an answer')",
  disableCache: "z.boolean().default(false).describe('Turns the cache off')",
  noColor: 'z.boolean().default(false)',
  idle: "z.int().default(30).describe('Seconds until an idle client is dropped')",
  debug: "z.boolean().default(false).describe('Log everything')",
  port: 'z.int().default(8080)',
};

/** What the first release's user changes in the file that it made. */
const EDITS = [
  ['timeoutSeconds: 30', 'timeoutSeconds: 60 # slow link'],
  ['disableCache: false', 'disableCache: yes'],
  ['noColor: false', 'no_color: true'],
  ['idle: 30', 'idle: "45"'],
  ['debug: false', 'debug: true'],
  ['port: 8080', 'port: 9000'],
];

/** Takes the first choice that each gap of a draft offers. */
const firstChoices = (source) =>
  source.replace(/\/\/ TODO.*\n.*\n *\/\/ +(.*)\n[\s\S]*?gap\('.*/g, (_, code) => code);

const BY_HAND = `import { defineStep, replaceComment } from 'dcfg';
import { z } from 'zod';

export const migrate = defineStep({
  reads: z.object({ debug: z.boolean().optional() }),
  up: [
    (data) => {
      if (data.debug !== undefined) data.logLevel = data.debug ? 'debug' : 'info';
      delete data.debug;
    },
    replaceComment('logLevel', 'Log everything'),
  ],
});
`;

/** Each later release: the keys that it changes or drops, what `generate` says, and how the author ends its step. */
const RELEASES = [
  {
    keys: {
      timeoutSeconds: undefined,
      timeoutMs: "z.int().default(30_000).describe('Milliseconds to wait for an answer')",
    },
    says: /its unit was "seconds" and is now "ms"/,
  },
  {
    keys: {
      disableCache: undefined,
      enableCache: "z.boolean().default(true).describe('Turns the cache on')",
      noColor: undefined,
      color: 'z.boolean().default(true)',
    },
    says: /lost a negation[\s\S]*lost a negation/,
  },
  {
    keys: {
      idle: "z.int().default(30_000).describe('Milliseconds until an idle client is dropped')",
    },
    says: /warning: idle: .*does not reach variables/,
  },
  {
    keys: {
      debug: undefined,
      logLevel: "z.enum(['debug', 'info', 'warn']).default('info').describe('How much to log')",
    },
    says: /debug: it is gone, and may have become "logLevel"/,
    finish: () => BY_HAND,
  },
  {
    keys: {
      port: 'z.array(z.int()).default([8080])',
      admin: "z.email().describe('Who is told of faults')",
      instance: 'z.uuid().meta({ generate: () => crypto.randomUUID() })',
    },
    says: /admin: it is new and required/,
  },
];

function definitionWith(keys) {
  const fields = Object.entries(keys).flatMap(([key, type]) =>
    type ? `    ${key}: ${type},` : [],
  );
  return `import { defineConfig } from 'dcfg';
import { z } from 'zod';
import migrations from './migrations/index.js';

export default defineConfig({
  fileName: 'app.yml',
  envPrefix: 'APP',
  migrations,
  onMissing: 'create',
  schema: z.object({
${fields.join('\n')}
  }),
});
`;
}

const MAIN = `import AppConfigIO from './dcfg.config.js';

console.log(JSON.stringify(new AppConfigIO('user').readOrExit()));
`;

/** The starter and a drafted step compile also where `npm init` has left the package as CommonJS. */
function inCommonJs(tarball) {
  const app = appWith([tarball, pinned('zod')]);
  const dcfg = dcfgIn(app);
  run(app, tool('tsc'), '--init');
  dcfg('init');
  dcfg('generate');
  const definition = join(app, 'dcfg.config.mts');
  writeFileSync(
    definition,
    readFileSync(definition, 'utf8').replace('8080', '8081').replace('port:', 'httpPort:'),
  );
  assert.match(dcfg('generate'), /left as a gap/);
  run(app, tool('tsc'), '--noEmit');
}

/** The check, for a tarball of the package. */
export function releases(tarball) {
  inCommonJs(tarball);
  const app = appWith([tarball, pinned('zod')]);
  const read = (name) => readFileSync(join(app, name), 'utf8');
  const write = (name, text) => writeFileSync(join(app, name), text);
  const dcfg = dcfgIn(app);
  const compile = (...flags) => run(app, tool('tsc'), ...flags);
  const start = (env = {}) => JSON.parse(run(app, process.execPath, 'out/main.js', env));
  const build = () => compile('--outDir', 'out');
  const check = () => compile('--outDir', 'out', '--noEmit');

  write('package.json', JSON.stringify({ ...JSON.parse(read('package.json')), type: 'module' }));
  compile('--init');
  dcfg('init');
  check();

  let keys = FIRST;
  write('dcfg.config.ts', definitionWith(keys));
  write('main.ts', MAIN);
  dcfg('generate');
  build();
  mkdirSync(join(app, 'user'));
  start();
  for (const [line, edited] of EDITS) {
    assert.ok(read('user/app.yml').includes(line), line);
    write('user/app.yml', read('user/app.yml').replace(line, edited));
  }

  for (const { keys: changed, says, finish = firstChoices } of RELEASES) {
    keys = { ...keys, ...changed };
    write('dcfg.config.ts', definitionWith(keys));
    assert.throws(() => dcfg('verify'), /no migration covers that/);
    const said = dcfg('generate');
    assert.match(said, says);
    const [step] = /migrations\/\d\w+\.ts/.exec(said);
    check();
    assert.throws(() => dcfg('verify'), /it has a gap to fill in/);
    write(step, finish(read(step)));
    const { problems } = JSON.parse(dcfg('verify', '--json'));
    // Only the key that is converted under its own name is worth a word.
    assert.deepEqual(
      problems.filter(({ path }) => path !== 'idle'),
      [],
    );
  }

  // A step that is written by hand, for a change of type under `reads`.
  const step = dcfg('new', 'nest', 'the', 'name').trim();
  check();
  writeFileSync(
    join(app, 'migrations', step.split(/[\\/]/).at(-1)),
    `import { defineStep } from 'dcfg';
import { z } from 'zod';

export const migrate = defineStep({
  reads: z.object({ name: z.string().optional() }),
  up: (data) => (data.name !== undefined ? { ...data, name: { full: data.name } } : data),
});
`,
  );
  write(
    'dcfg.config.ts',
    definitionWith({ ...keys, name: "z.object({ full: z.string().default('shop') })" }),
  );
  assert.doesNotMatch(dcfg('generate'), /warning/);
  dcfg('verify');

  build();
  assert.throws(start, /admin: .*Who is told of faults/);
  const env = { APP_ADMIN: 'ann@example.com' };
  const { instance, ...settings } = start(env);
  assert.deepEqual(settings, {
    name: { full: 'shop' },
    timeoutMs: 60_000,
    enableCache: false,
    color: false,
    idle: 45_000,
    logLevel: 'debug',
    port: [9000],
    admin: 'ann@example.com',
  });
  assert.deepEqual(start(env), { ...settings, instance });
  assert.match(
    read('user/app.yml'),
    /^# Milliseconds to wait for an answer\ntimeoutMs: 60000 # slow link$/m,
  );
  assert.doesNotMatch(read('user/app.yml'), /Seconds|cache off|everything/);
}
