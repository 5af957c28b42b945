export { keyOfWords } from './variable-names.js';
