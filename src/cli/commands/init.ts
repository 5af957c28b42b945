import { fs, paths } from '../../base/builtins.js';
import { runAsync } from '../../base/task.js';
import { writeStarter } from '../../evolve/starter.js';
import { formatOfFile } from '../../formats/built-in.js';
import { init, template } from '../../operations/template.js';
import { defineCommand } from '../command.js';
import { emit, print, shown, tell } from '../output.js';
import { definitionOf, loadProject, type Project } from '../project.js';

/** The starter's template, from a copy in a temporary folder. */
async function starterTemplate(file: string): Promise<string> {
  const folder = fs.mkdtempSync(
    paths.join(process.getBuiltinModule('node:os').tmpdir(), 'dcfg-starter-'),
  );
  try {
    return template(definitionOf(await loadProject(writeStarter(folder, file)[0] as string), file));
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

async function startProject(file: string): Promise<Project> {
  const written = writeStarter(process.cwd(), file);
  for (const path of written) print(shown(`Wrote ${path}`));
  return loadProject(written[0] as string);
}

/** `init`. */
export const initCommand = defineCommand<{ force?: boolean; stdout?: boolean }>(
  {
    synopsis: 'init [file]',
    summary: 'Write the default file, with its comments',
    details: 'With no definition, also writes a starter definition and a migrations folder.',
    options: [
      ['--force', 'replace the file, after a backup'],
      ['--stdout', 'print it, and write nothing'],
    ],
    examples: ['', 'app.toml', '--stdout'],
  },
  async ({ args: [named], flags, project: load }) => {
    const found = await load();
    const isNew = !found.options.schema;
    const file = isNew ? (named ?? 'app.yml') : named;
    // An extension that names no format must stop this before anything is written.
    if (isNew) formatOfFile(file as string);
    if (flags.stdout)
      return emit(
        isNew ? await starterTemplate(file as string) : template(definitionOf(found, file)),
      );
    const definition = definitionOf(isNew ? await startProject(file as string) : found, file);
    const backup = await runAsync(init(definition, flags.force === true));
    print(
      shown(`Wrote ${definition.path}${backup ? `\n  The old file is kept as ${backup}` : ''}`),
    );
    if (isNew)
      tell(
        'Next: describe your settings in dcfg.config.mjs, and run "dcfg generate" to record them.',
      );
  },
);
