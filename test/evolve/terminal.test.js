import { expect, test } from 'vitest';
import { definition } from '../support/app.js';
import { BIN, project } from '../support/scratch.js';

test('each answer at a terminal goes to its own question', async () => {
  const { dcfg, write, start, path, read } = project({
    'dcfg.config.mjs': definition('waitSeconds: z.int().default(3), debug: z.boolean()'),
    'terminal.cjs': 'process.stdin.isTTY = process.stderr.isTTY = true;',
  });
  dcfg('generate');
  write(
    'dcfg.config.mjs',
    definition(
      "waitMs: z.int().default(3000), logLevel: z.enum(['debug', 'info']).default('info'), admin: z.email()",
    ),
  );
  const { child, ended } = start('--require', path('terminal.cjs'), BIN, 'generate', 'ask');
  const answers = ['1', '9', '1', '1', '2', 'nobody', '?'];
  let [output, given] = ['', 0];
  child.stderr.on('data', (chunk) => {
    output += chunk;
    if (output.split('leave a gap: ').length - 1 > given)
      child.stdin.write(`${answers[given++]}\r`);
    if (given === answers.length) child.stdin.end();
  });
  const { status, stderr } = await ended;
  expect([status, stderr.match(/That will not do: .*found "\w+"/g)]).toEqual([
    0,
    [expect.stringContaining('found "9"'), expect.stringContaining('found "nobody"')],
  ]);
  expect(read('m/1_ask.mjs').match(/(?<=^ {4})\w+\(.*/gm)).toEqual(
    expect.arrayContaining([
      "transform('waitSeconds', (value) => value * 1000),",
      "transform('logLevel', (value) => (value === true ? 'debug' : value === false ? 'info' : value)),",
      "needs('admin', 'It has no default'),",
    ]),
  );
});
