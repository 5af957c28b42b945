export { textOptions } from './definition.js';
