export { isUnderlaid, readsDefault } from './defaults.js';
