import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratch } from './support/scratch.js';

const example = (name) => join(ROOT, 'migrations-example', name);

test('the example passes verify, with no warning', () => {
  expect(scratch().dcfg('verify', '--config', example('dcfg.config.js'))).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^2 snapshots, \d+ samples, 1 fixture: no errors\n$/),
  });
});

test.each(['app.yml', 'app.toml', 'app.json5'])(
  'the demo migrates %s, and prints the diff and the typed result',
  (name) => {
    const { status, stdout } = scratch().node(example('demo.js'), name);
    expect([
      status,
      /^\+.*port\W+8443.*8080 is taken|^ port = 8443/m.test(stdout),
      stdout.includes('every: 15000'),
    ]).toEqual([0, true, true]);
  },
);
