// env-paths loads several of Node's modules, and only the option appName needs it.

export = {
  platform: (): typeof import('./platform.js') => require('./platform.js'),
};
