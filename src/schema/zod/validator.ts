import {
  Finished,
  failure,
  isAsyncRefusal,
  type Parsed,
  thrownBy,
  UNWORDED,
  type Validator,
} from '../validate.js';
import { faultsOf, globalMessages } from './details.js';
import { hasFinished, passingCopy } from './passing.js';
import type { Zod } from './zod.js';

/** How many issues are held as zod raised them, which takes much memory, before the app's words for them are looked up. */
const MOST_WAITING = 1000;

/** Few apps have a default that needs a `Finished`, and the others need not search each input for one. */
let isAnyFinished = false;

/** Runs a zod 4 schema. */
export class ZodValidator implements Validator {
  /** A codec's own way back, without its checks. */
  unchecked: ((value: unknown, payload: unknown) => unknown) | undefined;

  constructor(private readonly schema: Zod) {}

  /** The context for one parse, and what makes sense of its result. */
  private start(direction?: 'backward'): [Zod, (result: Zod) => Parsed] {
    const messages: (string | undefined)[] = [];
    const waiting: Zod[] = [];
    const flush = (): typeof messages => {
      messages.push(...globalMessages(waiting.splice(0), this.schema));
      return messages;
    };
    const error = (issue: Zod): string => {
      if (waiting.length === MOST_WAITING) flush();
      return UNWORDED + (messages.length + waiting.push(issue) - 1);
    };
    const finish = (result: Zod): Parsed =>
      result.success ? result : failure(() => faultsOf(result.error.issues, flush()));
    // Compiling a parser costs more than it saves on one config, and on a wide schema it takes seconds.
    return [{ error, jitless: true, direction }, finish];
  }

  private schemaFor(input: unknown): Zod {
    return isAnyFinished && hasFinished(input) ? passingCopy(this.schema) : this.schema;
  }

  parse(input: unknown): Parsed | undefined {
    const [context, finish] = this.start();
    try {
      return finish(this.schemaFor(input).safeParse(input, context));
    } catch (error) {
      return isAsyncRefusal(error) ? undefined : thrownBy(error);
    }
  }

  async parseAsync(input: unknown): Promise<Parsed> {
    const [context, finish] = this.start();
    try {
      return finish(await this.schemaFor(input).safeParseAsync(input, context));
    } catch (error) {
      return thrownBy(error);
    }
  }

  passing(value: unknown): Finished {
    isAnyFinished = true;
    return new Finished(value);
  }

  reverse(value: unknown): Parsed | undefined {
    const [context, finish] = this.start('backward');
    try {
      return finish(this.schema.safeParse(value, context));
    } catch (error) {
      if ((error as Error | undefined)?.name === 'ZodEncodeError') return undefined;
      if (!isAsyncRefusal(error)) return thrownBy(error);
      // An async check runs when the written value is validated.
      const data = this.unchecked?.(value, { value, issues: [] });
      return data === undefined ? undefined : { success: true, data };
    }
  }
}
