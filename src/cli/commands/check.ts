import type { Issue } from '../../base/errors.js';
import { runAsync } from '../../base/task.js';
import { count } from '../../base/text.js';
import type { Definition } from '../../definition/definition.js';
import { MAIN } from '../../definition/options.js';
import { peek } from '../../file/attempt.js';
import { check } from '../../read/check.js';
import { openDocument } from '../../store/open.js';
import { forEachFile } from '../batch.js';
import { hasFile } from '../choose-file.js';
import { defineCommand, JSON_OUTPUT, SCOPE } from '../command.js';
import { fail, PROBLEM, print, showIssue, shown, tell } from '../output.js';

function wordsForValid(definition: Definition): string {
  if (hasFile(definition)) return definition.options.schema ? 'valid' : 'the syntax is valid';
  return `there is no file${definition.files.length > 1 ? '' : ', so the defaults apply'}`;
}

/** The issues to list under one file. Of all scopes, the main one takes those that are in no scope's file. */
function issuesUnder(
  { file: { scope } }: Definition,
  whole: Definition | undefined,
  all: Issue[],
): Issue[] {
  if (!whole || whole.files.length === 1 || whole.isScopeNamed) return all;
  const scopes = new Map<string | undefined, string>();
  for (const file of whole.files) {
    const included = peek(() => openDocument(whole, file).files) ?? [];
    for (const path of [file.path, ...included.map((each) => each.file)])
      scopes.set(path, file.scope);
  }
  const scopeOf = ({ file }: Issue): string => scopes.get(file) ?? MAIN;
  return all.filter((issue) => scopeOf(issue) === scope);
}

/** `check`. */
export const checkCommand = defineCommand<{ strict?: boolean; json?: boolean }>(
  {
    synopsis: 'check [files...]',
    summary: 'List every issue in files',
    details:
      'Each is checked as if it were migrated, and nothing is written. With no definition, only the syntax is checked.',
    options: [SCOPE, ['--strict', 'fail on warnings too'], JSON_OUTPUT],
    examples: ['', "'sites/*.yml' --strict", '- --format toml < app.conf'],
  },
  async ({ args, flags, project }) => {
    // All scopes are checked at once, so that an issue of a variable or a base file is listed once.
    let all: Issue[] | undefined;
    await forEachFile(
      await project(),
      args,
      { ...flags, withMain: true },
      async (definition, whole) => {
        all = (whole && all) ?? (await runAsync(check(whole ?? definition)));
        const issues = issuesUnder(definition, whole, all);
        const errors = issues.filter(({ severity }) => severity === 'error').length;
        const ok = flags.strict ? issues.length === 0 : errors === 0;
        if (!ok) fail(PROBLEM);
        const tally = [
          errors && count(errors, 'error'),
          issues.length > errors && count(issues.length - errors, 'warning'),
        ]
          .filter(Boolean)
          .join(', ');
        const show = (): void => {
          for (const issue of issues) showIssue(issue, 'stdout');
          if (tally) tell(shown(`${definition.file.path}: ${tally}`));
          else print(shown(`${definition.file.path}: ${wordsForValid(definition)}`));
        };
        return {
          status: errors > 0 ? 'invalid' : tally ? 'with warnings' : 'valid',
          json: { ok, issues },
          show,
        };
      },
    );
  },
);
