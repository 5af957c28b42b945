export { salvage } from './setting.js';
