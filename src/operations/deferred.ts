// All that reading a clean, up-to-date file does without. It is loaded as one module, on first need.

export { catchUp } from './catch-up.js';
export { check } from './check.js';
export { changeText } from './edit-config.js';
export { explain } from './explain.js';
export { migrate } from './migrate.js';
export { set } from './set.js';
export { sync } from './sync.js';
export { init, template } from './template.js';
export { watch } from './watch.js';
export { update, write } from './write.js';
export { rememberLoans } from './writing/job.js';
