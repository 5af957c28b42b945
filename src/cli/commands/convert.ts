import { ValidationError } from '../../base/errors.js';
import { runAsync } from '../../base/task.js';
import { isPrivateFile } from '../../file/places.js';
import { convert } from '../../operations/convert.js';
import { openMain } from '../../pipeline/open.js';
import { replaceFile, unlessExisting } from '../../pipeline/replace.js';
import { defineCommand } from '../command.js';
import { print, showError, showIssue, shown, tell } from '../output.js';
import { definitionOf } from '../project.js';

/** `convert`. */
export const convertCommand = defineCommand<{ force?: boolean; lossy?: boolean }>(
  {
    synopsis: 'convert <from> <to>',
    summary: 'Write a file in another format, with its comments',
    details: 'The extensions pick the formats. A .junk file can be the source.',
    options: [
      ['--force', 'replace the target, after a backup'],
      ['--lossy', 'leave out what the target cannot hold'],
    ],
    examples: ['app.json app.yml', 'app.yml app.toml --lossy'],
  },
  async ({ args: [from = '', to = ''], flags, project }) => {
    const { tags, limits, format, fileName } = (await project()).options;
    const source = definitionOf(
      { options: { tags, limits, format: fileName ? undefined : format } },
      from,
    );
    const target = definitionOf({ options: { limits } }, to);
    try {
      const { text, warnings } = convert(openMain(source), target, flags.lossy === true);
      const isPrivate = isPrivateFile(source.path);
      await runAsync(
        replaceFile(target, Buffer.from(text), {
          confirm: unlessExisting(target.path, flags.force === true),
          backup: true,
          isPrivate,
        }),
      );
      for (const issue of warnings) showIssue(issue);
      print(shown(`Wrote ${target.path}`));
    } catch (error) {
      showError(error, flags.verbose);
      if (error instanceof ValidationError)
        tell('Nothing was written. Change these values, or add --lossy to do without them.');
    }
  },
);
