import { defineCommand, FILE, SCOPE } from '../command.js';
import { print } from '../output.js';
import { definitionOf } from '../project.js';

/** `path`. */
export const pathCommand = defineCommand<{ file?: string }>(
  {
    synopsis: 'path',
    summary: "Print the file's absolute path",
    options: [FILE, SCOPE],
    examples: [''],
  },
  async ({ flags, project }) => print(definitionOf(await project(), flags.file).file.path),
);
