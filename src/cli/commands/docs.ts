import { manual } from '../../templates/reference.js';
import { defineCommand } from '../command.js';
import { emit } from '../output.js';
import { definitionOf, needDefinition } from '../project.js';

/** `docs`. */
export const docsCommand = defineCommand(
  {
    synopsis: 'docs',
    summary: 'Print a Markdown reference of all keys',
    examples: ['> CONFIG.md'],
  },
  async ({ project: load }) => {
    const project = await load();
    needDefinition(project);
    emit(manual(definitionOf(project)));
  },
);
