// The stages that a clean, up-to-date file does not go through, loaded on first use.

export = {
  migrating: (): typeof import('./advance.js') => require('./advance.js'),
  variables: (): typeof import('../sources/env.js') => require('../sources/env.js'),
  wording: (): typeof import('../schema/faults.js') => require('../schema/faults.js'),
  locating: (): typeof import('../sources/issues.js') => require('../sources/issues.js'),
};
