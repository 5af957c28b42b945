// Packages that are loaded on first use. Plain `require` calls are synchronous, and bundlers follow them.
// The build joins the loaders of all the .cts files into one.

export = {
  jsYaml: (): typeof import('js-yaml') => require('js-yaml'),
  json5: (): typeof import('json5') => require('json5'),
  smolToml: (): typeof import('smol-toml') => require('smol-toml'),
  envPaths: (): typeof import('env-paths') => require('env-paths'),
  jiti: (): typeof import('jiti') => require('jiti'),
};
