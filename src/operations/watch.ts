import { clone, equal, getOwn, isMapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import { formatPath, type Path } from '../base/key-path.js';
import { runAsync, type Task } from '../base/task.js';
import { watchFiles } from '../file/watch.js';
import type { Definition } from '../pipeline/definition.js';
import { conclude } from '../pipeline/evaluate.js';
import { inspect, issueOf } from '../pipeline/inspect.js';
import { openMain } from '../pipeline/open.js';
import { extraFiles } from '../pipeline/surroundings.js';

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

/** Reloads a config whenever one of its files has changed. It only reads: migrations run in memory. */
export function watch(
  definition: Definition,
  onChange: (value: unknown, keys: string[]) => void,
  onError?: (error: Error) => void,
): () => void {
  let [last, stopped, hadContent]: [unknown, boolean, boolean] = [undefined, false, false];

  function* load(isFirst: boolean): Task<{ value: unknown } | undefined> {
    const document = openMain(definition);
    const isBlank = document.text.trim() === '';
    // An editor empties or deletes a file on the way to saving it. Falling back to the defaults would do harm.
    if (isBlank && hadContent) {
      const message = `the file is ${document.stored ? 'empty' : 'gone'}, so its last values stay in force`;
      definition.warn(document.issue('warning', [], message));
      return undefined;
    }
    hadContent ||= !isBlank;
    return {
      value: yield* conclude(
        isFirst ? { ...definition, warn: () => {} } : definition,
        yield* inspect(definition, document),
      ),
    };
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
  const files = [
    ...extraFiles(definition, 'baseFiles'),
    definition.path,
    ...extraFiles(definition, 'overrideFiles'),
  ];
  const stop = watchFiles(files, () => {
    queue = queue.then(() => reload(false)).catch(rethrow);
  });
  let queue = reload(true).catch(rethrow);
  return () => {
    stopped = true;
    stop();
  };
}
