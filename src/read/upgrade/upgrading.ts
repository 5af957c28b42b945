// All that a read needs for a file or a variable that is behind.

export { needAt, neededKeysOf } from '../../migrate/history/needed-keys.js';
export { adoptOldKeys } from '../old-names/old-keys.js';
export { adoptOldVariables } from '../old-names/old-variables.js';
export { runStepsOn } from './migrate-document.js';
export { vetMigration } from './step-faults.js';
