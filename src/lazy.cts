// What an app that only reads its config does not need, loaded on first use.

export = {
  operations: (): typeof import('./operations.js') => require('./operations.js'),
};
