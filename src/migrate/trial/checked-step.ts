export { holdFor, runStep } from '../running/run-step.js';
