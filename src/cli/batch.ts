import { fs, paths } from '../base/builtins.js';
import { ConfigError } from '../base/errors.js';
import { count } from '../base/text.js';
import type { Definition } from '../pipeline/definition.js';
import { emit, errorJson, exitCodeOf, fail, printJson, showError, shown, tell } from './output.js';
import { definitionOf, type Project } from './project.js';

/** How one file has fared. */
export interface Report {
  /** The words that it is counted under in the summary. */
  status: string;
  json: object;
  /** Prints it for people. */
  show(): void;
}

/** The files that paths and globs stand for. A glob that matches nothing stays, and is then not found. */
async function expand(patterns: readonly string[]): Promise<string[]> {
  const files: string[] = [];
  for (const pattern of patterns) {
    const isGlob = /[*?[{]/.test(pattern) && !fs.existsSync(pattern);
    const ignore = [
      '**/*.bak',
      ...(pattern.includes('node_modules') ? [] : ['**/node_modules/**']),
    ];
    const found = isGlob
      ? await (await import('tinyglobby')).glob(pattern, {
          expandDirectories: false,
          absolute: true,
          ignore,
        })
      : [];
    for (const file of found.length > 0 ? found.sort() : [pattern]) files.push(file);
  }
  return [...new Map(files.map((file) => [paths.resolve(file), file])).values()];
}

/** Runs `work` on each file, or on the project's own. One bad file stops no other; the worst sets the exit code. */
export async function forEachFile(
  project: Project,
  patterns: readonly string[],
  flags: { json?: boolean; verbose?: boolean },
  work: (definition: Definition) => Promise<Report>,
): Promise<void> {
  const files = patterns.length > 0 ? await expand(patterns) : [undefined];
  const showsProgress = files.length > 1 && process.stderr.isTTY && process.env.TERM !== 'dumb';
  const [results, statuses] = [[] as object[], new Map<string, number>()];
  for (const [index, named] of files.entries()) {
    const file = named === undefined ? project.path : paths.resolve(named);
    let report: Report;
    // The cursor goes back to the start, so that whatever is printed next covers this.
    if (showsProgress) emit(`${index + 1}/${files.length}\r`, 'stderr');
    try {
      report = await work(definitionOf(project, named));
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
    results.push({ file, ...report.json });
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
