// Only a text that the quick reader declines needs this.

export = {
  closeReader: (): typeof import('./read-closely.js') => require('./read-closely.js'),
};
