import { describeValue, isContainer, isMapping } from '../base/data.js';
import { ConfigError, MigrationError, messageOf } from '../base/errors.js';
import { formatPath, type Path } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Position } from '../base/text.js';
import type { Edit, EditNode } from '../edit/edit-node.js';
import type { Shape } from '../schema/shape.js';
import type { Listed } from './catalog.js';
import { warnOfDoubts } from './doubts.js';
import { loadHistory, nameChangesIn, shapesAt } from './history.js';
import { heedIndirects } from './indirect.js';
import { type KeyChange, keyChanges } from './key-changes.js';
import { type Loaded, loadStep } from './load.js';
import { type Indirect, KeyFault, type Reader } from './reader.js';
import { rebuildChanged } from './rebuild.js';
import { shapeRead } from './shape-read.js';
import type { Change } from './steps.js';
import { Trial } from './trial.js';
import { noWayDown, wayDown } from './way-down.js';
import type { Situation } from './workbench.js';

/** The steps between two versions, in the order that they run in. */
export function stepsBetween(steps: readonly Listed[], from: number, to: number): Listed[] {
  const between = steps.filter(
    ({ number }) => number > Math.min(from, to) && number <= Math.max(from, to),
  );
  return to < from ? between.reverse() : between;
}

/** One run of steps over one file. */
export interface Run extends Omit<Situation, 'later' | 'reads' | 'isGoingDown' | 'onDraft'> {
  /** All the steps that there are, and the versions to go from and to. */
  steps: readonly Listed[];
  from: number;
  to: number;
  reader: Reader;
  /** The result is meant for the file, so its user is told if it cannot go there. */
  isForWriting: boolean;
  /** The line and column of a key. */
  locate(edit: Edit, path: Path): Position | undefined;
}

/** What a run has come to. */
export interface Progress {
  edit: Edit;
  changes: KeyChange[];
  /** Why the result is good for now, and must not be written. */
  hold?: MigrationError | undefined;
}

/** Runs one step, with a warning or a hold wherever the way the file was typed may have fooled it. */
export function* runStep(
  input: Edit,
  change: Change,
  situation: Situation,
  reader: Reader,
): Task<{ edit: Edit; computedFrom: Indirect | undefined }> {
  const trial = new Trial(input, change, situation, reader);
  const first = yield* trial.run();
  const { attempt, computedFrom } = yield* heedIndirects(trial, first);
  const { edit, error, warnings } = attempt;
  if (!edit) {
    const scrubbed = reader.scrub(messageOf(error), input.root.value);
    throw error instanceof KeyFault || scrubbed === messageOf(error) ? error : new Error(scrubbed);
  }
  const { value } = edit.root;
  if (!isMapping(value))
    throw new Error(
      `it returned ${Array.isArray(value) || value === null ? describeValue(value) : `a ${typeof value}`}. A step returns the new data, which is a mapping, or nothing`,
    );
  for (const warning of warnings) situation.warn(...warning);
  if (first.edit && trial.source) yield* warnOfDoubts(trial, first);
  if (!computedFrom) yield* trial.close();
  return { edit, computedFrom };
}

/** Why a step that computes from a reference or a tag cannot be written, to follow the step's name. */
export function holdFor({ path, tag }: Indirect): string {
  const what = tag === undefined ? 'refers to a variable' : 'has a tag';
  return `computes from "${formatPath(path)}", which ${what}, so the file is left as it is. To migrate it, put the value itself there for a moment`;
}

/** Removes the sections that the steps have emptied and the latest schema does not know. */
function withoutHusks(edit: Edit, shape: Shape): Edit {
  const isEmptied = ({ key, value, intact }: EditNode): boolean =>
    !intact && typeof key === 'string' && isContainer(value) && Object.keys(value).length === 0;
  const root = rebuildChanged(edit.root, (node, path) =>
    isEmptied(node) && path.length > 0 && shapesAt(shape, path).length === 0 ? undefined : node,
  );
  return { ...edit, root: root as EditNode };
}

/** Loads every step, and then runs them in memory. */
export function* runSteps(start: Edit, run: Run): Task<Progress> {
  const { from, to, file, shape } = run;
  const isGoingDown = to < from;
  const steps = stepsBetween(run.steps, from, to);
  let lastSuccessfulMigration: string | undefined;
  const failure = (
    migration: string,
    what: string,
    cause?: unknown,
    place?: Position,
  ): MigrationError => {
    const why = cause instanceof ConfigError ? cause.reason : messageOf(cause);
    return new MigrationError(
      `migration ${migration} ${what}${cause === undefined ? '' : `: ${why}`}`,
      {
        file,
        ...place,
        cause,
        migration,
        lastSuccessfulMigration,
      },
    );
  };
  const loaded: Loaded[] = [];
  for (const step of steps) {
    try {
      loaded.push(yield* loadStep(step));
    } catch (error) {
      throw error instanceof ConfigError && error.code === 'DEFINITION'
        ? error
        : failure(step.name, 'could not be loaded', error);
    }
  }
  const changes = loaded.map((step) => (isGoingDown ? wayDown(step) : step.up));
  if (changes.includes(undefined))
    throw noWayDown(
      steps.filter((_, i) => !changes[i]),
      file,
    );
  const beyond = yield* loadHistory(stepsBetween(run.steps, Math.max(from, to), Infinity));
  const names = loaded.map(({ up }) => nameChangesIn(up));
  const progress: Progress = { edit: start, changes: [] };
  for (const [index, { name }] of steps.entries()) {
    const { edit: input } = progress;
    const { reads } = loaded[index] as Loaded;
    const situation: Situation = {
      ...run,
      isGoingDown,
      later: [
        ...(isGoingDown ? names.slice(0, index + 1).reverse() : names.slice(index + 1)).flat(),
        ...beyond.flatMap(({ up }) => nameChangesIn(up)),
      ],
      reads: isGoingDown ? undefined : shapeRead(name, reads),
      warn: (at, path, message) => run.warn(at, path, `${message} (migration ${name})`),
    };
    try {
      const { edit, computedFrom } = yield* runStep(
        input,
        changes[index] as Change,
        situation,
        run.reader,
      );
      const isLast = shape && !isGoingDown && index === steps.length - 1 && beyond.length === 0;
      progress.edit = isLast ? withoutHusks(edit, shape) : edit;
      if (computedFrom) {
        const { path } = computedFrom;
        progress.hold ??= failure(name, holdFor(computedFrom), undefined, run.locate(input, path));
        if (run.isForWriting)
          run.warn(
            input,
            path,
            `migration ${name} ${holdFor(computedFrom)}. It ran in memory only`,
          );
      }
    } catch (error) {
      const place = error instanceof KeyFault ? run.locate(error.edit, error.path) : undefined;
      throw failure(
        name,
        isGoingDown ? 'failed on its way down' : 'failed',
        error ?? String(error),
        place,
      );
    }
    for (const change of keyChanges(input.root, progress.edit.root, name))
      progress.changes.push(change);
    lastSuccessfulMigration = name;
  }
  return progress;
}
