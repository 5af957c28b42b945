export { isRecursive } from './shape.js';
