import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { CASES } from '../support/trial.js';
import { writeTrial } from '../support/writes.js';

const LOSSY = ['overwrite', 'transform', 'preprocess', 'catch'];

test.each([
  ['a write reads back as asked, or says why not, and copies no secret into the file', {}, 0.3],
  // A value of a union can have no form in a file, where an earlier branch or the default takes every such form.
  [
    'a valid value of a schema with no lossy part is written',
    { plain: true, without: LOSSY },
    0.001,
  ],
])('%s', { timeout: 30_000 + CASES * 100 }, (_, options, mostRefused) => {
  const { dir } = scratch();
  const trials = Array.from({ length: CASES }, (_, seed) => writeTrial(seed, dir, options));
  expect(trials.filter(({ fault }) => fault).slice(0, 3)).toEqual([]);
  const refused = trials.filter(({ outcome }) => outcome === 'refused');
  expect(refused.length).toBeLessThanOrEqual(CASES * mostRefused);
  expect(trials.filter(({ outcome }) => outcome === 'written').length).toBeGreaterThan(CASES / 5);
});
