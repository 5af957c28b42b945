import { runAsync } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { init, template } from '../../templates/template.js';
import { COMMENTED, defineCommand, SCOPE, type Usage } from '../command.js';
import { emit, print, shown } from '../output.js';
import { definitionOf, PIPE } from '../project.js';

/** The flags of `init`. */
export interface InitFlags {
  force?: boolean;
  stdout?: boolean;
  commented?: boolean;
}

/** The usage of `init`. */
export const INIT: Usage = {
  synopsis: 'init [file]',
  summary: 'Write the default file, with its comments',
  options: [
    SCOPE,
    ['--force', 'replace the file, after a backup'],
    ['--stdout', 'print it, and write nothing'],
    COMMENTED,
  ],
  examples: ['', 'app.toml --commented', '--stdout'],
};

/** Writes a definition's default file, and says so. */
export async function writeTemplate(definition: Definition, flags: InitFlags): Promise<void> {
  const backup = await runAsync(init(definition, flags.force === true, flags));
  print(
    shown(`Wrote ${definition.file.path}${backup ? `\n  The old file is kept as ${backup}` : ''}`),
  );
}

/** `init` in an app's own program, which has a definition and so needs no starter. */
export const initFileCommand = defineCommand<InitFlags>(
  INIT,
  async ({ args: [named], flags, project }) => {
    const definition = definitionOf(await project(), named === PIPE ? undefined : named);
    if (flags.stdout || named === PIPE) emit(template(definition, flags));
    else await writeTemplate(definition, flags);
  },
);
