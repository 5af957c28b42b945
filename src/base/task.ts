/** One step of a task, in the two ways that it can be taken. */
interface Fork {
  sync(): unknown;
  async(): unknown;
}

/** Work that is written once and then run either synchronously or asynchronously. */
export type Task<T> = Generator<Fork, T, unknown>;

/** Takes the step that suits the way the task is being run. */
export function* fork<T>(sync: () => T, async: () => T | PromiseLike<T>): Task<T> {
  return (yield { sync, async }) as T;
}

/** Whether `value` is a promise, or acts as one. */
function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Awaits `value` in an async run. In a sync run a promise is the error that `refusal` makes. */
export function* settle<T>(value: T | PromiseLike<T>, refusal: () => Error): Task<T> {
  if (!isThenable(value)) return value;
  return yield* fork(
    () => {
      // Nobody will await it, and its rejection must not end the process.
      value.then(undefined, () => {});
      throw refusal();
    },
    () => value as PromiseLike<T>,
  );
}

/** Runs a task to its end on this call stack. */
export function runSync<T>(task: Task<T>): T {
  let step = task.next();
  while (!step.done) {
    let result: unknown;
    try {
      result = step.value.sync();
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    step = task.next(result);
  }
  return step.value;
}

/** Runs a task, awaiting each step. */
export async function runAsync<T>(task: Task<T>): Promise<T> {
  let step = task.next();
  while (!step.done) {
    let result: unknown;
    try {
      result = await step.value.async();
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    step = task.next(result);
  }
  return step.value;
}
