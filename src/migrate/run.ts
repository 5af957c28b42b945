import { isContainer } from '../base/data.js';
import { ConfigError, type ErrorDetails, MigrationError, messageOf } from '../base/errors.js';
import type { Path } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Edit, EditNode } from '../edit/edit-node.js';
import { nodeAt } from '../edit/find-node.js';
import { TreeEditor } from '../edit/tree-editor.js';
import { shapesAt } from '../schema/navigate.js';
import type { Shape } from '../schema/shape.js';
import type { Listed } from './catalog.js';
import type { Situation, Warn } from './helpers/workbench.js';
import { loadHistory, type NameChange, nameChangesIn } from './history/name-changes.js';
import { type KeyChange, keyChanges } from './key-changes.js';
import { type Loaded, loadStep, shapeRead } from './load.js';
import { KeyFault, type Reader } from './running/reader.js';
import { holdFor, runStep } from './running/run-step.js';
import type { Change } from './steps.js';
import { noWayDown, wayDown } from './way-down.js';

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
  /** The file, line and column of a key's value. */
  locate(edit: Edit, path: Path): Pick<ErrorDetails, 'file' | 'line' | 'column'>;
}

/** What a run has come to. */
export interface Progress {
  edit: Edit;
  changes: KeyChange[];
  /** The references and tags that functions have read, each with its step and the data that this was given. */
  assumed: { step: string; edit: Edit; path: Path }[];
  /** Why the result is good for now, and must not be written. */
  hold?: MigrationError | undefined;
}

/** Removes the sections that the steps have emptied and the latest schema does not know. */
function withoutHusks(edit: Edit, shape: Shape): Edit {
  const editor = new TreeEditor(edit.root);
  const visit = (node: EditNode, path: Path): void => {
    if (node.intact || !isContainer(node.value)) return;
    for (const child of node.children()) visit(child, [...path, child.key]);
    if (typeof path.at(-1) !== 'string') return;
    editor.update(path, (left) =>
      left.children().length === 0 && shapesAt(shape, path).length === 0 ? undefined : left,
    );
  };
  visit(edit.root, []);
  return { ...edit, root: editor.finish() };
}

/** A step that is ready to run in one direction. */
interface Planned {
  name: string;
  change: Change;
  reads: Shape | undefined;
  /** What happens to names between the step's end and the latest version. */
  later(): NameChange[];
}

function reasonOf(cause: unknown): string {
  return cause instanceof ConfigError ? cause.reason : messageOf(cause);
}

/** Loads all the steps of a run, so that none runs unless all can. */
function* plan({ steps: all, from, to, file }: Run): Task<Planned[]> {
  const isGoingDown = to < from;
  const steps = stepsBetween(all, Math.min(from, to), Math.max(from, to));
  const loaded: Loaded[] = [];
  for (const step of steps) {
    try {
      loaded.push(yield* loadStep(step));
    } catch (cause) {
      if (cause instanceof ConfigError && cause.code === 'DEFINITION') throw cause;
      const reason = `migration ${step.name} could not be loaded: ${reasonOf(cause)}`;
      throw new MigrationError(reason, { file, cause, migration: step.name });
    }
  }
  const changes = loaded.map((step) => (isGoingDown ? wayDown(step) : step.up));
  if (changes.includes(undefined))
    throw noWayDown(steps.filter((_, i) => !changes[i]).reverse(), file);
  const beyond = yield* loadHistory(stepsBetween(all, Math.max(from, to), Infinity));
  const names = [...loaded, ...beyond].flatMap(({ up }) => nameChangesIn(up));
  let passed = 0;
  const planned = loaded.map(({ up, reads }, index): Planned => {
    const { name } = steps[index] as Listed;
    const start = passed;
    passed += nameChangesIn(up).length;
    const next = isGoingDown ? start : passed;
    return {
      name,
      change: changes[index] as Change,
      reads: isGoingDown ? undefined : shapeRead(name, reads),
      later: () => names.slice(next),
    };
  });
  return isGoingDown ? planned.reverse() : planned;
}

/** Runs the steps between two versions in memory. */
export function* runSteps(start: Edit, run: Run): Task<Progress> {
  const { from, to, file, shape, reader } = run;
  const isGoingDown = to < from;
  const steps = yield* plan(run);
  const progress: Progress = { edit: start, changes: [], assumed: [] };
  const includes = new Set<unknown>();
  for (const [index, { name, change, reads, later }] of steps.entries()) {
    const { edit: input } = progress;
    const failure = (what: string, details: ErrorDetails): MigrationError =>
      new MigrationError(`migration ${name} ${what}`, {
        file,
        ...details,
        migration: name,
        lastSuccessfulMigration: steps[index - 1]?.name,
      });
    const warn: Warn = (at, path, message) => {
      // Every step that passes an include would say that it was not migrated.
      const include =
        path.at(-1) === '$include' ? (nodeAt(at.root, path)?.slot ?? message) : undefined;
      if (include !== undefined && includes.has(include)) return;
      includes.add(include);
      run.warn(at, path, `${message} (migration ${name})`);
    };
    try {
      const situation = { ...run, isGoingDown, later: later(), reads, warn };
      const { edit, computedFrom, assumed } = yield* runStep(input, change, situation, reader);
      for (const { path } of assumed) progress.assumed.push({ step: name, edit: input, path });
      const isAtLatest = index === steps.length - 1 && to === run.steps.at(-1)?.number;
      progress.edit = shape && isAtLatest ? withoutHusks(edit, shape) : edit;
      if (computedFrom) {
        const hold = failure(holdFor(computedFrom), run.locate(input, computedFrom.path));
        progress.hold ??= hold;
        if (run.isForWriting)
          run.warn(input, computedFrom.path, `${hold.reason}. Until then it is migrated in memory`);
      }
    } catch (cause) {
      const place = cause instanceof KeyFault ? run.locate(cause.edit, cause.path) : undefined;
      const what = isGoingDown ? 'failed on its way down' : 'failed';
      throw failure(`${what}: ${reasonOf(cause)}`, { ...place, cause });
    }
    for (const each of keyChanges(input.root, progress.edit.root, name))
      progress.changes.push(each);
  }
  return progress;
}
