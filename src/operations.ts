// All that a config can do besides being read.

export { check } from './read/check.js';
export { explain } from './read/explain.js';
export { readLayers } from './read/read-layers.js';
export { changeText } from './read/upgrade/edit-config.js';
export { migrate } from './read/upgrade/migrate.js';
export { watch } from './read/watch.js';
export { fileSchema } from './templates/file-schema.js';
export { sync } from './templates/sync.js';
export { firstText, init, template } from './templates/template.js';
export { generateKeys } from './write/generate.js';
export { set } from './write/set.js';
export { rememberBorrowed, update, write } from './write/write.js';
