import { equal } from '../../base/equality.js';
import { formatPath } from '../../base/key-path.js';
import { runAsync } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { isZodSchema } from '../../schema/zod/zod.js';
import { newRefusals, refusedKeys } from '../compare/refusals.js';
import { type Choose, differencesBetween } from '../compare/schema-changes.js';
import {
  currentSnapshot,
  migrationsFolder,
  readSnapshots,
  writeSnapshot,
} from '../snapshots/snapshots.js';
import { Stage } from '../snapshots/stage.js';
import { objectionTo } from './answers.js';
import { type Asker, type Drafted, draft, readsOf, sourceOf } from './propose.js';
import { readsSource } from './reads-source.js';
import { zodModuleIn } from './source-style.js';
import { nextStepFile, writeStepFile } from './step-file.js';

/** What `generate` has done. */
export interface Generated {
  /** `recorded` is for steps that were written by hand since the last snapshot. */
  outcome: 'baseline' | 'recorded' | 'unchanged' | 'refreshed' | 'drafted';
  version: number;
  snapshot: string;
  step?: string;
  changes: Drafted[];
  notices: { path: string; reason: string }[];
}

function chooser(asker: Asker): Choose {
  return async (path, candidates) => {
    const choices = [...candidates.map((each) => `It is now ${formatPath(each)}`), 'It is removed'];
    const answer = await asker.choose(
      `${formatPath(path)} is gone. What has become of it?`,
      choices,
    );
    return answer === candidates.length ? null : answer;
  };
}

/** Compares the schema with its latest snapshot, and drafts a step if old files need one. */
export async function generate(
  definition: Definition,
  description: string,
  definitionFile: string | undefined,
  asker?: Asker,
): Promise<Generated> {
  const stage = new Stage(definition);
  const [last, current] = [readSnapshots(definition).at(-1), currentSnapshot(definition)];
  const record = async (version: number): Promise<string> =>
    writeSnapshot(
      definition,
      version,
      current.schema,
      await runAsync(refusedKeys(stage, current.shape)),
    );
  const done = { version: current.version, snapshot: current.file, changes: [], notices: [] };
  if (last?.version !== current.version) {
    await record(current.version);
    return { ...done, outcome: last ? 'recorded' : 'baseline' };
  }
  const compared = await differencesBetween(last.shape, current.shape, asker && chooser(asker));
  const notices = compared.flatMap(({ kind, path, reason }) =>
    kind === 'notice' ? [{ path: formatPath(path), reason }] : [],
  );
  const differences = [
    ...compared.filter(({ kind }) => kind !== 'notice'),
    ...(await runAsync(newRefusals(stage, last, current, compared))),
  ];
  if (differences.length === 0) {
    if (equal(last.schema, current.schema)) return { ...done, outcome: 'unchanged' };
    await record(current.version);
    return { ...done, notices, outcome: 'refreshed' };
  }
  const folder = migrationsFolder(definition.options);
  const step = nextStepFile(folder, definition.steps, description, definitionFile);
  const changes = await draft(differences, asker, (path, value) =>
    objectionTo(stage, current.shape, path, value),
  );
  const reads = readsOf(differences, definition.versionKey === undefined);
  const zod = isZodSchema(definition.options.schema) ? zodModuleIn(folder) : undefined;
  const readsCode =
    reads.length > 0 ? { code: readsSource(last.shape, reads, zod !== undefined), zod } : undefined;
  writeStepFile(step, sourceOf(changes, step.typescript, readsCode));
  const snapshot = await record(step.number);
  return { outcome: 'drafted', version: step.number, snapshot, step: step.file, changes, notices };
}
