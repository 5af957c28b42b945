import { editConfig, rename, replaceComment } from 'dcfg';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { config } from '../support/scratch.js';

const schema = z
  .object({
    logLevel: z.enum(['info', 'debug']).describe('How much to log'),
    plain: z.int(),
    hosts: z.record(z.string(), z.object({ tls: z.boolean().describe('Encrypts') })),
  })
  .partial();

function migrated(text, step, fileName = 'app.yml') {
  const file = config(text, { schema, fileName, migrations: { '1_a': [], '2_b': step } });
  file.io.read();
  return file.text();
}

const toLevel = (data) => {
  data.logLevel = data.verbose ? 'debug' : 'info';
  delete data.verbose;
};
const step = [toLevel, replaceComment('logLevel', ['Log it all', 'Log everything'])];

test.each([
  [
    'app.yml',
    'version: 1\n# Log everything\nverbose: false\n',
    'version: 2\n# How much to log\n# One of: info or debug\nlogLevel: info\n',
  ],
  [
    'app.toml',
    'version = 1\n# Log\n#  it all\nverbose = true\n',
    'version = 2\n# How much to log\n# One of: info or debug\nlogLevel = "debug"\n',
  ],
  [
    'app.jsonc',
    '{\n  "version": 1,\n  // Log everything\n  "verbose": true\n}\n',
    '{\n  "version": 2,\n  // How much to log\n  // One of: info or debug\n  "logLevel": "debug"\n}\n',
  ],
])('in %s a comment with the old words becomes the description', (fileName, before, after) => {
  expect(migrated(before, step, fileName)).toBe(after);
});

test.each(['# Log everything, says Ann\n', '# Ours\n', ''])(
  '%j is the user’s, and stays',
  (comment) => {
    expect(migrated(`version: 1\n${comment}verbose: true\n`, step)).toBe(
      `version: 2\n${comment}logLevel: debug\n`,
    );
  },
);

test('a key that has no description now loses its old one', () => {
  expect(
    migrated('version: 1\n# Seconds\nold: 1\n', [
      replaceComment('old', 'Seconds'),
      rename('old', 'plain'),
    ]),
  ).toBe('version: 2\nplain: 1\n');
});

test('a wildcard reaches each entry', () => {
  const text = (version, words) =>
    `version: ${version}\nhosts:\n  a:\n    # ${words}\n    tls: true\n  b:\n    # Mine\n    tls: false\n`;
  expect(migrated(text(1, 'Uses SSL'), [replaceComment('hosts.*.tls', 'Uses SSL')])).toBe(
    text(2, 'Encrypts'),
  );
});

test('with no schema there are no new words, so the comment stays', () => {
  expect(editConfig('# Old\na: 1\n', 'yaml', [replaceComment('a', 'Old')])).toBe('# Old\na: 1\n');
});
