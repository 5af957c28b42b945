import { distinctBy, getOwn } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { formatPath } from '../../base/key-path.js';
import { runAsync } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { isZodSchema } from '../../schema/zod/zod.js';
import type { KeyPaths, Matched } from '../compare/compare.js';
import { isRenamed, SAME_KEY } from '../compare/meaning.js';
import { newRefusals, refusedKeys } from '../compare/refusals.js';
import { type Choose, compareSchemas, type Difference } from '../compare/schema-changes.js';
import {
  currentSnapshot,
  migrationsFolder,
  readSnapshots,
  type Snapshot,
  writeSnapshot,
} from '../snapshots/snapshots.js';
import { Stage } from '../snapshots/stage.js';
import { objectionTo } from './answers.js';
import { type AuthorNote, HandWritten } from './hand-written.js';
import { type Asker, call, type Drafted, type Proposal, Proposer } from './propose.js';
import { readsOf, readsSource } from './reads-source.js';
import { literal, zodModuleIn } from './source-style.js';
import { nextStepFile, writeStepFile } from './step-file.js';
import { lineOf, type StepLine, sourceOf } from './step-source.js';

/** What `generate` has done. */
export interface Generated {
  /** `recorded` is for steps that were written by hand since the last snapshot. */
  outcome: 'baseline' | 'recorded' | 'unchanged' | 'refreshed' | 'drafted';
  version: number;
  snapshot: string;
  step?: string;
  changes: Drafted[];
  /** The defaults that have changed. */
  notices: AuthorNote[];
  /** What a step, drafted or written by hand, may not do for a key. */
  warnings: AuthorNote[];
}

/** A key whose comment in users' files may be a description that it no longer has. */
interface OldDescription extends KeyPaths {
  was: string[];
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

function rewordingsSince(last: Snapshot, matched: readonly Matched[]): OldDescription[] {
  // A value that is now a list is matched with the list first, and then with its items.
  return distinctBy(matched, ({ origin }) => formatPath(origin)).flatMap(
    ({ path, origin, old, now }) => {
      const earlier = (getOwn(last.formerDescriptions, formatPath(origin)) ?? []) as string[];
      const was = [...new Set([...earlier, old.meta.description ?? ''])].filter(
        (text) => text !== '' && text !== now.meta.description,
      );
      return typeof path.at(-1) === 'string' && was.length > 0 ? { path, origin, was } : [];
    },
  );
}

function replaceCommentFor({ path, was }: OldDescription): StepLine {
  const texts = was.length > 1 ? `[${was.map(literal).join(', ')}]` : literal(was[0]);
  const code = call('replaceComment', path, texts);
  return { path: formatPath(path), reason: 'its description has changed', code };
}

/** A changed default is told, unless the step deals with that key's meaning. */
function noticesIn(
  differences: readonly Difference[],
  proposals: readonly Proposal[],
): AuthorNote[] {
  const converted = proposals.flatMap(({ difference: { kind, origin } }) =>
    kind === 'meaning' ? formatPath(origin) : [],
  );
  return differences.flatMap(({ kind, path, origin, reason }) =>
    kind === 'notice' && !converted.includes(formatPath(origin))
      ? { path: formatPath(path), reason }
      : [],
  );
}

/** The keys whose values a draft converts, or may convert once its gaps are filled, with no change of name. */
function convertedInPlace(proposals: readonly Proposal[]): AuthorNote[] {
  const paths = proposals.flatMap(({ difference, code }) => {
    const converts = code ? code.startsWith('transform(') : difference.kind === 'meaning';
    return converts && !isRenamed(difference) ? formatPath(difference.path) : [];
  });
  return [...new Set(paths)].map((path) => ({ path, reason: SAME_KEY }));
}

async function reviewHandWritten(
  stage: Stage,
  last: Snapshot,
  current: Snapshot,
): Promise<AuthorNote[]> {
  const { differences, matched } = await compareSchemas(last.shape, current.shape);
  const steps = new HandWritten(stage, last, current);
  const recommented = await runAsync(steps.recommented());
  const outdated = rewordingsSince(last, matched)
    .filter(({ path, origin }) => ![path, origin].some((each) => recommented.has(formatPath(each))))
    .map(replaceCommentFor)
    .map(({ path, reason, code }) => ({
      path,
      reason: `${reason}. To bring its comment in users' files up to date, add ${code}`,
    }));
  return [...(await runAsync(steps.remarks(differences))), ...outdated];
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
  const record = async (
    version: number,
    reworded: readonly OldDescription[] = [],
  ): Promise<string> =>
    writeSnapshot(definition, {
      version,
      schema: current.schema,
      refused: await runAsync(refusedKeys(stage, current.shape)),
      formerDescriptions: Object.fromEntries(
        reworded.map(({ path, was }) => [formatPath(path), was]),
      ),
    });
  const { version, file } = current;
  const done = { version, snapshot: file, changes: [], notices: [], warnings: [] };
  if (last?.version !== version) {
    const warnings = last ? await reviewHandWritten(stage, last, current) : [];
    await record(version);
    return { ...done, warnings, outcome: last ? 'recorded' : 'baseline' };
  }
  const { differences, matched } = await compareSchemas(
    last.shape,
    current.shape,
    asker && chooser(asker),
  );
  const proposer = new Proposer(asker, (path, value) =>
    objectionTo(stage, current.shape, path, value),
  );
  const proposals = await proposer.draft([
    ...differences.filter(({ kind }) => kind !== 'notice'),
    ...(await runAsync(newRefusals(stage, last, current, differences))),
  ]);
  const [notices, reworded] = [noticesIn(differences, proposals), rewordingsSince(last, matched)];
  if (proposals.length === 0) {
    if (equal(last.schema, current.schema)) return { ...done, outcome: 'unchanged' };
    // New words alone are not worth a version. They are kept for the next step.
    await record(version, reworded);
    return { ...done, notices, outcome: 'refreshed' };
  }
  const folder = migrationsFolder(definition.options);
  const step = nextStepFile(folder, definition.steps, description, definitionFile);
  const lines = [...proposals.map(lineOf), ...reworded.map(replaceCommentFor)];
  const reads = readsOf(
    proposals.map(({ difference }) => difference),
    definition.versionKey === undefined,
  );
  const zod = isZodSchema(definition.options.schema) ? zodModuleIn(folder) : undefined;
  const readsCode =
    reads.length > 0 ? { code: readsSource(last.shape, reads, zod !== undefined), zod } : undefined;
  writeStepFile(step, sourceOf(lines, step.typescript, readsCode));
  return {
    outcome: 'drafted',
    version: step.number,
    snapshot: await record(step.number),
    step: step.file,
    changes: lines.map(({ path, reason, code }) => ({ path, reason, code })),
    notices,
    warnings: convertedInPlace(proposals),
  };
}
