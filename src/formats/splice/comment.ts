export { commentOf } from '../comments/marker.js';
