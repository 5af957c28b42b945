// What a config at a plain path does not need, loaded on first use.

export = {
  platform: (): typeof import('./platform.js') => require('./platform.js'),
  globbing: (): typeof import('./match-glob.js') => require('./match-glob.js'),
};
