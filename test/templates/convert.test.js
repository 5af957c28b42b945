import { chmodSync, existsSync, statSync } from 'node:fs';
import { rename } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { inProcess } from '../support/in-process.js';
import { config, dedent } from '../support/scratch.js';

const NUMBERS = 'py: 3.10\nzip: 01234\nsize: 12.0\nmask: 0x1F\nhalf: +2.\n';

/** Converts `app.yml`, and gives what was printed and written. */
async function converted(text, options, to, ...flags) {
  const folder = config(text, options);
  const result = await inProcess()(folder.io, 'convert', folder.io.path, folder.path(to), ...flags);
  return { ...result, text: existsSync(folder.path(to)) ? folder.read(to) : undefined };
}

test('where no schema has the key, a number keeps its digits and its kind', async () => {
  expect(await converted(NUMBERS, { schema: z.object({}) }, 'b.toml')).toMatchObject({
    text: 'py = 3.10\nzip = "01234"\nsize = 12.0\nmask = 31\nhalf = 2.0\n',
    output: expect.stringContaining('2:1 warning: zip: a number with leading zeros'),
  });
});

test('the schema says whether it is text or a number, also under an old name', async () => {
  const schema = z.object({ python: z.string(), zip: z.int(), size: z.number(), mask: z.string() });
  const migrations = { '1_a': [rename('py', 'python')] };
  expect((await converted(NUMBERS, { schema, migrations }, 'b.json')).text).toBe(dedent`
    {
      "py": "3.10",
      "zip": 1234,
      "size": 12.0,
      "mask": "0x1F",
      "half": 2.0
    }
  `);
});

test('a result that would give other settings is not written', async () => {
  const schema = z.object({ zip: z.string() });
  const migrations = { '1_a': (data) => ({ ...data, zip: typeof data.code }) };
  expect(await converted('code: 01234\n', { schema, migrations }, 'b.json')).toMatchObject({
    status: 1,
    text: undefined,
    output: expect.stringContaining('zip cannot be written'),
  });
});

test.each([
  [0o600, 0o666, 0o600],
  [0o640, 0o644, 0o640],
  [0o444, 0o666, 0o644],
  [0o666, 0o640, 0o640],
])('--force keeps no wider mode than the source has (%i, %i)', async (source, old, wanted) => {
  const { io, path } = config('a: 1\n', { schema: z.object({}) }, { 'b.json': '{}' });
  const dcfg = inProcess();
  chmodSync(io.path, source);
  // The second time, the target has the right bytes already.
  for (let round = 0; round < 2; round++) {
    chmodSync(path('b.json'), old);
    await dcfg(io, 'convert', io.path, path('b.json'), '--force');
    expect(statSync(path('b.json')).mode & 0o777).toBe(wanted);
  }
});
