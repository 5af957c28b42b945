export { nearMisses } from './find-file.js';
