import { expect, test } from 'vitest';
import { z } from 'zod';
import { config } from '../support/scratch.js';

const schema = z.object({ a: z.int(), b: z.int().default(2) });

test.each([
  [
    'app.json5',
    '// owner: "me"\n{\n  a: 1,\n}\n// old: 1\n',
    '// owner: "me"\n{\n  a: 1,\n  // b: 2,\n}\n// old: 1\n',
  ],
  ['app.yml', '#   owner: me\n\na: 1\n', '#   owner: me\n\na: 1\n# b: 2\n'],
])('comments around the keys of %s do not lead a new one astray', (fileName, before, after) => {
  const { io, text } = config(before, { schema, fileName });
  io.sync({ commented: true });
  expect(text()).toBe(after);
});
