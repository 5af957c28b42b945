import { distinctBy, equal } from '../base/data.js';
import { ConfigError, messageOf } from '../base/errors.js';
import { formatPath, type Path, pathTo, WILDCARD } from '../base/key-path.js';
import { runAsync, type Task } from '../base/task.js';
import { editTo, freshNode, nodeAt } from '../edit/edit-node.js';
import { resolveFormat } from '../formats/built-in.js';
import { Document } from '../layers/document.js';
import { type Finding, settingNear } from '../layers/setting.js';
import { loadStep } from '../migrate/load.js';
import { stepsBetween } from '../migrate/run.js';
import { advance } from '../pipeline/advance.js';
import { render } from '../pipeline/commit.js';
import type { Definition } from '../pipeline/definition.js';
import { type Evaluation, evaluateLayers } from '../pipeline/evaluate.js';
import { versionLayers } from '../pipeline/surroundings.js';
import { differencesBetween, isBreaking } from './differences.js';
import { type Fixture, runFixtures } from './fixtures.js';
import { rehearse } from './rehearse.js';
import { type Sample, samplesOf } from './samples.js';
import { currentSnapshot, migrationsFolder, readSnapshots, type Snapshot } from './snapshots.js';
import { indexIn, isStale, STALE } from './step-index.js';

/** Something that `verify` has found. A note names a constraint that could not be sampled. */
export interface Problem {
  severity: 'error' | 'warning' | 'note';
  path: string;
  message: string;
  /** The first sample that showed it. */
  sample?: string;
}

/** What `verify` has checked and found. */
export interface Verdict {
  problems: Problem[];
  snapshots: number;
  samples: number;
  fixtures: Fixture[];
}

/** A sample as a file, in the app's own format, so that the edit is tried too. */
function fileOf(definition: Definition, { data }: Sample, version: number): Document {
  const { path, format, versionKey } = definition;
  const root = freshNode(
    '',
    version > 0 && versionKey !== undefined ? { ...data, [versionKey]: version } : data,
  );
  const blank = new Document(path, format, undefined, { data: {} });
  const file = render(definition, blank.with(editTo(root)));
  return new Document(path, format, file.stored, { ...file.reading, empty: false });
}

/** The constraint that a finding comes from, if samples cannot know it. Then it says nothing of the steps. */
function excuseFor(
  finding: Finding,
  { root, main }: Evaluation,
  unsampled: ReadonlyMap<string, string>,
): string | undefined {
  const { shape, top } = settingNear(root, finding.path);
  const node =
    main?.edit && finding.cell ? nodeAt(main.edit.root, pathTo(finding.cell)) : undefined;
  const isSampled = !finding.unknown && top !== undefined && (node?.intact ?? true);
  if (finding.custom) return `the check "${finding.message}"`;
  if (isSampled && (shape.opaque || (shape.conversion && !shape.field)))
    return 'what its transform accepts';
  return finding.unknown
    ? undefined
    : unsampled.get(formatPath(node?.from ? pathTo(node.from) : finding.path));
}

function* trySample(
  definition: Definition,
  sample: Sample,
  version: number,
  unsampled: ReadonlyMap<string, string>,
  add: (severity: Problem['severity'], path: Path, message: string) => void,
): Task<void> {
  const file = fileOf(definition, sample, version);
  const migrated = yield* advance(definition, file);
  render(definition, migrated);
  let data = file.data;
  for (const step of stepsBetween(definition.steps, version, definition.latest))
    data = yield* rehearse(data, step.name, yield* loadStep(step), add);
  try {
    const evaluation = yield* evaluateLayers(
      definition,
      [...versionLayers(definition), migrated],
      migrated,
    );
    for (const finding of evaluation.findings) {
      const excuse = excuseFor(finding, evaluation, unsampled);
      add(
        excuse ? 'note' : 'error',
        finding.path,
        excuse ? `${excuse} could not be sampled` : finding.message,
      );
    }
  } catch (error) {
    add(
      'note',
      [],
      `code in the schema threw on a sample value (${messageOf(error)}), so its checks could not be sampled`,
    );
  }
}

function* trySnapshot(
  definition: Definition,
  { schema, version }: Snapshot,
  problems: Problem[],
): Task<number> {
  const { samples, unsampled } = samplesOf(schema, definition.format.name !== 'toml');
  for (const [path, what] of unsampled)
    problems.push({ severity: 'note', path, message: `${what} could not be sampled` });
  for (const sample of samples) {
    const add = (severity: Problem['severity'], path: Path, message: string): void => {
      problems.push({
        severity,
        path: formatPath(path.map((key) => (typeof key === 'number' ? WILDCARD : key))),
        message,
        sample: `${sample.name} of version ${version}`,
      });
    };
    try {
      yield* trySample(definition, sample, version, unsampled, add);
    } catch (error) {
      if (!(error instanceof ConfigError) || error.code === 'DEFINITION') throw error;
      add('error', [], error.reason);
    }
  }
  return samples.length;
}

async function compareWithLatest(
  definition: Definition,
  last: Snapshot | undefined,
): Promise<Problem[]> {
  const advice = 'Run "dcfg generate"';
  if (!last)
    return [
      {
        severity: 'error',
        path: '',
        message: `there is no snapshot to check the schema against. ${advice} to record one`,
      },
    ];
  if (last.version < definition.latest)
    return [
      {
        severity: 'warning',
        path: '',
        message: `version ${definition.latest} has no snapshot yet. ${advice}`,
      },
    ];
  const { schema } = currentSnapshot(definition);
  const breaking = (await differencesBetween(last.schema, schema)).filter(isBreaking);
  if (breaking.length === 0 && !equal(last.schema, schema))
    return [
      {
        severity: 'warning',
        path: '',
        message: `the schema has harmless changes that its snapshot lacks. ${advice}`,
      },
    ];
  return breaking.map(({ path, reason }) => ({
    severity: 'error',
    path: formatPath(path),
    message: `${reason}, and no migration covers that. ${advice}`,
  }));
}

function checkIndex(definition: Definition): Problem[] {
  const index = indexIn(migrationsFolder(definition.options));
  return index && isStale(index)
    ? [{ severity: 'error', path: '', message: `${index} ${STALE}` }]
    : [];
}

/** Checks that files of every recorded version reach the latest one. Writes nothing. */
export async function verify(given: Definition): Promise<Verdict> {
  const format = given.format.edit ? given.format : resolveFormat('json');
  const definition = {
    ...given,
    format,
    expandEnv: false,
    unknownKeys: 'warn' as const,
    options: { ...given.options, schemaUrl: undefined },
  };
  const snapshots = readSnapshots(definition);
  const problems = [...checkIndex(given), ...(await compareWithLatest(given, snapshots.at(-1)))];
  const told = new Set(problems.map(({ path }) => path).filter(Boolean));
  const found: Problem[] = [];
  let samples = 0;
  for (const snapshot of snapshots)
    samples += await runAsync(trySnapshot(definition, snapshot, found));
  const distinct = distinctBy(
    found.filter(({ path }) => !told.has(path)),
    ({ severity, path, message }) => severity + path + message.replace(/, found .*/, ''),
  );
  return {
    problems: [...problems, ...distinct],
    snapshots: snapshots.length,
    samples,
    fixtures: await runAsync(runFixtures(given)),
  };
}
