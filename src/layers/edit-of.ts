export { editOf } from './document.js';
