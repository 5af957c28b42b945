// Each check had a number of seconds, and now has a duration.
import { rename, transform } from 'dcfg';

export const migrate = [
  rename('checks.*.seconds', 'every'),
  transform('checks.*.every', (seconds) => `${seconds}s`),
];
