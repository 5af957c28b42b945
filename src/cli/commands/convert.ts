import { ConfigError, ValidationError } from '../../base/errors.js';
import { runAsync } from '../../base/task.js';
import { parseFileName } from '../../definition/config-file.js';
import { peek } from '../../file/attempt.js';
import { formatOfFile } from '../../formats/built-in.js';
import { openMain } from '../../store/open.js';
import { convertDocument, installConversion } from '../../templates/convert.js';
import { defineCommand, SCOPE } from '../command.js';
import { emit, print, showError, showIssue, shown, tell } from '../output.js';
import { definitionForOutput, formatNamed, inputOf, PIPE } from '../project.js';

function hasKnownFormat(name: string): boolean {
  const file = parseFileName(name).path;
  return /\.junk$/i.test(file) || peek(() => formatOfFile(file)) !== undefined;
}

/** `convert`. */
export const convertCommand = defineCommand<{ force?: boolean; lossy?: boolean; to?: string }>(
  {
    synopsis: 'convert <from> <to>',
    summary: 'Write a file in another format, with its comments',
    details:
      'The extensions pick the formats, unless --format and --to do. A .junk file can be the source, and - is stdin or stdout.',
    options: [
      SCOPE,
      ['--to <format>', "the target's format"],
      ['--force', 'replace the target, after a backup'],
      ['--lossy', 'leave out what the target cannot hold'],
    ],
    examples: ['app.json app.yml', 'app.yml app.toml --lossy', 'app.yml - --format json'],
  },
  async ({ args: [from = '', to = ''], flags, project: load }) => {
    const { format, ...project } = await load();
    const lacksFormat = flags.to === undefined && !hasKnownFormat(to);
    const isForTarget = lacksFormat && hasKnownFormat(from);
    const toFormat = isForTarget ? format : formatNamed(flags.to);
    if (lacksFormat && !toFormat)
      throw new ConfigError(
        'DEFINITION',
        `nothing tells the format of ${to === PIPE ? 'the output' : to}. Add --to yaml, json, jsonc, json5 or toml`,
      );
    const target = definitionForOutput({ ...project, format: toFormat }, to);
    const source = await inputOf({ ...project, format: isForTarget ? undefined : format }, from);
    try {
      const { text, warnings } = await runAsync(
        convertDocument(source, openMain(source), target, flags),
      );
      for (const issue of warnings) showIssue(issue);
      if (to === PIPE) return emit(text);
      const origin = from === PIPE ? undefined : source.file.path;
      const backup = await runAsync(installConversion(text, origin, target, flags));
      print(
        shown(`Wrote ${target.file.path}${backup ? `\n  The old file is kept as ${backup}` : ''}`),
      );
    } catch (error) {
      showError(error, flags.verbose);
      if (error instanceof ValidationError)
        tell('Nothing was written. Change these values, or add --lossy to do without them.');
    }
  },
);
