import { fork, type Task } from './task.js';

/** Blocks this thread. */
export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Waits, blocking the thread only in a sync run. */
export function sleep(milliseconds: number): Task<void> {
  return fork(
    () => sleepSync(milliseconds),
    () => new Promise<void>((resolve) => setTimeout(resolve, milliseconds)),
  );
}
