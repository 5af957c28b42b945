// The stages that a clean, up-to-date file does not go through, loaded on first use.

export = {
  migrating: (): typeof import('./advance.js') => require('./advance.js'),
  locating: (): typeof import('../sources/issues.js') => require('../sources/issues.js'),
};
