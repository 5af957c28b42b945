import { paths } from '../../base/builtins.js';
import { ConfigError } from '../../base/errors.js';
import { wordsOf } from '../../base/key-words.js';
import { saveFile } from '../../file/save.js';
import { commentOf } from '../../formats/comments/marker.js';
import { fileOf, type Listed } from '../../migrate/catalog.js';
import { isModulePackage, isTypeScript } from './source-style.js';
import { indexIn, refreshIndex } from './step-index.js';

/** The file that the next step goes into. */
export interface StepFile {
  number: number;
  file: string;
  typescript: boolean;
  /** Its description, as a comment. */
  heading: string;
}

/** The extension of an ES module in a folder, in the language of a model file. */
export function moduleExtension(folder: string, model: string): string {
  const isPlain = isModulePackage(folder) && !/\.m[jt]s$/.test(model);
  return `.${isPlain ? '' : 'm'}${isTypeScript(model) ? 'ts' : 'js'}`;
}

/** Names the next step. It is an ES module, in the language of the index, or else of the last step or the definition. */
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
  const index = indexIn(folder);
  const last = steps.at(-1);
  const model =
    index ??
    steps.map(fileOf).findLast((file) => file && !file.endsWith('.json')) ??
    definitionFile ??
    '';
  const typescript = isTypeScript(model);
  const number = (last?.number ?? 0) + 1;
  const width = /^0\d*/.exec(steps[0]?.name ?? '')?.[0].length ?? 0;
  const extension = index ? paths.extname(index) : moduleExtension(folder, model);
  return {
    number,
    typescript,
    heading: commentOf('//', description),
    file: paths.join(folder, `${String(number).padStart(width, '0')}_${slug}${extension}`),
  };
}

/** Writes a step's file, which must be new, and adds it to its folder's index. */
export function writeStepFile({ file, heading }: StepFile, source: string): void {
  saveFile({ file, bytes: Buffer.from(`${heading}\n${source}`), old: undefined });
  const index = indexIn(paths.dirname(file));
  if (index) refreshIndex(index);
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
