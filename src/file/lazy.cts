// What a file in plain UTF-8 does not need, loaded on first use.

export = {
  bytes: (): typeof import('./bytes.js') => require('./bytes.js'),
};
