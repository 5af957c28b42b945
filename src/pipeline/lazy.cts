// The stages that a clean, up-to-date file does not go through, loaded on first use.

export = {
  migrating: (): typeof import('./run-steps.js') => require('./run-steps.js'),
  oldNames: (): typeof import('./old-names.js') => require('./old-names.js'),
  tolerating: (): typeof import('./tolerate.js') => require('./tolerate.js'),
  vetting: (): typeof import('./step-faults.js') => require('./step-faults.js'),
  variables: (): typeof import('../layers/env.js') => require('../layers/env.js'),
  wording: (): typeof import('../layers/wording.js') => require('../layers/wording.js'),
  locating: (): typeof import('../layers/locate.js') => require('../layers/locate.js'),
};
