// A schema with no secrets has nothing to mask, so its issues are located without this code.

export = {
  secrets: (): typeof import('../secrets.js') => require('../secrets.js'),
};
