// npm run corpus -- DIR [--places N] [--seed N] [--diff]
// Edits each YAML, TOML and JSON file in DIR/real (or in DIR, if it has no such folder), migrates those in
// DIR/histories, and reads the suites in DIR/suites and the examples in DIR/schemas. DIR may be that last folder
// itself. --diff shows each migration, and each edit that went wrong.
import { existsSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { createPatch } from 'diff';
import { editDisabledInRealFile } from './disabled.js';
import { migrateRealFile } from './histories.js';
import { editRealFile } from './real.js';
import { hasSchemas, runSchemas } from './schemas.js';
import { filesUnder, runSuites } from './suites.js';

const options = {
  places: { type: 'string', default: '4' },
  seed: { type: 'string', default: '1' },
  diff: { type: 'boolean' },
};
const {
  values,
  positionals: [folder],
} = parseArgs({ options, allowPositionals: true });
if (!folder || !existsSync(folder)) {
  console.error('Usage: npm run corpus -- DIR [--places N] [--seed N] [--diff]');
  process.exit(2);
}

const FORMATS = {
  '.yml': 'yaml',
  '.yaml': 'yaml',
  '.toml': 'toml',
  '.json': 'json',
  '.jsonc': 'jsonc',
  '.json5': 'json5',
};
const formatOf = (file) =>
  Object.values(FORMATS).find((name) => name === basename(dirname(file))) ?? FORMATS[extname(file)];
const isSchemas = hasSchemas(folder);
const real = existsSync(join(folder, 'real')) ? join(folder, 'real') : folder;
const files = isSchemas ? [] : filesUnder(real).filter(formatOf);

/** Prints a table of results by group and the failures, and gives the share that passed. */
function report(title, results) {
  const rows = new Map();
  for (const { group, name, fault, before, after, refusedByDesign, isShown } of results) {
    const row = rows.get(group) ?? { tried: 0, passed: 0 };
    rows.set(group, {
      ...row,
      tried: row.tried + 1,
      passed: row.passed + !fault,
      ...(refusedByDesign && { 'refused as no config': (row['refused as no config'] ?? 0) + 1 }),
    });
    if (fault) console.log(`MISS ${group} ${name}: ${fault}`);
    if (!values.diff || !after || !(fault || isShown)) continue;
    const diff = createPatch('', before, after).split('\n');
    console.log([`--- ${group}: ${name}`, ...diff.slice(4, isShown ? undefined : 70)].join('\n'));
  }
  const [tried, passed] = ['tried', 'passed'].map((column) =>
    [...rows.values()].reduce((sum, row) => sum + row[column], 0),
  );
  if (tried === 0) return 1;
  console.log(`\n${title}: ${passed} of ${tried} (${((100 * passed) / tried).toFixed(2)}%)`);
  console.table(Object.fromEntries(rows));
  return passed / tried;
}

function* allEdits(edit) {
  for (const file of files) {
    try {
      yield* edit(file, formatOf(file));
    } catch (error) {
      yield { group: 'read', name: file, fault: error.message };
    }
  }
}

function* allMigrations() {
  const histories = join(folder, 'histories');
  for (const file of existsSync(histories) ? filesUnder(histories).filter(formatOf) : [])
    yield* migrateRealFile(file, formatOf(file));
}

const migrated = report('Real migrations', allMigrations());
const [places, seed] = [Number(values.places), Number(values.seed)];
const edited = report(
  `Edits of ${files.length} real files`,
  allEdits((file, format) => editRealFile(file, format, places, seed)),
);
const kept = report(
  'Edits among commented-out settings',
  allEdits((file, format) => editDisabledInRealFile(file, format, seed)),
);
const conforming = report('Conformance suites', runSuites(join(folder, 'suites')));
const schemas = isSchemas ? folder : join(folder, 'schemas');
const agreeing = report('Examples of JSON Schemas', runSchemas(schemas, formatOf));
const isAllWell =
  migrated === 1 && edited === 1 && kept === 1 && conforming >= 0.995 && agreeing === 1;
process.exitCode = (isSchemas || files.length > 0) && isAllWell ? 0 : 1;
