import { runAsync } from '../../base/task.js';
import { count } from '../../base/text.js';
import { statusOf } from '../../operations/status.js';
import { forEachFile } from '../batch.js';
import { defineCommand, JSON_OUTPUT } from '../command.js';
import { print, shown } from '../output.js';
import { needDefinition } from '../project.js';

/** `status`. */
export const statusCommand = defineCommand<{ json?: boolean }>(
  {
    synopsis: 'status [files...]',
    summary: 'Show the stored version and the pending steps',
    options: [JSON_OUTPUT],
    examples: ['', "'sites/*.yml' --json"],
  },
  async ({ args, flags, project: load }) => {
    const project = await load();
    needDefinition(project, true);
    await forEachFile(
      { ...project, options: { ...project.options, onMissing: 'error' } },
      args,
      flags,
      async (definition) => {
        const status = await runAsync(statusOf(definition));
        const { version, latest, pending } = status;
        const words =
          pending.length > 0 ? `${count(pending.length, 'step')} pending` : 'up to date';
        const lines = [
          `${definition.path}: version ${version} of ${latest}, ${words}`,
          ...pending.map((name) => `  ${name}`),
        ];
        return {
          status: pending.length > 0 ? 'behind' : 'up to date',
          json: status,
          show: () => print(shown(lines.join('\n'))),
        };
      },
    );
  },
);
