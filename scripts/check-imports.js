// Holds src/ to the order of the table in docs/architecture.md: a part imports only from the rows below its own.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const [, table] = /^\| In `src\/`.*\n.*\n((?:\|.*\n)+)/m.exec(
  readFileSync('docs/architecture.md', 'utf8'),
);
const rows = table
  .trim()
  .split('\n')
  .map((row) => [...row.split('|')[1].matchAll(/`([^`]+)`/g)].map(([, name]) => name));

/** The folder that a file is in, or the file itself if it lies loose. */
const partOf = (file) => /^[^/]+\/?/.exec(file)[0].replace(/js$/, 'ts');
const rowOf = (part) => rows.findIndex((row) => row.includes(part));

function faultsOf(file) {
  const own = partOf(file);
  if (rowOf(own) < 0) return [`src/${file} is in no row`];
  const imports = readFileSync(`src/${file}`, 'utf8').matchAll(
    /(?:from |import\(|require\()'(\.[^']+)'/g,
  );
  return [...imports]
    .map(([, specifier]) => partOf(posix.join(posix.dirname(file), specifier)))
    .filter((part) => part !== own && rowOf(part) <= rowOf(own))
    .map((part) => `src/${file} imports from ${part}, which is in no row below its own`);
}

const faults = readdirSync('src', { recursive: true })
  .filter((file) => /\.[cm]?ts$/.test(file))
  .flatMap((file) => faultsOf(file.replaceAll('\\', '/')));
for (const fault of faults) console.error(`${fault}: see docs/architecture.md`);
process.exitCode = faults.length > 0 ? 1 : 0;
