export { type Identity, identityOf } from './find-file.js';
