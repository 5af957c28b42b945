// Each check had a number of seconds, and now has a duration.
// The transform comes before the rename, so that it never meets a value that is a duration already.
import { rename, transform } from 'dcfg';

export const migrate = [
  transform('checks.*.seconds', (seconds) => `${seconds}s`),
  rename('checks.*.seconds', 'every'),
];
