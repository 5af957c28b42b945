export { inspect } from './check.js';
