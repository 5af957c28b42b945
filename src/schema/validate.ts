import { ConfigError } from '../base/errors.js';
import { fork, type Task } from '../base/task.js';
import type { Shape } from './shape.js';
import { isAsyncRefusal, type Parsed } from './zod.js';

/** Stands for the message of an issue that the schema's author has not worded. */
export const UNWORDED = 'invalid';

/** Compiling a schema pays only on large input. */
const WORTH_COMPILING = 50_000;

/** Runs a schema on its input. `size` is a rough measure of that, such as the length of its text. */
export function* validate({ schema }: Shape, input: unknown, size: number): Task<Parsed> {
  const context = { error: (): string => UNWORDED, jitless: size < WORTH_COMPILING };
  try {
    return yield* fork<Parsed>(
      () => schema.safeParse(input, context),
      () => schema.safeParseAsync(input, context),
    );
  } catch (cause) {
    if (!isAsyncRefusal(cause)) throw cause;
    const reason =
      'the schema has an async check, so it needs the async calls, such as readAsync()';
    throw new ConfigError('DEFINITION', reason, { cause });
  }
}
