// npm run bench [-- start|steps|large|rename|growth ...]
// Each figure is the median of fresh processes. The cases of one table take turns, so that drift touches all alike.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sections, yamlOf } from './samples.js';

const here = fileURLToPath(new URL('.', import.meta.url));
if (!existsSync(join(here, 'node_modules/cosmiconfig')))
  execSync('npm ci --ignore-scripts', { cwd: here, stdio: 'inherit' });
const link = join(here, 'node_modules/dcfg');
if (!existsSync(link)) symlinkSync(join(here, '..'), link, 'junction');
process.on('exit', () => rmSync(link));

const scratch = mkdtempSync(join(tmpdir(), 'dcfg-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

function folderOf(name, files) {
  mkdirSync(join(scratch, name));
  for (const [file, text] of Object.entries(files)) writeFileSync(join(scratch, name, file), text);
  return join(scratch, name);
}

const sample = (name, count, head = '') =>
  folderOf(name, {
    'default.yaml': head + yamlOf(sections(count)),
    'conf.json': JSON.stringify(sections(count), null, 2),
  });
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const round = (value, digits) => Number(value.toFixed(digits));

/** The medians of each case, which is a list of arguments for case.js. */
function measure(cases, rounds) {
  const runs = Object.keys(cases).map(() => []);
  for (let i = 0; i < rounds; i++) {
    for (const [index, args] of Object.values(cases).entries())
      runs[index].push(
        JSON.parse(execFileSync(process.execPath, [join(here, 'case.js'), ...args])),
      );
  }
  return Object.fromEntries(
    Object.keys(cases).map((name, i) => [
      name,
      { ms: median(runs[i].map(({ ms }) => ms)), mb: median(runs[i].map(({ mb }) => mb)) },
    ]),
  );
}

function judge(what, ratio, limit) {
  console.log(`${ratio <= limit ? 'ok  ' : 'OVER'} ${what}: ${ratio.toFixed(2)} (limit ${limit})`);
  if (ratio > limit) process.exitCode = 1;
}

/** Prints a table, and holds its first case to limits that are multiples of the second. */
function compare(title, cases, rounds, limits) {
  const results = Object.entries(measure(cases, rounds));
  const [[, own], [other, base]] = results;
  console.log(`\n${title} (median of ${rounds})`);
  console.table(
    Object.fromEntries(
      results.map(([name, { ms, mb }]) => [
        name,
        { ms: round(ms, 1), ratio: round(ms / base.ms, 2), 'peak MB': round(mb, 0) },
      ]),
    ),
  );
  for (const [key, limit] of Object.entries(limits))
    judge(`${key === 'ms' ? 'time' : 'memory'} against ${other}`, own[key] / base[key], limit);
}

const among = (names, folder) => Object.fromEntries(names.map((name) => [name, [name, folder]]));

const TABLES = {
  start() {
    const peers = [
      'cosmiconfig and zod',
      'js-yaml and zod',
      'yaml and zod',
      'convict and js-yaml',
      'node-config and zod',
      'c12 and zod',
      'conf (JSON) and zod',
    ];
    compare(
      'Import and read an up-to-date 100-line YAML file',
      among(['dcfg', ...peers], sample('start', 14)),
      31,
      { ms: 0.8 },
    );
  },
  steps() {
    const steps = folderOf(
      'steps',
      Object.fromEntries(
        Array.from({ length: 200 }, (_, i) => [
          `${i + 1}_step.mjs`,
          'export const migrate = [];\n',
        ]),
      ),
    );
    compare(
      'The same with 200 steps in the folder',
      {
        '200 steps': ['dcfg', sample('200', 14, 'version: 200\n'), steps],
        'no steps': ['dcfg', sample('0', 14)],
      },
      61,
      { ms: 1.15 },
    );
  },
  large: () =>
    compare(
      'Read 2 MB of YAML (20,000 sections)',
      among(['dcfg', 'cosmiconfig and zod'], sample('large', 20_000)),
      11,
      { ms: 1.2, mb: 1.5 },
    ),
  rename: () =>
    compare(
      'Rename a key in each of 5,000 sections',
      among(['dcfg rename', 'yaml rename'], sample('rename', 5000)),
      11,
      { ms: 1.5 },
    ),
  growth() {
    const rows = {};
    for (const [what, size] of Object.entries({
      keys: 2000,
      'list items': 2000,
      moves: 2000,
      'pending steps': 200,
    })) {
      for (const format of ['yaml', 'toml', 'json5']) {
        const { small, large } = measure(
          {
            small: ['growth', scratch, what, format, size],
            large: ['growth', scratch, what, format, size * 10],
          },
          3,
        );
        rows[`${size} ${what}, ${format}`] = {
          ms: round(small.ms, 0),
          'ms at 10 ×': round(large.ms, 0),
          time: round(large.ms / small.ms, 1),
          memory: round(large.mb / small.mb, 1),
        };
      }
    }
    console.log('\nTen times the work (median of 3)');
    console.table(rows);
    for (const key of ['time', 'memory'])
      judge(`worst growth in ${key}`, Math.max(...Object.values(rows).map((row) => row[key])), 12);
  },
};

console.log(`Node ${process.version}, ${process.platform}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TABLES))
  TABLES[name]();
