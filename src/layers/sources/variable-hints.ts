export { variableFor } from './variable-names.js';
