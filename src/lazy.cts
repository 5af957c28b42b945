// All that is loaded only when needed. Plain `require` calls are synchronous and bundlers follow them.
// The build makes each of the project's own modules named here an entry point.

export = {
  jsYaml: (): typeof import('js-yaml') => require('js-yaml'),
  json5: (): typeof import('json5') => require('json5'),
  smolToml: (): typeof import('smol-toml') => require('smol-toml'),
  envPaths: (): typeof import('env-paths') => require('env-paths'),
  jiti: (): typeof import('jiti') => require('jiti'),
  jsonReader: (): typeof import('./formats/json/read.js') => require('./formats/json/read.js'),
  tomlReader: (): typeof import('./formats/toml/read.js') => require('./formats/toml/read.js'),
  yamlEditor: (): typeof import('./formats/yaml/editor.js') => require('./formats/yaml/editor.js'),
  jsonEditor: (): typeof import('./formats/json/editor.js') => require('./formats/json/editor.js'),
  tomlEditor: (): typeof import('./formats/toml/editor.js') => require('./formats/toml/editor.js'),
  operations: (): typeof import('./pipeline/operations.js') => require('./pipeline/operations.js'),
  jsonSchema: (): typeof import('./pipeline/file-schema.js') =>
    require('./pipeline/file-schema.js'),
};
