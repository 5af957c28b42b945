import { isContainer } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import { settle, type Task } from '../base/task.js';

/** Adds the objects in a value to `parts`. */
function collectParts(value: unknown, parts: Set<unknown>): Set<unknown> {
  const isCollection = value instanceof Set || value instanceof Map;
  const isOpen = isContainer(value) || parts.size === 0;
  if (typeof value !== 'object' || value === null || parts.has(value)) return parts;
  parts.add(value);
  for (const part of isCollection ? value.values() : isOpen ? Object.values(value) : [])
    collectParts(part, parts);
  return parts;
}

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
  const formerParts = collectParts(value, new Set());
  const result = yield* settle(hook(value), refusal);
  // An arrow function of one statement returns that statement's value, as `c.list.pop()` and `c.list.splice(1)` do.
  const isOfItsKind =
    typeof result === typeof value &&
    result !== null &&
    Array.isArray(result) === Array.isArray(value);
  const isNew =
    isOfItsKind && !formerParts.has(result) && !collectParts(value, new Set()).has(result);
  return isNew ? result : value;
}
