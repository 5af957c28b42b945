import { fs, paths } from '../../base/builtins.js';
import { nameOf } from '../../definition/config-file.js';
import type { Definition } from '../../definition/definition.js';
import { starterFiles } from '../../evolve/draft/starter.js';
import { peek } from '../../file/attempt.js';
import { formatOfFile } from '../../formats/built-in.js';
import { template } from '../../templates/template.js';
import { defineCommand } from '../command.js';
import { loadProject } from '../find-project.js';
import { withNewFiles } from '../new-files.js';
import { emit, print, shown, tell } from '../output.js';
import { definitionOf, PIPE } from '../project.js';
import { INIT, type InitFlags, writeTemplate } from './init-file.js';

/** Writes the starter for a file into a folder, and keeps it only if `work` succeeds. Gives the new files. */
async function withStarter(
  folder: string,
  { file }: Definition,
  work: (definition: Definition) => Promise<void>,
): Promise<string[]> {
  const [name, { path, format }] = [nameOf(file), file];
  const isImplied = peek(() => formatOfFile(path)) === format;
  const files = starterFiles(folder, name, isImplied ? undefined : format.name);
  const written = files.map(([each]) => each);
  await withNewFiles(files, async () =>
    work(definitionOf(await loadProject(written[0] as string), name)),
  );
  return written;
}

/** Prints the template of the project, or else that of a starter in a temporary folder. */
async function printTemplate(definition: Definition, flags: InitFlags): Promise<void> {
  const show = async (each: Definition): Promise<void> => emit(template(each, flags));
  if (definition.options.schema) return show(definition);
  const folder = fs.mkdtempSync(
    paths.join(process.getBuiltinModule('node:os').tmpdir(), 'dcfg-starter-'),
  );
  try {
    await withStarter(folder, definition, show);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** `init`. */
export const initCommand = defineCommand<InitFlags>(
  {
    ...INIT,
    details: 'With no definition, also writes a starter definition and a migrations folder.',
  },
  async ({ args: [named], flags, project: load }) => {
    const project = await load();
    const { format, options } = project;
    const usual = options.schema
      ? undefined
      : `app.${format && format.name !== 'yaml' ? format.name : 'yml'}`;
    const definition = definitionOf(project, named === PIPE ? usual : (named ?? usual));
    if (flags.stdout || named === PIPE) return printTemplate(definition, flags);
    if (options.schema) return writeTemplate(definition, flags);
    const written = await withStarter(process.cwd(), definition, (each) =>
      writeTemplate(each, flags),
    );
    for (const path of written) print(shown(`Wrote ${path}`));
    tell(
      shown(
        `Next: describe your settings in ${written[0]}, and run "dcfg generate" to record them.`,
      ),
    );
  },
);
