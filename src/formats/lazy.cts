// The parsers and editors, each loaded on first use.

export = {
  yamlReader: (): typeof import('./yaml/read.js') => require('./yaml/read.js'),
  tomlReader: (): typeof import('./toml/read.js') => require('./toml/read.js'),
  json5: (): typeof import('./json/json5.js') => require('./json/json5.js'),
  locating: (): typeof import('./locating.js') => require('./locating.js'),
  editing: (): typeof import('./editing.js') => require('./editing.js'),
};
