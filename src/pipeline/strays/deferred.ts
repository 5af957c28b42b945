// All that gives old names their meaning, loaded when a key or a variable may be one.

export { adoptOldKeys, followOldKey } from './old-keys.js';
export { adoptOldVariables } from './old-variables.js';
