// Packages that are loaded on first use. Plain `require` calls are synchronous, and bundlers follow them.

export = {
  jsYaml: (): typeof import('js-yaml') => require('js-yaml'),
  json5: (): typeof import('json5') => require('json5'),
  smolToml: (): typeof import('smol-toml') => require('smol-toml'),
  envPaths: (): typeof import('env-paths') => require('env-paths'),
};
