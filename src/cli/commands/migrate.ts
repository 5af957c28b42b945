import { ConfigError } from '../../base/errors.js';
import { runAsync } from '../../base/task.js';
import { count } from '../../base/text.js';
import { backupsAmong } from '../../operations/find-files.js';
import { migrate } from '../../operations/migrate.js';
import { statusOf } from '../../operations/status.js';
import type { Definition } from '../../pipeline/definition.js';
import { forEachFile, type Report } from '../batch.js';
import { DRY_RUN, defineCommand, JSON_OUTPUT, REVEAL } from '../command.js';
import { diffOf, printDiff } from '../diff.js';
import { emit, fail, PROBLEM, print, shown, tell } from '../output.js';
import { needDefinition, PIPE } from '../project.js';

interface Flags {
  dryRun?: boolean;
  check?: boolean;
  to?: string;
  backup: boolean;
  reveal?: boolean;
  json?: boolean;
}

async function checkFile(definition: Definition, to: number | undefined): Promise<Report> {
  const status = await runAsync(statusOf(definition, to));
  const isBehind = status.pending.length > 0;
  if (isBehind) fail(PROBLEM);
  const words = isBehind
    ? `behind at version ${status.version}, with ${count(status.pending.length, 'step')} pending`
    : `up to date at version ${status.version}`;
  return {
    status: isBehind ? 'behind' : 'up to date',
    json: status,
    show: () => print(shown(`${definition.path}: ${words}`)),
  };
}

async function migrateFile(
  definition: Definition,
  to: number | undefined,
  { dryRun, reveal }: Flags,
): Promise<Report> {
  const isPiped = definition.content !== undefined;
  const outcome = await runAsync(migrate(definition, { to, dryRun: dryRun || isPiped }));
  const { before, after, ...result } = outcome.result;
  const { from, applied, backup } = result;
  const diff = dryRun ? await diffOf(definition, outcome, reveal) : undefined;
  const status = applied.length === 0 ? 'up to date' : dryRun ? 'to migrate' : 'migrated';
  const words =
    applied.length === 0
      ? `up to date at version ${from}`
      : `${dryRun ? 'would be migrated' : 'migrated'} from version ${from} to ${result.to}`;
  const lines = [
    `${definition.path}: ${words}`,
    ...applied.map((name) => `  ${result.to < from ? 'undo ' : ''}${name}`),
    ...(backup ? [`  The old file is kept as ${backup}`] : []),
  ];
  const isFilter = isPiped && !dryRun;
  const show = (): void => {
    if (diff) printDiff(diff);
    if (isFilter) emit(outcome.after.stored?.bytes ?? '');
    // With a diff or a file on stdout, nothing else may be there.
    (dryRun || isPiped ? tell : print)(shown(lines.join('\n')));
  };
  return { status, json: { ...result, diff, ...(isFilter && { text: after }) }, show };
}

/** `migrate`. */
export const migrateCommand = defineCommand<Flags>(
  {
    synopsis: 'migrate [files...]',
    summary: 'Bring files to the latest version',
    details:
      'Comments and layout are kept, and so is a backup. Files are paths or quoted globs. With -, it reads stdin and prints the result.',
    options: [
      DRY_RUN,
      ['--check', 'exit with 1 if a file is behind, and write nothing'],
      ['--to <version>', 'stop at this version, or go down to it'],
      ['--no-backup', 'keep no copy of the old file'],
      REVEAL,
      JSON_OUTPUT,
    ],
    examples: ['./app.yml --dry-run', "'sites/**/*.toml'", '--to 3', '- < old.yml > new.yml'],
  },
  async ({ args, flags, project: load }) => {
    if (flags.to !== undefined && !/^\d+$/.test(flags.to))
      throw new ConfigError('DEFINITION', `--to takes a version, such as 3, and not "${flags.to}"`);
    const writes = !flags.dryRun && !flags.check;
    if (writes && args.includes(PIPE) && args.length > 1)
      throw new ConfigError(
        'DEFINITION',
        'with -, the result goes to stdout, so name no other file',
      );
    const to = flags.to === undefined ? undefined : Number(flags.to);
    const project = await load();
    needDefinition(project, true);
    const options = {
      ...project.options,
      onMissing: 'error' as const,
      ...(!flags.backup && { backup: false }),
    };
    const backups = backupsAmong(args);
    for (const backup of backups) tell(shown(`${backup} is a backup, and is left as it is`));
    const files = args.filter((file) => !backups.has(file));
    await forEachFile({ ...project, options }, files, flags, async (definition) => {
      const checked = flags.check ? await checkFile(definition, to) : undefined;
      return checked && !flags.dryRun ? checked : migrateFile(definition, to, flags);
    });
  },
);
