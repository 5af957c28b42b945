export { placeholder } from '../schema/samples.js';
