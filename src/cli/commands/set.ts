import { parsePath } from '../../base/key-path.js';
import { runAsync } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import type { Outcome } from '../../store/commit.js';
import { type KeyResult, setFromText } from '../../write/set.js';
import { DRY_RUN, defineCommand, FILE, REVEAL, SCOPE } from '../command.js';
import { diffOf, printDiff } from '../diff.js';
import { showIssue, shown, tell } from '../output.js';
import { definitionOf } from '../project.js';

/** The flags of `set` and `unset`. */
export interface KeyFlags {
  file?: string;
  dryRun?: boolean;
  reveal?: boolean;
}

/** Prints what there is to say of a change to one key: its warnings, and in a dry run its diff. */
export async function showKeyChange(
  definition: Definition,
  outcome: Outcome<KeyResult>,
  { dryRun, reveal }: KeyFlags,
): Promise<void> {
  const { warnings, backup, wasAbsent } = outcome.result;
  for (const issue of warnings) showIssue(issue);
  if (backup) tell(shown(`${definition.file.path}: the old file is kept as ${backup}`));
  if (!dryRun || wasAbsent) return;
  const diff = await diffOf(definition, outcome, reveal);
  if (diff === '') tell(shown(`${definition.file.path}: nothing would change`));
  else printDiff(diff);
}

async function readStdin(): Promise<string> {
  const text = await process.getBuiltinModule('node:stream/consumers').text(process.stdin);
  return text.replace(/\r?\n$/, '');
}

/** `set`. */
export const setCommand = defineCommand<KeyFlags & { string?: boolean; raw?: boolean }>(
  {
    synopsis: 'set <key> <value>',
    summary: 'Change one value',
    details:
      'It is read by the schema and validated. A list is JSON, or items apart by commas. With - it is taken from stdin.',
    options: [
      FILE,
      SCOPE,
      ['--string', 'take the value as text, whatever it looks like'],
      ['--raw', 'take the value as you would type it in the file, such as a reference'],
      DRY_RUN,
      REVEAL,
    ],
    examples: [
      'server.port 9090',
      'hosts a.example.com,b.example.com --dry-run',
      'db.password - < password.txt',
      // biome-ignore lint/suspicious/noTemplateCurlyInString: it is a reference
      "db.password --raw '${DB_PASSWORD}'",
    ],
  },
  async ({ args: [key = '', value = ''], flags, project }) => {
    const definition = definitionOf(await project(), flags.file);
    const text = value === '-' ? await readStdin() : value;
    const options = { literal: flags.string, raw: flags.raw, dryRun: flags.dryRun };
    const outcome = await runAsync(setFromText(definition, parsePath(key), text, options));
    await showKeyChange(definition, outcome, flags);
  },
);
