// The parts of the formats that are loaded on first use. The build gives each a file.

export = {
  yamlReader: (): typeof import('./yaml/read.js') => require('./yaml/read.js'),
  yamlLocator: (): typeof import('./yaml/locate.js') => require('./yaml/locate.js'),
  jsonLocator: (): typeof import('./json/locate.js') => require('./json/locate.js'),
  tomlLocator: (): typeof import('./toml/locate.js') => require('./toml/locate.js'),
  yamlEditor: (): typeof import('./yaml/editor.js') => require('./yaml/editor.js'),
  jsonEditor: (): typeof import('./json/editor.js') => require('./json/editor.js'),
  tomlEditor: (): typeof import('./toml/editor.js') => require('./toml/editor.js'),
  secondYamlReader: (): typeof import('./yaml/second-reader.js') =>
    require('./yaml/second-reader.js'),
  failures: (): typeof import('./explain-failure.js') => require('./explain-failure.js'),
};
