// The stages that a clean, up-to-date file does not go through, loaded on first use.

export = {
  migrating: (): typeof import('./advance/migrate-document.js') =>
    require('./advance/migrate-document.js'),
  oldNames: (): typeof import('./strays/deferred.js') => require('./strays/deferred.js'),
  tolerating: (): typeof import('./tolerate.js') => require('./tolerate.js'),
  vetting: (): typeof import('./advance/step-faults.js') => require('./advance/step-faults.js'),
  wording: (): typeof import('../layers/wording.js') => require('../layers/wording.js'),
  reporting: (): typeof import('./report.js') => require('./report.js'),
};
