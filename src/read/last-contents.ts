import { loadFile, type Stored } from '../file/load.js';

/** How long a file that may go is waited for, in milliseconds. */
const GRACE = 2000;

/**
 * Remembers what some files held. An editor empties or deletes a file on the way to saving it,
 * and falling back to the layers under it would do harm.
 */
export class LastContents {
  private readonly filled = new Map<string, Stored>();
  private readonly lacking = new Map<string, { state: string; isOver: boolean }>();

  constructor(
    private readonly sizeLimit: number,
    private readonly warn: (file: string, message: string) => void,
    /** Is called when a file's time to come back is over. */
    private readonly lookAgain: () => void,
  ) {}

  /** What a file holds, or else what it held last. With `mayGo`, a file that stays deleted counts as removed. */
  of(file: string, mayGo: boolean): Stored | undefined {
    const now = loadFile(file, this.sizeLimit);
    if (now?.text.trim()) {
      this.filled.set(file, now);
      this.lacking.delete(file);
      return now;
    }
    const last = this.filled.get(file);
    if (!last) return now;
    const isLeaving = !now && mayGo;
    const span = isLeaving ? ` for ${GRACE / 1000} seconds, in case it is being saved` : '';
    const state = `the file is ${now ? 'empty' : 'gone'}, so its last values stay in force${span}`;
    const lack = this.lacking.get(file);
    if (lack?.state === state) {
      if (!lack.isOver) return last;
      this.filled.delete(file);
      return undefined;
    }
    const begun = { state, isOver: false };
    this.lacking.set(file, begun);
    this.warn(file, state);
    if (isLeaving) {
      setTimeout(() => {
        begun.isOver = true;
        this.lookAgain();
      }, GRACE).unref();
    }
    return last;
  }
}
