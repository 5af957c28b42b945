import { runAsync } from '../../base/task.js';
import { sync } from '../../templates/sync.js';
import { COMMENTED, DRY_RUN, defineCommand, JSON_OUTPUT, REVEAL, SCOPE } from '../command.js';
import { diffOf, includedJson, includedLines, printDiff } from '../diff.js';
import { fail, PROBLEM, print, printJson, shown, tell } from '../output.js';
import { definitionOf, needDefinition } from '../project.js';

/** `sync`. */
export const syncCommand = defineCommand<{
  dryRun?: boolean;
  check?: boolean;
  commented?: boolean;
  add: boolean;
  prune: boolean;
  reveal?: boolean;
  json?: boolean;
}>(
  {
    synopsis: 'sync [file]',
    summary: 'Add missing keys, and prune unknown ones',
    details:
      'A default that is in the file no longer follows later releases, unless it is a comment.',
    options: [
      SCOPE,
      DRY_RUN,
      ['--check', 'exit with 1 if the file would change, and write nothing'],
      COMMENTED,
      ['--no-add', 'add nothing'],
      ['--no-prune', 'prune nothing'],
      REVEAL,
      JSON_OUTPUT,
    ],
    examples: ['--dry-run', './app.yml --no-prune'],
  },
  async ({ args: [file], flags, project: load }) => {
    const project = await load();
    needDefinition(project);
    const definition = definitionOf(project, file);
    const dryRun = flags.dryRun || flags.check;
    const outcome = await runAsync(sync(definition, { ...flags, dryRun }));
    const { added, pruned, backup, before, after, included = [] } = outcome.result;
    const isInSync = before === after && included.length === 0;
    if (flags.check && !isInSync) fail(PROBLEM);
    const diff = flags.dryRun ? await diffOf(definition, outcome, flags.reveal) : undefined;
    if (flags.json)
      return printJson({
        file: definition.file.path,
        added,
        pruned,
        backup,
        included: includedJson(included),
        diff,
      });
    if (diff) printDiff(diff);
    const words = isInSync
      ? 'in sync'
      : `${added.length} ${dryRun ? 'to add' : 'added'}, ${pruned.length} ${dryRun ? 'to prune' : 'pruned'}`;
    const lines = [
      `${definition.file.path}: ${words}`,
      ...(outcome.before.migration ? [`  ${dryRun ? 'Would be migrated' : 'Migrated'} first`] : []),
      ...added.map((key) => `  + ${key}`),
      ...pruned.map((key) => `  - ${key}`),
      ...(backup ? [`  The old file is kept as ${backup}`] : []),
      ...includedLines(included, dryRun),
    ];
    (flags.dryRun ? tell : print)(shown(lines.join('\n')));
  },
);
