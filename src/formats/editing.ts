// The editors, which only a write needs.

export { editJson } from './json/editor.js';
export { editToml } from './toml/editor.js';
export { editYaml } from './yaml/editor.js';
