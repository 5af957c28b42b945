// What a file with one name in a given folder does not need, loaded on first use.

export = {
  platform: (): typeof import('./platform-folder.js') => require('./platform-folder.js'),
  searching: (): typeof import('./search.js') => require('./search.js'),
};
