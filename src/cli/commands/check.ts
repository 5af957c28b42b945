import { fs } from '../../base/builtins.js';
import { runAsync } from '../../base/task.js';
import { count } from '../../base/text.js';
import { check } from '../../operations/check.js';
import type { Definition } from '../../pipeline/definition.js';
import { forEachFile } from '../batch.js';
import { defineCommand, JSON_OUTPUT } from '../command.js';
import { fail, PROBLEM, print, showIssue, shown, tell } from '../output.js';

function verdictOn({ path, options, content }: Definition): string {
  if (!content && !fs.existsSync(path)) return 'there is no file, so the defaults apply';
  return options.schema ? 'valid' : 'the syntax is valid';
}

/** `check`. */
export const checkCommand = defineCommand<{ strict?: boolean; json?: boolean }>(
  {
    synopsis: 'check [files...]',
    summary: 'List every issue in files',
    details:
      'Each is checked as if it were migrated, and nothing is written. With no definition, only the syntax is checked.',
    options: [['--strict', 'fail on warnings too'], JSON_OUTPUT],
    examples: ['', "'sites/*.yml' --strict", '- --format toml < app.conf'],
  },
  async ({ args, flags, project }) => {
    await forEachFile(await project(), args, flags, async (definition) => {
      const issues = await runAsync(check(definition));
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
        if (tally) tell(shown(`${definition.path}: ${tally}`));
        else print(shown(`${definition.path}: ${verdictOn(definition)}`));
      };
      return {
        status: errors > 0 ? 'invalid' : tally ? 'with warnings' : 'valid',
        json: { ok, issues },
        show,
      };
    });
  },
);
