import { move, replaceComment } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { config } from '../support/scratch.js';

const schema = z.object({ s: z.object({ cache: z.boolean().describe('Keeps results */') }) });
const step = [move('noCache', 's.cache'), replaceComment('s.cache', 'Turns the cache off')];

test.each([
  [
    'at the top of the file, wrapped, under a header',
    'yaml',
    '# App config\n# Turns the\n#   cache off\n# Mine\nnoCache: true\nversion: 0\n',
    '# App config\ns:\n  # Keeps results */\n  # Mine\n  cache: true\nversion: 1\n',
  ],
  [
    'under a hint',
    'toml',
    '#:schema x\n# Turns the cache off\nnoCache = true\n',
    '#:schema x\nversion = 1\n\n[s]\n# Keeps results */\ncache = true\n',
  ],
  [
    'beside the key',
    'yaml',
    'version: 0\r\nnoCache: true # Turns the cache off\r\n',
    'version: 1\r\ns:\r\n  cache: true # Keeps results */\r\n',
  ],
  [
    'within a line',
    'jsonc',
    '{ "version": 0, /* Turns the cache off */ "noCache": true }',
    '{ "version": 1, "s": { /* Keeps results * / */ "cache": true } }',
  ],
])('the comment of a key that moves is replaced %s', (_, format, before, after) => {
  const options = { fileName: `app.${format}`, schema, migrations: { '1_step': step } };
  const { io, text } = config(before, options);
  io.migrate();
  expect(text()).toBe(after);
});
