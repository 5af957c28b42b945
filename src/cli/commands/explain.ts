import { toJson } from '../../base/json.js';
import { parsePath } from '../../base/key-path.js';
import { runAsync } from '../../base/task.js';
import { printable } from '../../base/text.js';
import type { Explanation } from '../../definition/options.js';
import { MASK } from '../../layers/secrets/secrets.js';
import { explainKey } from '../../read/get.js';
import { defineCommand, FILE, JSON_OUTPUT, REVEAL, SCOPE } from '../command.js';
import { printJson, printTable, shown } from '../output.js';
import { inputOf } from '../project.js';

function originOf({ source, file, line, variable, scope }: Explanation): string {
  const place = variable
    ? `env ${variable}`
    : file
      ? [file, line].filter(Boolean).join(':')
      : source;
  return shown(scope === undefined ? place : `${place} (${scope})`);
}

/** `explain`. */
export const explainCommand = defineCommand<{ file?: string; reveal?: boolean; json?: boolean }>(
  {
    synopsis: 'explain [key]',
    summary: 'Show each value and where it comes from',
    options: [FILE, SCOPE, REVEAL, JSON_OUTPUT],
    examples: ['', 'server'],
  },
  async ({ args: [key = ''], flags, project }) => {
    const explanations = await runAsync(
      explainKey(await inputOf(await project(), flags.file), parsePath(key), flags.reveal === true),
    );
    if (flags.json) return printJson(explanations);
    printTable(
      explanations.map((each) => [
        printable(each.path),
        each.value === MASK ? MASK : printable(JSON.stringify(toJson(each.value))),
        originOf(each),
      ]),
    );
  },
);
