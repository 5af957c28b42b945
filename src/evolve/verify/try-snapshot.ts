import { ConfigError } from '../../base/errors.js';
import { pathTo } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import { nodeAt } from '../../edit/find-node.js';
import { type Finding, settingNear } from '../../layers/setting.js';
import { stepsBetween } from '../../migrate/run.js';
import type { Evaluation } from '../../read/evaluation.js';
import { render } from '../../store/render.js';
import { hidesChecks, refusedKeys } from '../compare/refusals.js';
import type { Sample } from '../snapshots/samples.js';
import type { Snapshot } from '../snapshots/snapshots.js';
import {
  orRefusal,
  patternText,
  type Report,
  type Stage,
  seriousFindings,
} from '../snapshots/stage.js';
import { hasSeveralFiles, Joins } from './joins.js';
import { rehearse } from './rehearse.js';
import { Retyping } from './retype.js';

/** The key that a finding's value had in the sample, and whether the steps have left that value as it was. */
function originOf(
  { cell, path }: Finding,
  { main, root }: Evaluation,
): { key: string; isIntact: boolean } {
  const isSet = cell && settingNear(root, path).top !== undefined;
  const node = main?.edit && isSet ? nodeAt(main.edit.root, pathTo(cell)) : undefined;
  return {
    key: patternText(node?.from ? pathTo(node.from) : path),
    isIntact: node?.intact ?? true,
  };
}

/** Sends the samples of one snapshot through the steps. */
export class SnapshotCheck {
  private readonly retyping: Retyping;
  private readonly joins = new Map<number, Joins>();

  /** `next` is the snapshot after this one, whose own samples try the steps after it one by one. */
  constructor(
    private readonly stage: Stage,
    private readonly snapshot: Snapshot,
    private readonly next: Snapshot | undefined,
    private readonly current: Snapshot,
  ) {
    this.retyping = new Retyping(stage, snapshot);
  }

  /** The constraint that a finding comes from, if samples cannot know it. Then it says nothing of the steps. */
  private *excuseFor(finding: Finding, evaluation: Evaluation): Task<string | undefined> {
    if (finding.custom) return `the check "${finding.message}"`;
    const { stage, snapshot, current } = this;
    const { key, isIntact } = originOf(finding, evaluation);
    const { shape, top } = settingNear(evaluation.root, finding.path);
    const { unsampled, doubtful } = stage.samplesOf(snapshot.shape);
    // A sample that is refused in its own branch of a union has unknown keys in the others.
    if (finding.unknown) return snapshot.refused?.includes(key) ? 'its union' : undefined;
    if (doubtful.has(key)) return unsampled.get(key) ?? 'its format';
    if (!isIntact) return undefined;
    if (top && hidesChecks(shape) && !snapshot.refused) return 'what its transform accepts';
    const wasRefused =
      snapshot.refused?.includes(key) ??
      (yield* refusedKeys(stage, current.shape)).includes(patternText(finding.path));
    return wasRefused ? 'what the schema accepts' : undefined;
  }

  /** Checks that a sample reaches the latest version valid and whole, however it is typed. */
  *tryUsual(sample: Sample, report: Report): Task<void> {
    const { stage } = this;
    const { definition } = stage;
    let { version } = this.snapshot;
    const isBehind = version < definition.latest;
    const plain = stage.fileOf(sample.data, version);
    // Editing a text is most of the work, and once for each value is enough.
    const file = isBehind && !sample.isRemix ? stage.withText(plain) : plain;
    const migrated = isBehind ? yield* stage.migrate(file, version) : file;
    if (file.stored) render(definition, migrated);
    let { data } = sample;
    for (const step of stepsBetween(definition.steps, version, this.next?.version ?? Infinity)) {
      const after = yield* rehearse(stage, data, version, step, report);
      if (hasSeveralFiles(stage.given)) {
        const joins = this.joins.get(version) ?? new Joins(stage, step, version);
        this.joins.set(version, joins);
        yield* joins.try(stage.dataOf(stage.fileOf(data, version)), report);
      }
      data = after;
      version = step.number;
    }
    const evaluation = yield* stage.evaluate(migrated, this.snapshot.version);
    for (const finding of seriousFindings(evaluation)) {
      const excuse = yield* this.excuseFor(finding, evaluation);
      if (excuse) report('note', finding.path, `${excuse} could not be sampled`);
      else report('error', finding.path, finding.message);
    }
    if (isBehind) yield* this.retyping.try(sample.data, report);
  }

  /**
   * Warns of values at their bounds that the last steps pass by and the schema no longer takes. It is no error,
   * since an author may decide that no file has such a value.
   */
  *tryExtreme(sample: Sample, report: Report): Task<void> {
    const { stage, snapshot } = this;
    const migrated = yield* orRefusal(
      stage.migrate(stage.fileOf(sample.data, snapshot.version), snapshot.version),
    );
    if (migrated instanceof ConfigError) return;
    const evaluation = yield* stage.evaluate(migrated, this.snapshot.version);
    for (const finding of seriousFindings(evaluation)) {
      const { key, isIntact } = originOf(finding, evaluation);
      const isSure =
        !snapshot.refused?.includes(key) && !stage.samplesOf(snapshot.shape).doubtful.has(key);
      if (isIntact && isSure)
        report(
          'warning',
          finding.path,
          `no step mends a value that version ${snapshot.version} allowed: ${finding.message}`,
        );
    }
  }
}
