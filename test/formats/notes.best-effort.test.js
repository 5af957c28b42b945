// Where `convert` puts a comment that belongs to no key is best effort, so a better guess may change these.
import { expect, test } from 'vitest';
import { z } from 'zod';
import { inProcess } from '../support/in-process.js';
import { config } from '../support/scratch.js';

test.each([
  [
    'a.yml',
    's:\n  x: 1\n  # proxy:\n    # host: y\nt:\n  k: 1\n  # m: 2\ntop: 1\n',
    'b.toml',
    'top = 1\n\n[s]\nx = 1\n# proxy:\n#   host: y\n\n[t]\nk = 1\n# m: 2\n',
  ],
  [
    'a.toml',
    '[s]\nx = 1\n\n# y = 2\n\n# About t\n[t]\n# on = true\n',
    'b.yml',
    's:\n  x: 1\n\n  # y = 2\n\n# About t\nt: {}\n  # on = true\n',
  ],
  [
    'a.jsonc',
    '{\n  "s": {\n    "x": 1\n    // "y": 2\n  },\n  "e": {\n    // "z": 3\n  }\n}\n',
    'b.toml',
    '[s]\nx = 1\n# "y": 2\n\n[e]\n# "z": 3\n',
  ],
])('commented-out blocks of %s stay in their section', async (fileName, before, to, after) => {
  const { io, path, read } = config(before, { fileName, schema: z.looseObject({}) });
  await inProcess()(io, 'convert', io.path, path(to));
  expect(read(to)).toBe(after);
});
