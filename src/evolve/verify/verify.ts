import { distinctBy } from '../../base/data.js';
import { ConfigError } from '../../base/errors.js';
import { hasSecretName } from '../../base/key-names.js';
import { formatPath } from '../../base/key-path.js';
import { runAsync, type Task } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { declaredKeys } from '../../schema/declared-keys.js';
import { branchesOf } from '../../schema/navigate.js';
import { hasSecrets } from '../../schema/shape.js';
import { openShipped } from '../../store/shipped-file.js';
import { newRefusals } from '../compare/refusals.js';
import { compareSchemas, isBreaking, subjectOf } from '../compare/schema-changes.js';
import { indexIn, isStale, STALE } from '../draft/step-index.js';
import type { Sample } from '../snapshots/samples.js';
import {
  currentSnapshot,
  migrationsFolder,
  readSnapshots,
  type Snapshot,
} from '../snapshots/snapshots.js';
import { orRefusal, patternText, type Report, Stage } from '../snapshots/stage.js';
import { tryAsUnstamped } from './current-files.js';
import { type Fixture, runFixtures } from './fixtures.js';
import { TemplateCheck } from './template-file.js';
import { SnapshotCheck } from './try-snapshot.js';

/** Something that `verify` has found. A note names a constraint that could not be sampled. */
export interface Problem {
  severity: 'error' | 'warning' | 'note';
  path: string;
  message: string;
  /** The first sample that showed it. */
  sample?: string;
}

/** What `verify` has checked and found. */
export interface Verification {
  problems: Problem[];
  snapshots: number;
  samples: number;
  fixtures: Fixture[];
}

const ADVICE = 'Run "dcfg generate"';

function general(severity: Problem['severity'], message: string): Problem[] {
  return [{ severity, path: '', message }];
}

function checkIndex({ options }: Definition): Problem[] {
  const index = indexIn(migrationsFolder(options));
  return index && isStale(index) ? general('error', `${index} ${STALE}`) : [];
}

/** Warns of each key that is named like a secret, and that dcfg would print in `get`, `explain` and diffs. */
function checkSecretNames({ shape }: Definition): Problem[] {
  const exposed = declaredKeys(shape, ({ isSecret }) => !isSecret).filter(({ path, shape }) => {
    const values = branchesOf(shape).flatMap((branch) =>
      branch.kind === 'list' && branch.rest ? branchesOf(branch.rest) : branch,
    );
    const takesText = values.some(({ kind, field }) => /string|any/.test(kind) && !field);
    const isDecided = hasSecrets(shape) || shape.meta.secret === false;
    return takesText && !isDecided && hasSecretName(path.slice(-1).map(String));
  });
  return [...new Set(exposed.map(({ path }) => formatPath(path)))].map((path) => ({
    severity: 'warning',
    path,
    message:
      'it is named like a secret, and is none. Use field.secret() or the option "secrets", or end it with .meta({ secret: true }). If it may be shown, say so with .meta({ secret: false })',
  }));
}

async function compareWithLast(
  stage: Stage,
  last: Snapshot | undefined,
  current: Snapshot,
): Promise<Problem[]> {
  if (!last)
    return general(
      'error',
      `there is no snapshot to check the schema against. ${ADVICE} to record one`,
    );
  if (last.version < current.version)
    return general('warning', `version ${current.version} has no snapshot yet. ${ADVICE}`);
  const { differences } = await compareSchemas(last.shape, current.shape);
  const refusals = await runAsync(newRefusals(stage, last, current, differences));
  const breaking = [...differences.filter(isBreaking), ...refusals];
  if (breaking.length > 0)
    return breaking.map((each) => ({
      severity: 'error',
      path: formatPath(subjectOf(each)),
      message: `${each.reason}, and no migration covers that. ${ADVICE}`,
    }));
  // A snapshot of dcfg 0.1 is read strictly where it is silent, so a looser bound tells nothing.
  const gains = (await compareSchemas(current.shape, last.shape)).differences.filter(
    ({ kind, path }) =>
      path[0] !== stage.given.versionKey &&
      !(last.isOld && (kind === 'required' || kind === 'narrowed')),
  );
  return differences.length + gains.length > 0
    ? general('warning', `the schema has harmless changes that its snapshot lacks. ${ADVICE}`)
    : [];
}

