// What writes a file during a read, loaded on first use.

export = {
  writing: (): typeof import('./catch-up.js') => require('./catch-up.js'),
};
