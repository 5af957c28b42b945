import { isContainer } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import { settle, type Task } from '../base/task.js';

/** Runs a hook, or the function of an `update`, which mutates a value or returns another. */
export function* applyHook(
  hook: ((value: unknown) => unknown) | undefined,
  value: unknown,
): Task<unknown> {
  if (!hook) return value;
  const refusal = (): Error =>
    new ConfigError(
      'DEFINITION',
      'a hook or change is async, so it needs the async calls, such as readAsync()',
    );
  const result = yield* settle(hook(value), refusal);
  // An arrow function of one statement returns that statement's value.
  const holds = (holder: unknown): boolean =>
    isContainer(holder) && Object.values(holder).some((each) => each === result || holds(each));
  return typeof result === typeof value && result !== null && !holds(value) ? result : value;
}