function* checkTemplate(stage: Stage): Task<Problem[]> {
  const shipped = openShipped(stage.given);
  if (!shipped) return [];
  const problems: Problem[] = [];
  const report: Report = (severity, path, message) =>
    problems.push({ severity, path: formatPath(path), message });
  const outcome = yield* orRefusal(new TemplateCheck(stage, shipped, report).run());
  return outcome instanceof ConfigError ? general('error', outcome.message) : problems;
}

/** Runs every check that takes samples. Gives what they find, and the number of the usual samples. */
function* trySamples(
  stage: Stage,
  snapshots: readonly Snapshot[],
  current: Snapshot,
): Task<[Problem[], number]> {
  const problems: Problem[] = [];
  function* each(
    samples: readonly Sample[],
    version: number,
    check: (sample: Sample, report: Report) => Task<void>,
  ): Task<void> {
    for (const sample of samples) {
      const report: Report = (severity, path, message) =>
        problems.push({
          severity,
          path: patternText(path),
          message,
          sample: `${sample.name} of version ${version}`,
        });
      const outcome = yield* orRefusal(check(sample, report));
      if (outcome instanceof ConfigError) report('error', [], outcome.reason);
    }
  }
  const lastBehind = snapshots.findLast(({ version }) => version < current.version);
  let count = 0;
  for (const [index, snapshot] of snapshots.entries()) {
    const { usual, extreme, unsampled } = stage.samplesOf(snapshot.shape);
    const check = new SnapshotCheck(stage, snapshot, snapshots[index + 1], current);
    for (const [path, what] of unsampled)
      problems.push({ severity: 'note', path, message: `${what} could not be sampled` });
    yield* each(usual, snapshot.version, (sample, report) => check.tryUsual(sample, report));
    if (snapshot === lastBehind && snapshot.refused)
      yield* each(extreme, snapshot.version, (sample, report) => check.tryExtreme(sample, report));
    count += usual.length;
  }
  if (current.version > 0)
    yield* each(stage.samplesOf(current.shape).usual, current.version, ({ data }, report) =>
      tryAsUnstamped(stage, current.shape, data, report),
    );
  return [problems, count];
}

/** Each problem once, by key. A key with an error needs no warning besides. */
function condensed(found: readonly Problem[], told: readonly Problem[]): Problem[] {
  const keysOf = (problems: readonly Problem[]): Set<string> =>
    new Set(problems.flatMap(({ severity, path }) => (severity === 'error' && path) || []));
  const [toldKeys, failedKeys] = [keysOf(told), keysOf(found)];
  return distinctBy(
    found.filter(
      ({ severity, path }) =>
        !toldKeys.has(path) && !(severity === 'warning' && failedKeys.has(path)),
    ),
    ({ severity, path, message }) => severity + path + message.replace(/, found .*/, ''),
  ).sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
}

/** Checks that files of every recorded version reach the latest one. Writes nothing. */
export async function verify(definition: Definition): Promise<Verification> {
  const stage = new Stage(definition);
  const [snapshots, current] = [readSnapshots(definition), currentSnapshot(definition)];
  const told = [
    ...checkIndex(definition),
    ...(await compareWithLast(stage, snapshots.at(-1), current)),
  ];
  const [found, samples] = await runAsync(trySamples(stage, snapshots, current));
  return {
    problems: [
      ...told,
      ...condensed(found, told),
      ...checkSecretNames(definition),
      ...(await runAsync(checkTemplate(stage))),
    ],
    snapshots: snapshots.length,
    samples,
    fixtures: await runAsync(runFixtures(definition)),
  };
}
