// Only a text that is no plain JSON needs these.

export = {
  json5: (): typeof import('./json5.js') => require('./json5.js'),
  closeReader: (): typeof import('./read-closely.js') => require('./read-closely.js'),
};
