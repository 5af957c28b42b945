// What a config in one whole file does not need, loaded on first use.

export = {
  joining: (): typeof import('./join.js') => require('./join.js'),
};
