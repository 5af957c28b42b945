// All that finds places in a text, which only an issue needs.

export { explainFailure } from './explain-failure.js';
export { locateJson } from './json/locate.js';
export { readClosely } from './json/read-closely.js';
export { locateToml } from './toml/locate.js';
export { locateYaml } from './yaml/locate.js';
