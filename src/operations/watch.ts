import { clone, equal, getOwn, isMapping } from '../base/data.js';
import { ConfigError } from '../base/errors.js';
import { formatPath, type Path } from '../base/key-path.js';
import { runAsync, type Task } from '../base/task.js';
import { watchFiles } from '../file/watch.js';
import { Document } from '../layers/document.js';
import type { Layer } from '../layers/setting.js';
import { advance } from '../pipeline/advance.js';
import type { Definition } from '../pipeline/definition.js';
import { conclude, evaluate } from '../pipeline/evaluate.js';
import { issueOf } from '../pipeline/inspect.js';
import { openMain } from '../pipeline/open.js';
import { extraFiles, surroundingsOf } from '../pipeline/surroundings.js';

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

/** How long a layer may be gone, in milliseconds, before it counts as removed. */
const GRACE = 2000;

/**
 * Stands in for the files that have lost their content. An editor empties or deletes a file on the way to
 * saving it, and falling back to the layers under it would do harm.
 */
class LastContents {
  private readonly filled = new Map<string, Document>();
  private readonly lacking = new Map<string, { state: string; since: number }>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly definition: Definition,
    private readonly lookAgain: () => void,
  ) {}

  /** The document that counts for a file: the one that it has now, or else its last. */
  choose(file: string, now: Document | undefined, isMain: boolean): Document | undefined {
    if (now?.text.trim()) {
      this.filled.set(file, now);
      this.lacking.delete(file);
    }
    const last = this.filled.get(file);
    if (!last || last === now) return now;
    const state = now?.stored ? 'empty' : 'gone';
    const mayGo = state === 'gone' && !isMain;
    if (this.lacking.get(file)?.state !== state) {
      this.lacking.set(file, { state, since: Date.now() });
      const span = mayGo ? ` for ${GRACE / 1000} seconds, in case it is being saved` : '';
      this.definition.warn(
        last.issue('warning', [], `the file is ${state}, so its last values stay in force${span}`),
      );
    }
    if (!mayGo) return last;
    const left = GRACE - (Date.now() - (this.lacking.get(file)?.since ?? 0));
    if (left <= 0) return undefined;
    this.stop();
    this.timer = setTimeout(this.lookAgain, left);
    return last;
  }

  stop(): void {
    clearTimeout(this.timer);
  }
}

/** Reloads a config whenever one of its files has changed. It only reads: migrations run in memory. */
export function watch(
  definition: Definition,
  onChange: (value: unknown, keys: string[]) => void,
  onError?: (error: Error) => void,
): () => void {
  let [last, stopped]: [unknown, boolean] = [undefined, false];
  const [under, over] = [
    extraFiles(definition, 'baseFiles'),
    extraFiles(definition, 'overrideFiles'),
  ];
  const lookAgain = (): void => {
    queue = queue.then(() => reload(false)).catch(rethrow);
  };
  const contents = new LastContents(definition, lookAgain);

  function* load(isFirst: boolean): Task<{ value: unknown }> {
    const main = contents.choose(definition.path, openMain(definition), true) as Document;
    const { below, above, issues } = yield* surroundingsOf(definition);
    const documents = [...below, ...above].filter((layer) => layer instanceof Document);
    const chosen = (files: string[]): Document[] =>
      files.flatMap(
        (file) =>
          contents.choose(
            file,
            documents.find((each) => each.file === file),
            false,
          ) ?? [],
      );
    const others = (layers: Layer[]): Layer[] =>
      layers.filter((layer) => !(layer instanceof Document));
    const surroundings = {
      below: [...others(below), ...chosen(under)],
      above: [...chosen(over), ...others(above)],
      issues,
    };
    const evaluation = yield* evaluate(definition, yield* advance(definition, main), surroundings);
    return {
      value: yield* conclude(isFirst ? { ...definition, warn: () => {} } : definition, evaluation),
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
  const stop = watchFiles([...under, definition.path, ...over], lookAgain);
  let queue = reload(true).catch(rethrow);
  return () => {
    stopped = true;
    contents.stop();
    stop();
  };
}
