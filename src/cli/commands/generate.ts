import { count } from '../../base/text.js';
import { type Generated, generate } from '../../evolve/draft/generate.js';
import { migrationsFolder } from '../../evolve/snapshots/snapshots.js';
import { makeFolder } from '../../file/durable.js';
import { terminalAsker } from '../ask.js';
import { defineCommand, JSON_OUTPUT } from '../command.js';
import { paint, print, printJson, shown, tell } from '../output.js';
import { definitionOf, needDefinition } from '../project.js';
import { addIndex, loadWithSteps } from '../steps-folder.js';

function headline({ outcome, version, snapshot, step }: Generated): string {
  return {
    baseline: `Recorded the schema of version ${version} in ${snapshot}. Commit it.`,
    recorded: `Recorded the schema of version ${version} in ${snapshot}. Its steps were written by hand, so run "dcfg verify".`,
    unchanged: `The schema has not changed since version ${version}.`,
    refreshed: `The changes are harmless and need no step. Refreshed ${snapshot}.`,
    drafted: `Wrote ${step} and ${snapshot}.`,
  }[outcome];
}

/** `generate`. */
export const generateCommand = defineCommand<{ json?: boolean; index?: boolean }>(
  {
    synopsis: 'generate [description...]',
    summary: 'Draft the migration for a change to the schema',
    details:
      'The first run only records the schema. Where it cannot know, it asks, or leaves a gap that makes the step fail.',
    options: [
      ['--index', 'also start an index module, by which the steps get into a bundle'],
      JSON_OUTPUT,
    ],
    examples: ['', 'nest the server settings'],
  },
  async (call) => {
    const { args, flags } = call;
    const project = await loadWithSteps(call, 'mend');
    needDefinition(project);
    makeFolder(migrationsFolder(project.options));
    if (flags.index) addIndex(project);
    const result = await generate(
      definitionOf(project),
      args.join(' ') || 'change the schema',
      project.module,
      flags.json ? undefined : terminalAsker(),
    );
    if (flags.json) return printJson(result);
    for (const { path, reason, code } of result.changes)
      print(
        `${shown(`${path}: ${reason}`)}\n  ${code ? paint('green', shown(code)) : paint('yellow', 'left as a gap')}`,
      );
    for (const { path, reason } of result.notices)
      print(
        `${paint('yellow', 'notice:')} ${shown(`${path}: ${reason}. That changes it for files that do not set it`)}`,
      );
    for (const { path, reason } of result.warnings)
      print(`${paint('yellow', 'warning:')} ${shown(`${path}: ${reason}`)}`);
    print(shown(headline(result)));
    const gaps = result.changes.filter(({ code }) => !code).length;
    if (result.step)
      tell(
        gaps > 0
          ? `The step fails until you fill in ${count(gaps, 'gap')}. Then run "dcfg verify".`
          : 'Read the step, then run "dcfg verify".',
      );
  },
);
