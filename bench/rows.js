// The rows of the benchmark, with their limits. docs/performance.md has their figures.
import { join } from 'node:path';
import { folderWith, HERE, judge, measure, runNode } from './measure.js';
import { fewOfMany, largeDefinition, range, sections, tomlOf, yamlOf } from './samples.js';

function filesOf(count) {
  const data = sections(count);
  return {
    'default.yaml': yamlOf(data),
    'stamped.yaml': `version: 200\n${yamlOf(data)}`,
    'unknown.yaml': `${yamlOf(data)}colour: red\n`,
    'override.yaml': 'sections:\n  s1:\n    weight: 2\n',
    'conf.json': JSON.stringify(data, null, 2),
    'conf.toml': tomlOf(data),
    'wide.yaml': fewOfMany(),
    // biome-ignore lint/suspicious/noTemplateCurlyInString: a reference
    'reference.yaml': yamlOf({ ...data, name: '${REFERRED}' }),
    ...Object.fromEntries(
      range(200).map((i) => [`steps/${i + 1}_step.mjs`, 'export const migrate = [];\n']),
    ),
  };
}

/** Holds the first of some cases of start-up.js to a multiple of the second. The rest are only shown. */
const versus =
  (names, limit, { count = 14, rounds = 101, memoryLimit } = {}) =>
  () => {
    const folder = folderWith(filesOf(count));
    const results = measure(
      names.map((name) => ['start-up.js', name, folder]),
      rounds,
    );
    const [own, base] = results;
    for (const [i, { ms, mb, against }] of results.entries())
      console.log(
        `     ${names[i]}: ${ms.toFixed(1)} ms, ratio ${against(base).toFixed(2)}, ${mb.toFixed(0)} MB`,
      );
    if (limit) judge(`time against ${names[1]}`, own.against(base), limit);
    if (memoryLimit) judge(`memory against ${names[1]}`, own.mb / base.mb, memoryLimit);
  };

const FORMATS = ['yaml', 'toml', 'json5'];
const MOST_GROWTH = 12;

/** Holds ten times a work of growth.js to twelve times the time and memory. */
const grows =
  (work, size, formats = ['yaml']) =>
  () => {
    for (const format of formats) {
      const cases = [size, size * 10].map((each) => [
        'growth.js',
        work,
        folderWith(),
        format,
        each,
      ]);
      const [small, large] = measure(cases, 3);
      const times = `${small.ms.toFixed(0)} ms at ${size}, ${large.ms.toFixed(0)} ms at ${size * 10}`;
      judge(`${format}, time (${times})`, large.against(small), MOST_GROWTH);
      judge(`${format}, memory`, large.mb / small.mb, MOST_GROWTH);
    }
  };

/** A work of growth.js must finish on 100,000 keys with a heap of 256 MB. */
const fitsHeap = (work) => () => {
  for (const format of [...FORMATS, 'json']) {
    const args = ['--max-old-space-size=256', 'growth.js', work, folderWith(), format, 100_000];
    const [{ ms, mb }] = measure([args], 1);
    console.log(`ok   ${format}: ${ms.toFixed(0)} ms, ${mb.toFixed(0)} MB resident`);
  }
};

function verify() {
  const folder = folderWith({ 'dcfg.config.mjs': largeDefinition(2500) });
  const dcfg = (...args) =>
    runNode([join(HERE, '../bin/dcfg.js'), '--config', join(folder, 'dcfg.config.mjs'), ...args]);
  dcfg('generate');
  const start = performance.now();
  dcfg('verify');
  judge('seconds for 2,500 keys', (performance.now() - start) / 1000, 5);
}

const BRIEF = { rounds: 21 };
const LARGE = { count: 20_000, rounds: 11 };
const PEERS = [
  'js-yaml and zod',
  'yaml and zod',
  'convict and js-yaml',
  'node-config and zod',
  'c12 and zod',
  'conf (JSON) and zod',
];

export const ROWS = {
  yaml: versus(['dcfg', 'cosmiconfig and zod', 'js-yaml and zod'], 1),
  layers: versus(['dcfg, a variable and an override file', 'cosmiconfig and zod'], 1),
  'unknown-key': versus(['dcfg, an unknown key', 'dcfg'], undefined, BRIEF),
  unstamped: versus(['dcfg, no stamp and 50 steps', 'dcfg'], undefined, BRIEF),
  'step-folder': versus(['dcfg, 200 steps in a folder', 'dcfg'], undefined, BRIEF),
  json: versus(['dcfg, JSON', 'lilconfig and zod'], undefined, BRIEF),
  toml: versus(['dcfg, TOML', 'smol-toml and zod'], undefined, BRIEF),
  wide: versus(['dcfg, 2,500 keys', 'js-yaml and zod, 2,500 keys'], undefined, BRIEF),
  reference: versus(['dcfg, 20 copying steps and a reference', 'dcfg, 20 copying steps'], 3, {
    ...BRIEF,
    count: 100,
  }),
  peers: versus(['dcfg', 'cosmiconfig and zod', ...PEERS], undefined, BRIEF),
  large: versus(['dcfg', 'cosmiconfig and zod'], 1.6, { ...LARGE, memoryLimit: 1.5 }),
  'large-variable': versus(['dcfg, a variable', 'cosmiconfig and zod'], 1.6, LARGE),
  rename: versus(['dcfg rename', 'yaml rename'], 1.5, { count: 5000, rounds: 11 }),
  keys: grows('keys', 2000, FORMATS),
  items: grows('items', 2000, FORMATS),
  moves: grows('moves', 2000, FORMATS),
  pending: grows('pending', 200, FORMATS),
  'deep-update': grows('deep-update', 4),
  'deep-set': grows('deep-set', 4),
  'deep-union': grows('deep-union', 4),
  includes: grows('includes', 20),
  diff: grows('diff', 1000),
  variables: grows('variables', 300),
  secrets: grows('secrets', 1000),
  rejected: grows('rejected', 2000),
  verify,
  'heap-migrate': fitsHeap('one-rename'),
  'heap-errors': fitsHeap('errors'),
};
