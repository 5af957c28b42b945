import { fs, paths } from '../../base/builtins.js';
import { ConfigError, messageOf } from '../../base/errors.js';
import { peek } from '../../file/attempt.js';
import { loadBytes } from '../../file/load.js';
import { isInside } from '../../file/places.js';
import { saveFile } from '../../file/save.js';
import { fileOf, INDEX_FILE, listSteps } from '../../migrate/catalog.js';
import { jitiFor } from '../../migrate/modules.js';
import { isTypeScript, literal, specifierOf } from './source-style.js';

/** Tells an index that dcfg keeps from a file of that name that is someone's own. */
const MARK = '// dcfg keeps this index of the steps.';

/** What is said of a stale index, after its name. */
export const STALE = 'does not match the steps in its folder. Run "dcfg generate"';

const IMPORT = /\b(?:from|import|require)\s*\(?\s*['"]([^'"\n]+)['"]/g;

function textOf(file: string): string {
  return peek(() => fs.readFileSync(file, 'utf8')) ?? '';
}

function isIndex(file: string): boolean {
  return INDEX_FILE.test(paths.basename(file)) && textOf(file).includes(MARK);
}

/** The index module that dcfg keeps in a folder of steps, if there is one. */
export function indexIn(folder: string): string | undefined {
  return peek(() => fs.readdirSync(folder))
    ?.map((name) => paths.join(folder, name))
    .find(isIndex);
}

/** The index that a module imports, also by way of others. It runs none of them, so a stale index is found too. */
export function indexImportedBy(module: string): string | undefined {
  const jiti = jitiFor(module);
  const { fileURLToPath, pathToFileURL } = process.getBuiltinModule('node:url');
  const files = new Set([module]);
  for (const file of files) {
    if (isIndex(file)) return file;
    for (const [, name = ''] of textOf(file).matchAll(IMPORT)) {
      const found = peek(() => fileURLToPath(jiti.esmResolve(name, pathToFileURL(file).href)));
      if (!found || found.split(paths.sep).includes('node_modules')) continue;
      if (name.startsWith('.') || isInside(found, paths.dirname(module))) files.add(found);
    }
  }
  return undefined;
}

/** A JSON Patch is copied in, since tools do not agree on how JSON is imported. */
function patchSource(file: string): string {
  try {
    return `JSON.parse(${literal(JSON.stringify(JSON.parse(textOf(file).trimStart())))})`;
  } catch (cause) {
    throw new ConfigError('DEFINITION', `this step is no JSON: ${messageOf(cause)}`, {
      file,
      cause,
    });
  }
}

/** What an index module must hold: an import of each step in its folder, which bundlers can follow. */
export function indexSource(index: string): string {
  const folder = paths.dirname(index);
  const typed = isTypeScript(index);
  const imports = typed ? ["import type { Migrations } from 'dcfg';\n"] : [];
  const entries: string[] = [];
  for (const step of fs.existsSync(folder) ? listSteps(undefined, folder) : []) {
    const [file, binding] = [fileOf(step) as string, `step${step.number}`];
    const isPatch = file.endsWith('.json');
    if (!isPatch)
      imports.push(`import * as ${binding} from ${literal(specifierOf(file, index))};\n`);
    entries.push(`  ${literal(step.name)}: ${isPatch ? patchSource(file) : binding},\n`);
  }
  return `${MARK} "dcfg new" and "dcfg generate" rewrite it.
${imports.join('')}
const migrations${typed ? ': Migrations' : ''} = {${entries.length > 0 ? `\n${entries.join('')}` : ''}};

export default migrations;
`;
}

/** Whether an index differs from its folder by more than a code formatter would change. */
export function isStale(index: string): boolean {
  const bare = (source: string): string => source.replace(/^\/\/.*|[\s'"\\,;]/gm, '');
  return bare(textOf(index)) !== bare(indexSource(index));
}

/** Brings an index in line with its folder. Tells whether that changed it. */
export function refreshIndex(index: string): boolean {
  if (!isStale(index)) return false;
  saveFile({ file: index, bytes: Buffer.from(indexSource(index)), old: loadBytes(index) });
  return true;
}
