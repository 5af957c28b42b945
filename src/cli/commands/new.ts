import { blankStep, nextStepFile, writeStepFile } from '../../evolve/draft/step-file.js';
import { migrationsFolder } from '../../evolve/snapshots/snapshots.js';
import { makeFolder } from '../../file/durable.js';
import { listSteps } from '../../migrate/catalog.js';
import { defineCommand } from '../command.js';
import { print, shown } from '../output.js';
import { needDefinition } from '../project.js';
import { loadWithSteps } from '../steps-folder.js';

/** `new`. */
export const newCommand = defineCommand(
  {
    synopsis: 'new <description...>',
    summary: 'Write an empty migration with the next number',
    examples: ['split the database url'],
  },
  async (call) => {
    const { args } = call;
    const project = await loadWithSteps(call, 'mend');
    needDefinition(project, true);
    const folder = migrationsFolder(project.options);
    makeFolder(folder);
    const step = nextStepFile(
      folder,
      listSteps(project.options.migrations, folder),
      args.join(' '),
      project.module,
    );
    writeStepFile(step, blankStep(step));
    print(shown(step.file));
  },
);
