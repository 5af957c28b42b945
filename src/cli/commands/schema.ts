import { fileSchema } from '../../templates/file-schema.js';
import { defineCommand } from '../command.js';
import { printJson } from '../output.js';
import { definitionOf, needDefinition } from '../project.js';

/** `schema`. */
export const schemaCommand = defineCommand<{ target?: string }>(
  {
    synopsis: 'schema',
    summary: 'Print the JSON Schema of the file',
    options: [['--target <draft>', 'draft-2020-12 (the default), draft-07 or draft-04']],
    examples: ['> app.schema.json', '--target draft-07'],
  },
  async ({ flags, project: load }) => {
    const project = await load();
    needDefinition(project);
    printJson(fileSchema(definitionOf(project), flags.target));
  },
);
