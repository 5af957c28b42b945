import { groupBy } from '../../base/data.js';
import { ConfigError } from '../../base/errors.js';
import { runAsync } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import type { MigrateResult } from '../../definition/options.js';
import { confirmMigratable, migrate } from '../../read/upgrade/migrate.js';
import { statusOf } from '../../read/upgrade/status.js';
import { type FileReport, forEachFile } from '../batch.js';
import { hasFile, scopesToVisit } from '../choose-file.js';
import { DRY_RUN, defineCommand, JSON_OUTPUT, REVEAL, SCOPE } from '../command.js';
import { diffOf, includedJson, includedLines, printDiff } from '../diff.js';
import { emit, fail, PROBLEM, print, shown, tell } from '../output.js';
import { definitionOf, needDefinition, PIPE, STDIN } from '../project.js';
import { backlogOf } from './status.js';

interface Flags {
  dryRun?: boolean;
  check?: boolean;
  to?: string;
  backup: boolean;
  force?: boolean;
  verbose?: boolean;
  reveal?: boolean;
  json?: boolean;
}

/** How many changes are listed under one step, unless all are asked for. */
const MOST_CHANGES = 8;

function atVersion({ versionKey }: Definition, version: number): string {
  return versionKey === undefined ? '' : ` at version ${version}`;
}

function upToDate(definition: Definition, version: number): string {
  return hasFile(definition) ? `up to date${atVersion(definition, version)}` : 'there is no file';
}

async function checkFile(definition: Definition, to: number | undefined): Promise<FileReport> {
  const status = await runAsync(statusOf(definition, to));
  const { behind, version } = status;
  if (behind) fail(PROBLEM);
  const words = behind
    ? `behind${atVersion(definition, version)}, with ${backlogOf(status)}`
    : upToDate(definition, version);
  return {
    status: behind ? 'behind' : 'up to date',
    json: status,
    show: () => print(shown(`${definition.file.path}: ${words}`)),
  };
}

/** Each step with its changes. A key that a step has only moved means what it did, and is listed if `verbose`. */
function stepLines(
  { from, to, applied, changes }: MigrateResult,
  verbose: boolean | undefined,
): string[] {
  const byStep = groupBy(changes, ({ step }) => step);
  return [...new Set([...applied, ...byStep.keys()])].flatMap((step) => {
    const hasRun = applied.includes(step);
    const all = (byStep.get(step) ?? []).filter(
      ({ kind }) => verbose || !hasRun || kind !== 'moved',
    );
    const listed = verbose ? all : all.slice(0, MOST_CHANGES);
    return [
      `  ${hasRun ? (to < from ? 'undo ' : '') : 'old keys of '}${step}`,
      ...listed.map(({ kind, path, from }) => `    ${kind} ${from ? `${from} to ` : ''}${path}`),
      ...(all.length > listed.length ? [`    and ${all.length - listed.length} more`] : []),
    ];
  });
}

async function migrateFile(
  definition: Definition,
  to: number | undefined,
  { dryRun, force, reveal, verbose }: Flags,
): Promise<FileReport> {
  const isPiped = definition.file.path === STDIN;
  const outcome = await runAsync(migrate(definition, { to, force, dryRun: dryRun || isPiped }));
  const { before, after, included = [], ...result } = outcome.result;
  if (isPiped && !dryRun && included[0]) {
    const reason =
      'the migration changes this included file too, which a pipe cannot give. Name the config as a file';
    throw new ConfigError('EDIT', reason, { file: included[0].file });
  }
  const { from, applied, backup } = result;
  const diff = dryRun ? await diffOf(definition, outcome, reveal) : undefined;
  const isChanged = applied.length > 0 || before !== after || included.length > 0;
  const status = !isChanged ? 'up to date' : dryRun ? 'to migrate' : 'migrated';
  const hasNewStamp = definition.versionKey !== undefined && from !== result.to;
  const words = isChanged
    ? `${dryRun ? 'would be ' : ''}migrated${hasNewStamp ? ` from version ${from} to ${result.to}` : ''}`
    : upToDate(definition, from);
  const lines = [
    `${definition.file.path}: ${words}`,
    ...stepLines(outcome.result, verbose),
    ...(backup ? [`  The old file is kept as ${backup}`] : []),
    ...includedLines(included, dryRun),
  ];
  const isFilter = isPiped && !dryRun;
  const show = (): void => {
    if (diff) printDiff(diff);
    if (isFilter) emit(outcome.after.stored?.bytes ?? '');
    // With a diff or a file on stdout, nothing else may be there.
    (dryRun || isPiped ? tell : print)(shown(lines.join('\n')));
  };
  return {
    status,
    json: { ...result, included: includedJson(included), diff, ...(isFilter && { text: after }) },
    show,
  };
}

/** The backups of other files in a list. A shell that expands a wildcard gives these too. */
function backupsAmong(files: readonly string[]): Set<string> {
  const listed = new Set(files);
  return new Set(
    files.filter((file) =>
      listed.has(/^(.*)\.(?:v\d+|unfinished)(?:\.\d+)?\.bak$/s.exec(file)?.[1] as string),
    ),
  );
}

/** `migrate`. */
export const migrateCommand = defineCommand<Flags>(
  {
    synopsis: 'migrate [files...]',
    summary: 'Bring files to the latest version',
    details:
      'Comments and layout are kept, and so is a backup. Files are paths or quoted globs. With -, it reads stdin and prints the result.',
    options: [
      SCOPE,
      DRY_RUN,
      ['--check', 'exit with 1 if a file is behind, and write nothing'],
      ['--to <version>', 'stop at this version, or go down to it'],
      ['--force', 'write in spite of errors in keys that no step touches'],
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
    if (writes && to !== undefined && args.length === 0) {
      const scopes = scopesToVisit(definitionOf({ ...project, options }), false);
      if (scopes.length > 1) await runAsync(confirmMigratable(scopes, { to, force: flags.force }));
    }
    await forEachFile({ ...project, options }, files, flags, async (definition) => {
      const checked = flags.check ? await checkFile(definition, to) : undefined;
      return checked && !flags.dryRun ? checked : migrateFile(definition, to, flags);
    });
  },
);
