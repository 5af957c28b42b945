import { ConfigError, messageOf } from '../base/errors.js';
import type { Path } from '../base/key-path.js';
import { fork, type Task } from '../base/task.js';

/** One thing that a schema has against a value, in no library's terms. */
export interface Fault {
  path: Path;
  /**
   * `type`: another kind of value is wanted. `range`: a number or date is out of bounds. `value`: it breaks another
   * rule. `custom`: a check of the author's refused it. `key`: its key is not allowed. `thrown`: a check threw.
   * `foreign`: a library that tells only its message refused it.
   */
  code: 'type' | 'range' | 'value' | 'custom' | 'key' | 'thrown' | 'foreign';
  /** The words of the schema's author, or of the app's locale. */
  message?: string | undefined;
  /** What the rule wants, such as `at least 3 items`. */
  expected?: string | undefined;
  /** The values that would do. */
  choices?: readonly unknown[] | undefined;
  /** A number was refused for its fraction. */
  whole?: boolean | undefined;
  /** A list was refused for its length. */
  counts?: boolean | undefined;
  /** The value is that of the key which tells a union's branches apart, and names none. */
  isTag?: boolean | undefined;
  /** What one branch of a union has against the value, with paths from there. */
  inBranch?: ((index: number) => Fault[] | undefined) | undefined;
}

/** What a parse gives. */
export type Parsed =
  { success: true; data: unknown } | { success: false; error: { readonly issues: Fault[] } };

/** An input that stands for a value which is an output already. */
export class Finished {
  constructor(readonly value: unknown) {}
}

/** Runs a schema. */
export interface Validator {
  /** Gives `undefined` if the schema has an async check. */
  parse(input: unknown): Parsed | undefined;
  parseAsync(input: unknown): Promise<Parsed>;
  reverse?(value: unknown): Parsed | undefined;
  /** An input for which the schema gives `value`, unchecked and unchanged, as it does a default. */
  passing?(value: unknown): Finished;
}

/** A parse that failed. Its faults are worked out when they are first asked for, which a mere trial never does. */
export function failure(find: () => Fault[]): Parsed {
  // The function is let go, with the library's own issues that it holds.
  let faults: Fault[] | (() => Fault[]) = find;
  const error = {
    get issues(): Fault[] {
      if (typeof faults === 'function') faults = faults();
      return faults;
    },
  };
  return { success: false, error };
}

/** A parse that a check of the author's ended by throwing. */
export function thrownBy(error: unknown): Parsed {
  return failure(() => [{ path: [], code: 'thrown', message: messageOf(error) }]);
}

/** Whether zod refused to run an async check in a sync parse. */
export function isAsyncRefusal(error: unknown): boolean {
  return (
    error instanceof Error &&
    (error.constructor.name === '$ZodAsyncError' ||
      /(?:Promise|Async \w+ encountered) during synchronous|^Asynchronous transform/.test(
        error.message,
      ))
  );
}

/** Leads the message of an issue that the schema does not word itself. The issue's number follows. */
export const UNWORDED = 'invalid #';

/** Runs a schema on its input. */
export function* validate(
  { validator }: { validator: Validator | undefined },
  input: unknown,
): Task<Parsed> {
  if (!validator) return { success: true, data: input };
  const parsed = yield* fork(
    () => validator.parse(input),
    () => validator.parseAsync(input),
  );
  if (parsed) return parsed;
  const reason = 'the schema has an async check, so it needs the async calls, such as readAsync()';
  throw new ConfigError('DEFINITION', reason);
}
