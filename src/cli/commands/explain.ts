import { toJson } from '../../data.js';
import { parsePath } from '../../key-path.js';
import { explainKey } from '../../pipeline/keys.js';
import type { Explanation } from '../../pipeline/options.js';
import { MASK } from '../../sources/secrets.js';
import { runAsync } from '../../task.js';
import { printable } from '../../text.js';
import { defineCommand, FILE, JSON_OUTPUT, REVEAL } from '../command.js';
import { printJson, printTable, shown } from '../output.js';
import { definitionOf } from '../project.js';

function originOf({ source, file, line, variable }: Explanation): string {
  return shown(
    variable ? `env ${variable}` : file ? [file, line].filter(Boolean).join(':') : source,
  );
}

/** `explain`. */
export const explainCommand = defineCommand<{ file?: string; reveal?: boolean; json?: boolean }>(
  {
    synopsis: 'explain [key]',
    summary: 'Show each value and where it comes from',
    options: [FILE, REVEAL, JSON_OUTPUT],
    examples: ['', 'server'],
  },
  async ({ args: [key = ''], flags, project }) => {
    const explanations = await runAsync(
      explainKey(definitionOf(await project(), flags.file), parsePath(key), flags.reveal === true),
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
