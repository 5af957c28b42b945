export { misfits } from './accepts.js';
