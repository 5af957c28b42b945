// The parsers and editors, each loaded on first use.

export = {
  yamlReader: (): typeof import('./yaml/read.js') => require('./yaml/read.js'),
  tomlReader: (): typeof import('./toml/read.js') => require('./toml/read.js'),
  jsonScanner: (): typeof import('./json/scan.js') => require('./json/scan.js'),
  locating: (): typeof import('./locating.js') => require('./locating.js'),
  editing: (): typeof import('./editing.js') => require('./editing.js'),
};
