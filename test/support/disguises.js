import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { config } from './scratch.js';

/** A step in any form, with each of its functions passed through `change`. */
export function withFunctions(step, change) {
  if (typeof step === 'function') return change(step);
  if (Array.isArray(step)) return step.map((part) => withFunctions(part, change));
  if (step.up) return { ...step, up: withFunctions(step.up, change) };
  return step.helper === 'transform' ? { ...step, change: change(step.change) } : step;
}

const wrap =
  (run) =>
  (...args) =>
    run(...args);

/** A step as it is, wrapped and bound. The source text of the last two says nothing of what they do. */
export function disguises(step) {
  return [step, withFunctions(step, wrap), withFunctions(step, (run) => run.bind(null))];
}

/** All that a user gets from reading a file that has one step to go through. */
export function outcomeOf(text, options, step) {
  const file = config(text, { ...options, migrations: { '1_step': step } });
  const outcome = {};
  try {
    outcome.value = file.io.read();
  } catch (error) {
    outcome.error = `${error.code} ${error.message.replaceAll(file.dir, '')}`;
  }
  outcome.text = readFileSync(file.path(options.fileName ?? 'app.yml'), 'utf8');
  outcome.warnings = file.warnings.map(({ path, line, message }) => ({ path, line, message }));
  return outcome;
}

/** Requires one outcome of a step in each disguise, and gives it. */
export function sameInDisguise(text, options, step, label) {
  const [plain, ...others] = disguises(step).map((each) => outcomeOf(text, options, each));
  expect(others, label).toEqual([plain, plain]);
  return plain;
}
