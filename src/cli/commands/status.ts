import { runAsync } from '../../base/task.js';
import { count } from '../../base/text.js';
import { type Status, statusOf } from '../../read/upgrade/status.js';
import { forEachFile } from '../batch.js';
import { hasFile } from '../choose-file.js';
import { defineCommand, JSON_OUTPUT, SCOPE } from '../command.js';
import { print, shown } from '../output.js';
import { needDefinition } from '../project.js';

/** What `migrate` has to do for a file, in words. */
export function backlogOf({ pending, behind }: Status): string {
  if (pending.length > 0) return `${count(pending.length, 'step')} pending`;
  return behind ? 'old keys to move' : 'up to date';
}

/** `status`. */
export const statusCommand = defineCommand<{ json?: boolean }>(
  {
    synopsis: 'status [files...]',
    summary: 'Show the stored version and the pending steps',
    options: [SCOPE, JSON_OUTPUT],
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
        const { version, latest, pending, behind, others = [] } = status;
        const stamp =
          definition.versionKey === undefined ? '' : `version ${version} of ${latest}, `;
        const words = hasFile(definition) ? stamp + backlogOf(status) : 'there is no file';
        const lines = [
          `${definition.file.path}: ${words}`,
          ...pending.map((name) => `  ${name}`),
          ...others.map((file) => `  with ${file}`),
        ];
        return {
          status: behind ? 'behind' : 'up to date',
          json: status,
          show: () => print(shown(lines.join('\n'))),
        };
      },
    );
  },
);
