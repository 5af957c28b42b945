import { distinctBy } from '../../base/data.js';
import { type Pattern, parsePattern } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import { type Finding, settingNear } from '../../layers/setting.js';
import { isUnder } from '../../migrate/helpers/patterns.js';
import type { Shape } from '../../schema/shape.js';
import type { Snapshot } from '../snapshots/snapshots.js';
import { patternText, type Stage, seriousFindings } from '../snapshots/stage.js';
import { type Difference, isBreaking } from './schema-changes.js';

/** What the schema has against a sample, and whether a check that no snapshot shows may be the cause. */
interface Refusal {
  key: string;
  finding: Finding;
  isHidden: boolean;
}

/** Whether a shape does more to a value than a snapshot says. */
export function hidesChecks({ opaque, conversion, field, kind }: Shape): boolean {
  return opaque || (conversion !== undefined && !field) || kind === 'date';
}

function* refusalsOf(stage: Stage, shape: Shape): Task<Refusal[]> {
  const { usual, extreme } = stage.samplesOf(shape);
  const refusals: Refusal[] = [];
  for (const { data } of [...usual, ...extreme]) {
    const evaluation = yield* stage.evaluate(stage.fileOf(data, stage.definition.latest));
    for (const finding of seriousFindings(evaluation)) {
      const isHidden =
        !finding.unknown &&
        (finding.custom || hidesChecks(settingNear(evaluation.root, finding.path).shape));
      refusals.push({ key: patternText(finding.path), finding, isHidden });
    }
  }
  return refusals;
}

const own = new WeakMap<Shape, string[]>();

/** The keys at which the schema refuses samples of its own snapshot, which knows no `refine` or `transform`. */
export function* refusedKeys(stage: Stage, shape: Shape): Task<string[]> {
  const keys =
    own.get(shape) ?? [...new Set((yield* refusalsOf(stage, shape)).map(({ key }) => key))].sort();
  own.set(shape, keys);
  return keys;
}

/**
 * The keys at which the schema refuses a sample of its last snapshot that it used to take, and of which
 * `known` says nothing. This catches what comparing two snapshots cannot, such as a new `refine`.
 */
export function* newRefusals(
  stage: Stage,
  last: Snapshot,
  current: Snapshot,
  known: readonly Difference[],
): Task<Difference[]> {
  // Once keys have moved, the samples lack keys and have unknown ones, and the differences tell that better.
  const hasMoves = known.some(({ kind }) => /moved|unsure|removed/.test(kind));
  const refusals = (yield* refusalsOf(stage, last.shape)).filter(
    ({ isHidden }) => isHidden || !hasMoves,
  );
  if (refusals.length === 0) return [];
  // Where the snapshot does not say what was refused then, all that may have been is excused.
  const before = new Set(last.refused ?? (yield* refusedKeys(stage, current.shape)));
  const isExcused = ({ key, finding, isHidden }: Refusal): boolean =>
    before.has(key) ||
    stage.samplesOf(last.shape).doubtful.has(key) ||
    (isHidden && !last.refused) ||
    // A check on a section does not run while a key in it is refused.
    (finding.custom === true &&
      [...before].some((each) => overlap(parsePattern(each), parsePattern(key))));
  const told = known
    // The author may yet say that a doubt is unfounded.
    .filter((each) => isBreaking(each) && each.kind !== 'meaning')
    .flatMap((each) => [each.path, each.origin, ...(each.kind === 'moved' ? [each.to] : [])]);
  const fresh = distinctBy(
    refusals.filter((each) => !isExcused(each)),
    ({ key }) => key,
  );
  return fresh.flatMap(({ key, finding }): Difference[] => {
    const path = parsePattern(key);
    const reason = `a value that was valid is refused now (${finding.message})`;
    const isTold = told.some((each) => overlap(each, finding.path));
    return isTold ? [] : [{ kind: 'narrowed', path, origin: path, reason }];
  });
}

/** Whether one of two paths can lie in the other. */
function overlap(a: Pattern, b: Pattern): boolean {
  return isUnder(a, b.slice(0, a.length)) || isUnder(b, a.slice(0, b.length));
}
