import { isContainer } from '../../base/data.js';
import { toJson } from '../../base/json.js';
import { parsePath } from '../../base/key-path.js';
import { runAsync } from '../../base/task.js';
import { printable } from '../../base/text.js';
import { MASK } from '../../layers/secrets/secrets.js';
import { getKey } from '../../read/get.js';
import { defineCommand, FILE, JSON_OUTPUT, REVEAL, SCOPE } from '../command.js';
import { print, printJson, tell } from '../output.js';
import { inputOf } from '../project.js';

/** `get`. */
export const getCommand = defineCommand<{ file?: string; reveal?: boolean; json?: boolean }>(
  {
    synopsis: 'get [key]',
    summary: 'Print the value of a key, or of all',
    details: 'A single value is printed bare, for scripts; a list or mapping as JSON.',
    options: [FILE, SCOPE, REVEAL, JSON_OUTPUT],
    examples: ['server.port', 'servers.0.host --file ./app.yml'],
  },
  async ({ args: [key = ''], flags, project }) => {
    const { value, spelled } = await runAsync(
      getKey(await inputOf(await project(), flags.file), parsePath(key), flags.reveal === true),
    );
    const json = toJson(value);
    if (value === MASK && !flags.reveal) tell('The value is masked. Add --reveal to see it.');
    if (flags.json || isContainer(json)) return printJson(json);
    // A script needs the very value; a terminal must not obey it.
    const text = spelled ?? String(json);
    print(process.stdout.isTTY ? printable(text) : text);
  },
);
