// All that finds positions in a text, which only an issue needs.

export { explainFailure } from './explain-failure.js';
export { locateJson } from './json/scan.js';
export { locateToml } from './toml/parse.js';
export { locateYaml } from './yaml/parse.js';
