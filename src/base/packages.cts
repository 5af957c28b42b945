// Packages that are loaded on first use. Plain `require` calls are synchronous, and bundlers follow them.

export = {
  smolToml: (): typeof import('smol-toml') => require('smol-toml'),
};
