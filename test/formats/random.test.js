import { expect, test } from 'vitest';
import { CASES, trial } from '../support/trial.js';

test.each(['yaml', 'toml', 'json', 'jsonc', 'json5'])(
  'random edits of random %s give the intended data and keep every comment',
  (format) => {
    const failures = Array.from({ length: CASES }, (_, seed) => trial(seed, format)).filter(
      Boolean,
    );
    expect(failures.slice(0, 3)).toEqual([]);
  },
);
