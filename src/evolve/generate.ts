import { equal } from '../base/data.js';
import { formatPath } from '../base/key-path.js';
import type { Definition } from '../pipeline/definition.js';
import { type Choose, differencesBetween } from './differences.js';
import { type Asker, type Drafted, draft, sourceOf } from './propose.js';
import { currentSnapshot, migrationsFolder, readSnapshots, writeSnapshot } from './snapshots.js';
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

/** Compares the schema with its latest snapshot, and drafts a step if old files need one. */
export async function generate(
  definition: Definition,
  description: string,
  definitionFile: string | undefined,
  asker?: Asker,
): Promise<Generated> {
  const [last, current] = [readSnapshots(definition).at(-1), currentSnapshot(definition)];
  const done = { version: current.version, snapshot: current.file, changes: [], notices: [] };
  if (last?.version !== current.version) {
    writeSnapshot(current);
    return { ...done, outcome: last ? 'recorded' : 'baseline' };
  }
  if (equal(last.schema, current.schema)) return { ...done, outcome: 'unchanged' };
  const choose: Choose = async (path, candidates) => {
    const choices = [...candidates.map((each) => `It is now ${formatPath(each)}`), 'It is removed'];
    const answer = await asker?.choose(
      `${formatPath(path)} is gone. What has become of it?`,
      choices,
    );
    return answer === candidates.length ? null : answer;
  };
  const differences = await differencesBetween(last.schema, current.schema, choose);
  const notices = differences.flatMap(({ kind, path, reason }) =>
    kind === 'default' ? [{ path: formatPath(path), reason }] : [],
  );
  const changes = await draft(
    differences.filter(({ kind }) => kind !== 'default'),
    asker,
  );
  if (changes.length === 0) {
    writeSnapshot(current);
    return { ...done, notices, outcome: 'refreshed' };
  }
  const step = nextStepFile(
    migrationsFolder(definition.options),
    definition.steps,
    description,
    definitionFile,
  );
  const next = currentSnapshot(definition, step.number);
  writeStepFile(step, sourceOf(changes, step.typescript));
  writeSnapshot(next);
  return {
    outcome: 'drafted',
    version: step.number,
    snapshot: next.file,
    step: step.file,
    changes,
    notices,
  };
}
