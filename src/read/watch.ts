import { fs, paths } from '../base/builtins.js';
import { clone, getOwn, isMapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import { ConfigError, fileWarning } from '../base/errors.js';
import { formatPath, type Path } from '../base/key-path.js';
import { runAsync, type Task } from '../base/task.js';
import { nameOf } from '../definition/config-file.js';
import { type Definition, define } from '../definition/definition.js';
import type { Disk } from '../definition/disk.js';
import { exists } from '../definition/project.js';
import { peek } from '../file/attempt.js';
import { watchFiles } from '../file/watch.js';
import { inspect } from './check.js';
import { LastContents } from './last-contents.js';
import { issueOf } from './opened.js';
import { conclude, type OnRead } from './read.js';

/** The dotted paths of the values that differ. A list counts as one value. */
function changedKeys(old: unknown, value: unknown, path: Path = []): string[] {
  if (equal(old, value)) return [];
  const [left, right] = [old, value].map((each) => (each === undefined ? {} : each));
  const keys =
    isMapping(left) && isMapping(right)
      ? [...new Set([...Object.keys(right), ...Object.keys(left)])]
      : [];
  return keys.length > 0
    ? keys.flatMap((key) => changedKeys(getOwn(left, key), getOwn(right, key), [...path, key]))
    : [formatPath(path)];
}

/** Two files made in one tick of the clock have one time, so a swap of links shows only in the inode. */
function markOf(path: string): string | undefined {
  const stats = peek(() => fs.statSync(path, { bigint: true }));
  return stats && `${stats.ino} ${stats.size} ${stats.ctimeNs}`;
}

/** Watches each file that a read has asked for, whether or not it was there. Which those are shows only as it goes. */
class Watched {
  private readonly known = new Set<string>();
  /** The paths that are not watched yet, each as it was when it was asked for. */
  private readonly fresh = new Map<string, string | undefined>();
  private readonly stops: (() => void)[] = [];

  constructor(private readonly onChange: () => void) {}

  add(path: string): void {
    if (!this.known.has(path)) this.fresh.set(path, markOf(path));
    this.known.add(path);
  }

  /** Starts on the paths that have been added, and tells of a change that has come in between. */
  start(): void {
    if (this.fresh.size > 0) this.stops.push(watchFiles([...this.fresh.keys()], this.onChange));
    // The first read has not returned yet, so the call waits.
    if ([...this.fresh].some(([path, old]) => markOf(path) !== old)) queueMicrotask(this.onChange);
    this.fresh.clear();
  }

  stop(): void {
    for (const stop of this.stops.splice(0)) stop();
  }
}

/** Reloads a config whenever one of its files has changed. It only reads: migrations run in memory. */
export function watch(
  definition: Definition,
  onChange: (value: unknown, keys: string[]) => void,
  onError?: (error: Error) => void,
  onRead?: OnRead,
): () => void {
  let [last, stopped]: [unknown, boolean] = [undefined, false];
  let { found } = definition;
  const lookAgain = (): void => {
    queue = queue.then(() => reload(false)).catch(rethrow);
  };
  const watched = new Watched(lookAgain);
  const lastContents = new LastContents(
    definition.limits.size,
    (path, message) => definition.warn(fileWarning(path, message)),
    lookAgain,
  );

  /** Goes over to another name of the file that has content. Tells whether one waits for the old to stay gone. */
  function followFile(): boolean {
    const now = found.again?.();
    if (!now) return false;
    const hasMoved = nameOf(now) !== nameOf(found);
    if (hasMoved && (now.isForeign || !definition.disk.load(now.path)?.text.trim())) return false;
    if (hasMoved && !exists(found.path) && lastContents.of(found.path, true)) return true;
    found = now;
    return false;
  }

  function* load(isFirst: boolean): Task<{ value: unknown }> {
    for (const path of found.candidates ?? []) watched.add(path);
    const hasSuccessor = followFile();
    const disk: Disk = {
      load(path) {
        watched.add(path);
        return lastContents.of(path, path !== found.path || hasSuccessor);
      },
      has: (path) => exists(path) || peek(() => disk.load(path)) !== undefined,
      match(glob) {
        // A folder's own time tells of a new file, and a name in it has its events heard.
        for (const folder of definition.disk.match(glob).folders)
          for (const path of [folder, paths.join(folder, '*')]) watched.add(path);
        // A file may have come between that search and the noting of its folder's time.
        return definition.disk.match(glob);
      },
    };
    const options = { ...definition.options, ...(isFirst && { onWarning: () => {} }) };
    const current = define(options, found, disk);
    // One that is refused for where it leads is never loaded.
    for (const { path } of current.files) watched.add(path);
    return { value: yield* conclude(current, yield* inspect(current), onRead) };
  }

  function* loadAndWatch(isFirst: boolean): Task<{ value: unknown }> {
    try {
      return yield* load(isFirst);
    } finally {
      if (!stopped) watched.start();
    }
  }

  async function reload(isFirst: boolean): Promise<void> {
    try {
      const loaded = stopped ? undefined : await runAsync(loadAndWatch(isFirst));
      if (!loaded || stopped) return;
      const keys = changedKeys(last, loaded.value);
      last = clone(loaded.value);
      if (!isFirst && keys.length > 0) await onChange(loaded.value, keys);
    } catch (error) {
      if (stopped) return;
      if (onError) onError(error as Error);
      else if (error instanceof ConfigError)
        definition.warn({ ...issueOf(error), severity: 'warning' });
      else throw error;
    }
  }

  // What a callback throws is an uncaught exception, as with any listener, and does not end the watch.
  const rethrow = (error: unknown): void =>
    queueMicrotask(() => {
      throw error;
    });
  let queue = reload(true).catch(rethrow);
  return () => {
    stopped = true;
    watched.stop();
  };
}
