import {
  entriesOf,
  getOwn,
  getPath,
  isContainer,
  isMapping,
  type Mapping,
} from '../../base/data.js';
import { firstDifference } from '../../base/differences.js';
import { ConfigError } from '../../base/errors.js';
import type { Path } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import { peek } from '../../file/attempt.js';
import { stepsBetween } from '../../migrate/run.js';
import { shapesAt } from '../../schema/navigate.js';
import type { Shape } from '../../schema/shape.js';
import { versionOf } from '../../store/version.js';
import { SAME_KEY } from '../compare/meaning.js';
import { orRefusal, type Report, type Stage } from '../snapshots/stage.js';
import { blanked } from './chance.js';

const RULE = 'With no version key every step runs at each read, and must leave such a file alone';

/** The keys that `after` has and `before` lacks, and that no default would have given a value. */
function filledIn(shape: Shape, before: unknown, after: unknown, path: Path = []): Path[] {
  const hasDefault = path.length > 0 && shapesAt(shape, path).some(({ fallback }) => fallback);
  if (before === undefined && hasDefault && !isMapping(after)) return [];
  if (!isContainer(after) || (before === undefined && Array.isArray(after)))
    return before === undefined ? [path] : [];
  return entriesOf(after).flatMap(([key, child]) =>
    filledIn(shape, getOwn(before, key), child, [...path, key]),
  );
}

/**
 * Runs the steps on a current file that has no version key, and reports those that alter it. It is an error
 * where every file is like that: with `versionKey: false`, and no `detectVersion` that may know better.
 */
export function* tryAsUnstamped(
  stage: Stage,
  current: Shape,
  sample: Mapping,
  report: Report,
): Task<void> {
  const { steps, versionKey, latest, options } = stage.given;
  const isRoutine = versionKey === undefined && !options.detectVersion;
  let data = stage.dataOf(stage.fileOf(sample, 0));
  // `detectVersion` may throw on a sample's value, such as one in place of a release number.
  let version = peek(() => versionOf(stage.given, stage.fileOf(data, 0))) ?? latest;
  const whole = yield* orRefusal(stage.run(data, version, latest));
  if (whole instanceof ConfigError) {
    // A failure changes no file, and where there is a version key its message says which line to add.
    if (versionKey === undefined)
      report(isRoutine ? 'error' : 'warning', [], `on a current file, ${whole.reason}`);
    return;
  }
  if (!firstDifference(data, stage.dataOf(whole), !isRoutine)) return;
  const lack = options.detectVersion
    ? `that detectVersion takes for version ${version}`
    : `that has no "${versionKey}" key. Let the step tell an old value from a new one`;
  for (const { name, number } of stepsBetween(steps, version, latest)) {
    const after = stage.dataOf(yield* stage.run(data, version, number));
    // To give such a key a value, as an id is given once, takes nothing from the file's owner.
    const filled = isRoutine ? [] : filledIn(current, data, after);
    const path = firstDifference(blanked(data, filled), blanked(after, filled), !isRoutine);
    const isConverted = path && [data, after].every((each) => getPath(each, path) !== undefined);
    if (path && isRoutine) report('error', path, `${name} alters it in a current file. ${RULE}`);
    else if (path)
      report(
        'warning',
        path,
        `${name} would alter it in a current file ${lack}${isConverted ? `. Also, ${SAME_KEY}` : ''}`,
      );
    [data, version] = [after, number];
  }
}
