import { editConfig, rename } from 'dcfg';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { thrown } from '../support/scratch.js';

// YAML allows a plain key 1024 characters. js-yaml takes a longer one, and most parsers do not.
const LONG = 'k'.repeat(1100);

test('an edit is refused if another parser could read the file before it and cannot after', () => {
  const error = thrown(() => editConfig('a: 1\n', 'yaml', [rename('a', LONG)]));
  expect([error.code, error.reason]).toEqual([
    'EDIT',
    expect.stringContaining('other YAML parsers'),
  ]);
});

test('a file that the parsers read differently to begin with can still be edited', () => {
  expect(editConfig(`a: 1\n${LONG}: 2\n`, 'yaml', [rename('a', 'b')])).toBe(`b: 1\n${LONG}: 2\n`);
});

test('a result of more than 256 kB is read by one parser', () => {
  const comment = `# ${'x'.repeat(256 * 1024)}\n`;
  expect(editConfig(`${comment}a: 1\n`, 'yaml', [rename('a', LONG)])).toBe(
    `${comment}${LONG}: 1\n`,
  );
});

test('big integers, tags, merges and keys that look like numbers do not silence the second parser', () => {
  const text =
    'a: 123456789012345678901\n1.10: &x { b: !vault 1 }\nc: { <<: *x, d: !!binary AA== }\n';
  expect(
    parse(editConfig(text, 'yaml', [rename('a', 'e')]), { logLevel: 'silent' }),
  ).toHaveProperty('e');
  expect(thrown(() => editConfig(text, 'yaml', [rename('a', LONG)])).code).toBe('EDIT');
});
