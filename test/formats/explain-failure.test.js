import { inspect } from 'node:util';
import { secret } from 'dcfg/fields';
import { junk } from 'dcfg/junk';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { config, thrown } from '../support/scratch.js';

const schema = z.object({ key: secret() });
const foreign = { name: 'strict', read: (text) => ({ data: JSON.parse(text) }) };
const tags = { vault: (value) => JSON.parse(value) };

test.each([
  ['json', '{ "key" 2 }', 'expected ":" after the key, found "***"'],
  ['json', '{ "key": "a"hunter2" }', 'expected "," or "}", found "***"'],
  ['json', '{ "key": [1 }', 'expected "," or "]", found "}"'],
  ['json', '{ "key": "hunter2"', 'this bracket is never closed by "}"'],
  ['yaml', 'key: *hunter2', 'the alias "***" has no anchor above it. Quote it if it is text'],
  ['yaml', 'key: *a"hunter2', 'the alias "***" has no anchor above it. Quote it if it is text'],
  ['yaml', 'key: !hunter2!x', 'undeclared tag handle "***"'],
  ['yaml', 'key: !hunter2^', 'tag name cannot contain such characters: "***"'],
  ['yaml', '<<: hunter2', '"<<" merges a mapping or a list of mappings, and nothing else'],
  ['toml', 'key = hunter2', 'invalid value (text needs quotes)'],
  [junk, '{ key: (vault) "x hunter2 y" }', 'the modifier (vault) failed: "***"'],
  [foreign, '{ "key": hunter2 }', 'not valid strict'],
])(
  'with a secret in the schema, a syntax error is readable and quotes nothing: %#',
  (format, text, reason) => {
    const error = thrown(() => config(text, { schema, format, tags }).io.read());
    expect([error.code, error.reason]).toEqual(['PARSE', reason]);
    expect(inspect(error, { depth: 9 })).not.toContain('hunter2');
  },
);
