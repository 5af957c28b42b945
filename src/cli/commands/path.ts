import { defineCommand, FILE } from '../command.js';
import { print } from '../output.js';
import { definitionOf } from '../project.js';

/** `path`. */
export const pathCommand = defineCommand<{ file?: string }>(
  { synopsis: 'path', summary: "Print the file's absolute path", options: [FILE], examples: [''] },
  async ({ flags, project }) => print(definitionOf(await project(), flags.file).path),
);
