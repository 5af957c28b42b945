// The stages that a clean, up-to-date file does not go through, loaded on first use.

export = {
  migrating: (): typeof import('./advance.js') => require('./advance.js'),
  variables: (): typeof import('../layers/env.js') => require('../layers/env.js'),
  wording: (): typeof import('../layers/wording.js') => require('../layers/wording.js'),
  locating: (): typeof import('../layers/locate.js') => require('../layers/locate.js'),
};
