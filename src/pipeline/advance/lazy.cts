// Only `detectVersion` and a version key that is out of order need this.

export = {
  oddVersions: (): typeof import('./odd-versions.js') => require('./odd-versions.js'),
};
