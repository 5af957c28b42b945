export { rememberBorrowed as rememberLoans } from './write.js';
