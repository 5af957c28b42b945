import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folder of the package that a module is in, or `undefined` for one of our own. */
const packageOf = (id) => /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0];

function noticeOf(folder) {
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const { name, version } = JSON.parse(read('package.json'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} cannot be bundled, since it has no licence file`);
  return `## ${name} ${version}\n\n${read(licence).trim()}\n`;
}

/** The name, version and licence of each package that has code in these chunks. */
export function licencesOf(chunks) {
  const folders = new Set(chunks.flatMap(({ moduleIds }) => moduleIds.map(packageOf)));
  const notices = [...folders].filter(Boolean).map(noticeOf).sort();
  return ['# Packages that are bundled in this folder\n', ...notices].join('\n');
}
