export { singleQuoted } from '../spelling.js';
