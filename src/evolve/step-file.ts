import { fs, paths } from '../base/builtins.js';
import { ConfigError } from '../base/errors.js';
import { wordsOf } from '../base/key-names.js';
import { saveFile } from '../file/save.js';
import { peek } from '../file/system-errors.js';
import { commentOf } from '../formats/splice/comment.js';
import { singleQuoted } from '../formats/splice/quotes.js';
import { fileOf, type Listed } from '../migrate/catalog.js';

/** The file that the next step goes into. */
export interface StepFile {
  number: number;
  file: string;
  typescript: boolean;
  /** Its description, as a comment. */
  heading: string;
}

/** A value as JavaScript source. */
export function literal(value: unknown): string {
  if (typeof value !== 'string') return JSON.stringify(value);
  return singleQuoted(value);
}

function isModulePackage(folder: string): boolean {
  const manifest = peek(() =>
    JSON.parse(fs.readFileSync(paths.join(folder, 'package.json'), 'utf8')),
  );
  if (manifest || paths.dirname(folder) === folder) return manifest?.type === 'module';
  return isModulePackage(paths.dirname(folder));
}

/** Names the next step. It is an ES module, in TypeScript if the last step or else the definition is. */
export function nextStepFile(
  folder: string,
  steps: readonly Listed[],
  description: string,
  definitionFile: string | undefined,
): StepFile {
  const slug = [...wordsOf(description).join('_')].slice(0, 60).join('');
  if (!slug)
    throw new ConfigError(
      'DEFINITION',
      'describe the migration in a few words, such as "rename title"',
    );
  const last = steps.at(-1);
  const model =
    steps.map(fileOf).findLast((file) => file && !file.endsWith('.json')) ?? definitionFile ?? '';
  const typescript = /\.[cm]?ts$/.test(model);
  const number = (last?.number ?? 0) + 1;
  const width = /^0\d*/.exec(steps[0]?.name ?? '')?.[0].length ?? 0;
  const extension = `${isModulePackage(folder) && !/\.m[jt]s$/.test(model) ? '' : 'm'}${typescript ? 'ts' : 'js'}`;
  return {
    number,
    typescript,
    heading: commentOf('//', description),
    file: paths.join(folder, `${String(number).padStart(width, '0')}_${slug}.${extension}`),
  };
}

/** Writes a step's file, which must be new. */
export function writeStepFile({ file, heading }: StepFile, source: string): void {
  saveFile({ file, bytes: Buffer.from(`${heading}\n${source}`), old: undefined });
}

/** The source of a step that does nothing yet. */
export function blankStep({ typescript }: StepFile): string {
  return `${typescript ? "import type { MigrationData } from 'dcfg';\n" : ''}
// \`data\` is the file's own data, without defaults, so any key may be missing. Mutate it or return new data.
// In place of the function, a list of helpers from 'dcfg' will do: [rename('title', 'name')]
export function migrate(data${typescript ? ': MigrationData): void' : ')'} {
  // if ('title' in data) data.name = data.title;
  // delete data.title;
}
`;
}
