import { parsePath } from '../../base/key-path.js';
import { runAsync } from '../../base/task.js';
import { setKey } from '../../operations/set.js';
import { defineCommand, FILE } from '../command.js';
import { showIssue } from '../output.js';
import { definitionOf } from '../project.js';

async function readStdin(): Promise<string> {
  const text = await process.getBuiltinModule('node:stream/consumers').text(process.stdin);
  return text.replace(/\r?\n$/, '');
}

/** `set`. */
export const setCommand = defineCommand<{ file?: string; string?: boolean }>(
  {
    synopsis: 'set <key> <value>',
    summary: 'Change one value',
    details:
      'It is read by the schema and validated. A list is JSON, or items apart by commas. With - it is taken from stdin.',
    options: [FILE, ['--string', 'take the value as text, whatever it looks like']],
    examples: [
      'server.port 9090',
      'hosts a.example.com,b.example.com',
      'db.password - < password.txt',
    ],
  },
  async ({ args: [key = '', value = ''], flags, project }) => {
    const definition = definitionOf(await project(), flags.file);
    const text = value === '-' ? await readStdin() : value;
    for (const issue of await runAsync(
      setKey(definition, parsePath(key), text, flags.string === true),
    ))
      showIssue(issue);
  },
);
