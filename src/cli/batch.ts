import { ConfigError } from '../base/errors.js';
import { count } from '../base/text.js';
import { globIn, isPresent, nameOf, parseFileName } from '../definition/config-file.js';
import type { Definition } from '../definition/definition.js';
import { resolvePath } from '../file/places.js';
import { DISK, scopesToVisit } from './choose-file.js';
import { emit, errorJson, exitCodeOf, fail, printJson, showError, shown, tell } from './output.js';
import { definitionOf, inputOf, PIPE, type Project, STDIN } from './project.js';

/** How one file has fared. */
export interface FileReport {
  /** The words that it is counted under in the summary. */
  status: string;
  json: object;
  /** Prints it for people. */
  show(): void;
}

/** One file of a batch. What is wrong with it shows only when its turn comes. */
interface BatchFile {
  file: string;
  define(): Definition | Promise<Definition>;
}

/** The files that paths and globs stand for, each once. */
function targetsOf(project: Project, patterns: readonly string[]): BatchFile[] {
  const targets = new Map<string, BatchFile>();
  for (const pattern of patterns) {
    if (pattern === PIPE) {
      targets.set(STDIN, { file: STDIN, define: () => inputOf(project, PIPE) });
      continue;
    }
    const [named, glob] = [parseFileName(pattern), globIn(pattern, '')];
    // With a section, a pattern stands for the files that have it.
    const files = glob
      ? DISK.match(glob)
          .files.map((path) => ({ ...named, path }))
          .filter((file) => !file.section || isPresent(file, DISK))
      : [named];
    for (const file of files)
      targets.set(nameOf(file), { file: file.path, define: () => inputOf(project, nameOf(file)) });
    if (files.length > 0) continue;
    const file = resolvePath(pattern);
    const error = new ConfigError('NOT_FOUND', 'no file matches this pattern', { file });
    targets.set(file, { file, define: () => Promise.reject(error) });
  }
  return [...targets.values()];
}

/**
 * Runs `work` on each named file, or else on each scope of the project, whose `whole` definition it then gets too.
 * One bad file stops no other; the worst sets the exit code.
 */
export async function forEachFile(
  project: Project,
  patterns: readonly string[],
  flags: { json?: boolean; verbose?: boolean; withMain?: boolean },
  work: (definition: Definition, whole: Definition | undefined) => Promise<FileReport>,
): Promise<void> {
  const whole = patterns.length === 0 ? definitionOf(project) : undefined;
  const files: BatchFile[] = whole
    ? scopesToVisit(whole, flags.withMain === true).map((each) => ({
        file: each.file.path,
        define: () => each,
      }))
    : targetsOf(project, patterns);
  const showsProgress = files.length > 1 && process.stderr.isTTY && process.env.TERM !== 'dumb';
  const [results, statuses] = [[] as object[], new Map<string, number>()];
  for (const [index, { file, define }] of files.entries()) {
    let report: FileReport;
    let scope: string | undefined;
    // The cursor goes back to the start, so that whatever is printed next covers this.
    if (showsProgress) emit(`${index + 1}/${files.length}\r`, 'stderr');
    try {
      const definition = await define();
      if (definition.files.length > 1) scope = definition.file.scope;
      report = await work(definition, whole);
    } catch (error) {
      // What is wrong with the definition is wrong for every file.
      if (error instanceof ConfigError && error.code === 'DEFINITION' && error.file !== file)
        throw error;
      fail(exitCodeOf(error));
      report = {
        status: 'failed',
        json: { error: errorJson(error) },
        show: () => showError(error, flags.verbose),
      };
    }
    if (showsProgress) emit('\x1b[K', 'stderr');
    if (!flags.json) report.show();
    results.push({ file, scope, ...report.json });
    statuses.set(report.status, (statuses.get(report.status) ?? 0) + 1);
  }
  if (flags.json) printJson(results);
  else if (files.length > 1)
    tell(
      shown(
        `${count(files.length, 'file')}: ${[...statuses].map(([status, amount]) => `${amount} ${status}`).join(', ')}`,
      ),
    );
}
