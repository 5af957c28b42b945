import { getPath, isMapping, type Mapping, setOwn } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { ConfigError } from '../../base/errors.js';
import { formatPath, type Path, startsWith } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import { listOf } from '../../base/text.js';
import type { Definition } from '../../definition/definition.js';
import type { Listed } from '../../migrate/catalog.js';
import { loadStep } from '../../migrate/load.js';
import { isHelper, partsOf } from '../../migrate/steps.js';
import { shapesAt } from '../../schema/navigate.js';
import { isReplaced, mergeOf } from '../../schema/notes.js';
import { orRefusal, type Report, type Stage } from '../snapshots/stage.js';
import { chancePaths } from './chance.js';

/** Each costs a few runs of the step for each doubling of the keys. */
const MOST_SAMPLES = 12;

const RULE = 'Files are migrated one by one';

/** Whether a config's settings may lie in files that the steps see apart. Included files are seen as one. */
export function hasSeveralFiles({ files, options }: Definition): boolean {
  const { baseFiles = [], overrideFiles = [], extendsKey } = options;
  return files.length + baseFiles.length + overrideFiles.length > 1 || extendsKey !== undefined;
}

/** The part of some data that has only these keys. */
function only(data: Mapping, keys: readonly Path[]): Mapping {
  const part: Mapping = {};
  for (const path of keys) {
    let holder = part;
    for (const key of path.slice(0, -1)) {
      if (!Object.hasOwn(holder, key)) setOwn(holder, key, {});
      holder = holder[key] as Mapping;
    }
    setOwn(holder, path.at(-1) as string, getPath(data, path));
  }
  return part;
}

/** The fewest of some keys that pass a test together with those that are `kept`. All of them together do. */
function* fewest(
  keys: readonly Path[],
  kept: readonly Path[],
  test: (keys: readonly Path[]) => Task<boolean>,
): Task<readonly Path[]> {
  if (yield* test(kept)) return [];
  if (keys.length <= 1) return keys;
  const [first, second] = [keys.slice(0, keys.length >> 1), keys.slice(keys.length >> 1)];
  const ofSecond = yield* fewest(second, [...kept, ...first], test);
  return [...(yield* fewest(first, [...kept, ...ofSecond], test)), ...ofSecond];
}

/** Cuts samples into two files, and warns where one step then gives other settings than for the whole. */
export class Joins {
  private tries = 0;
  private readonly warned = new Set<string>();

  constructor(
    private readonly stage: Stage,
    private readonly step: Listed,
    private readonly from: number,
  ) {}

  /** The keys that one file gives whole: single values, lists, and mappings that are marked `replace`. */
  private keysIn(value: unknown, path: Path = []): Path[] {
    const isWhole = path.length > 0 && shapesAt(this.stage.definition.shape, path).some(isReplaced);
    if (!isMapping(value) || isWhole) return [path];
    return Object.entries(value).flatMap(([key, child]) => this.keysIn(child, [...path, key]));
  }

  /** Whether the lists of all files are joined at a path, so that each may give its own items. */
  private joinsLists(path: Path): boolean {
    const { shape } = this.stage.definition;
    return path.some((_, depth) => shapesAt(shape, path.slice(0, depth + 1)).some(mergeOf));
  }

  private *migrated(data: Mapping): Task<Mapping | ConfigError> {
    const result = yield* orRefusal(this.stage.run(data, this.from, this.step.number));
    return result instanceof ConfigError ? result : this.stage.dataOf(result);
  }

  private *tell(data: Mapping, path: Path, value: unknown, report: Report): Task<void> {
    const joins = this;
    const inputs = yield* fewest(this.keysIn(data), [], function* (keys) {
      return equal(getPath(yield* joins.migrated(only(data, keys)), path), value);
    });
    const names = inputs.map((each) => `"${formatPath(each)}"`);
    const shown =
      names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} more keys`] : names;
    const what =
      inputs.length > 1
        ? `joins ${listOf(shown, 'and')} into it. ${RULE}, so that goes wrong where they lie in different files`
        : `also sets it in a file that lacks ${shown[0] ?? 'what it is made from'}. ${RULE}, so that hides the value of another file`;
    this.warned.add(formatPath(path));
    report('warning', path, `${this.step.name} ${what}`);
  }

  /** Tries one sample of the version before the step. */
  *try(data: Mapping, report: Report): Task<void> {
    const computes = partsOf((yield* loadStep(this.step)).up).some(
      (part) =>
        typeof part === 'function' || (isHelper(part) && /transform|append/.test(part.helper)),
    );
    if (!computes || this.tries++ >= MOST_SAMPLES) return;
    const whole = yield* this.migrated(data);
    const chance = chancePaths(whole, yield* this.migrated(data));
    const made = this.keysIn(whole).filter((path) => {
      const value = getPath(whole, path);
      const isExempt = chance.some((each) => startsWith(each, path) || startsWith(path, each));
      return (
        !equal(value, getPath(data, path)) &&
        !isExempt &&
        !(Array.isArray(value) && this.joinsLists(path))
      );
    });
    const keys = this.keysIn(data);
    // Any two keys differ in some bit of their numbers, so one of these cuts parts them.
    for (let bit = 1; bit < keys.length && made.length > 0; bit *= 2) {
      const parts: Mapping[] = [];
      for (const side of [0, bit]) {
        const part = yield* this.migrated(
          only(
            data,
            keys.filter((_, index) => (index & bit) === side),
          ),
        );
        if (part instanceof ConfigError)
          return report(
            'warning',
            [],
            `on a file that has only some of the keys, ${part.reason}. ${RULE}`,
          );
        parts.push(part);
      }
      for (const path of made) {
        const value = getPath(whole, path);
        const given = parts.map((part) => getPath(part, path)).filter((each) => each !== undefined);
        const isRight = given.length > 0 && given.every((each) => equal(each, value));
        if (!isRight && !this.warned.has(formatPath(path)))
          yield* this.tell(data, path, value, report);
      }
    }
  }
}
