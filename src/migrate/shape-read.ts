export { shapeRead } from './load.js';
