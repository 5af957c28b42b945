export { pathsIn } from './spell.js';
