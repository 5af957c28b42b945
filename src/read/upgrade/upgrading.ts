// All that a read needs for a file or a variable that is behind.

export { adoptOldKeys } from '../old-names/old-keys.js';
export { adoptOldVariables } from '../old-names/old-variables.js';
export { runStepsOn } from './migrate-document.js';
export { vetMigration } from './step-faults.js';
