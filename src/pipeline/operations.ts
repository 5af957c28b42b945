// All that reading a clean, up-to-date file does without. It is loaded as one module, on first need.

export { changeText } from './edit-config.js';
export { check, explain } from './inspect.js';
export { catchUp, migrate } from './migrate.js';
export { sync } from './sync.js';
export { init, template } from './template.js';
export { watch } from './watch.js';
export { update, write } from './write.js';
