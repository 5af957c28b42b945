import { fs } from '../base/builtins.js';
import { clone, getOwn, isMapping } from '../base/data.js';
import { equal } from '../base/equality.js';
import { ConfigError, fileWarning } from '../base/errors.js';
import { formatPath, type Path } from '../base/key-path.js';
import { runAsync, type Task } from '../base/task.js';
import { type Definition, define } from '../definition/definition.js';
import { LastContents } from '../file/last-contents.js';
import { loadFile } from '../file/load.js';
import { watchFiles } from '../file/watch.js';
import { conclude } from './evaluate.js';
import { inspect, issueOf } from './inspect.js';
import { extraFiles } from './surroundings.js';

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

/** The files that a definition reads. */
function filesOf(definition: Definition): string[] {
  return [
    ...extraFiles(definition, 'baseFiles'),
    ...definition.files.map(({ path }) => path),
    ...extraFiles(definition, 'overrideFiles'),
  ];
}

/** The files whose change matters: those, and each that may take the main one's place. */
function watchedBy(definition: Definition): string[] {
  return [...new Set([...filesOf(definition), ...(definition.found.candidates ?? [])])];
}

/** Reloads a config whenever one of its files has changed. It only reads: migrations run in memory. */
export function watch(
  definition: Definition,
  onChange: (value: unknown, keys: string[]) => void,
  onError?: (error: Error) => void,
): () => void {
  let [last, stopped]: [unknown, boolean] = [undefined, false];
  let current = definition;
  const lookAgain = (): void => {
    queue = queue.then(() => reload(false)).catch(rethrow);
  };
  const lastContents = new LastContents(
    definition.limits.size,
    (path, message) => definition.warn(fileWarning(path, message)),
    lookAgain,
  );

  /** Goes over to another name of the file that has content. Tells whether one waits for the old to stay gone. */
  function followFile(): boolean {
    const { found: old, options, limits } = current;
    const found = old.again?.();
    if (!found) return false;
    const hasMoved = found.path !== old.path;
    if (hasMoved && (found.isForeign || !loadFile(found.path, limits.size)?.text.trim()))
      return false;
    if (hasMoved && !fs.existsSync(old.path) && lastContents.of(old.path, true)) return true;
    current = { ...current, ...define(options, found) };
    if (hasMoved) {
      stop();
      stop = watchFiles(watchedBy(current), lookAgain);
    }
    return false;
  }

  function* load(isFirst: boolean): Task<{ value: unknown }> {
    const hasSuccessor = followFile();
    const { path: main, isForeign } = current.found;
    const files = filesOf(current).filter((file) => !(isForeign && file === main));
    const contents = new Map(
      files.map((file) => [file, lastContents.of(file, file !== main || hasSuccessor)]),
    );
    const held = { ...current, contents, ...(isFirst && { warn: () => {} }) };
    return { value: yield* conclude(held, yield* inspect(held)) };
  }

  async function reload(isFirst: boolean): Promise<void> {
    try {
      const loaded = stopped ? undefined : await runAsync(load(isFirst));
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
  let stop = watchFiles(watchedBy(definition), lookAgain);
  let queue = reload(true).catch(rethrow);
  return () => {
    stopped = true;
    stop();
  };
}
