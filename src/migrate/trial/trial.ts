import { differences } from '../../base/differences.js';
import type { Path } from '../../base/key-path.js';
import { PathSet } from '../../base/path-set.js';
import type { Task } from '../../base/task.js';
import type { Before, Draft } from '../../edit/draft.js';
import type { Edit } from '../../edit/edit-node.js';
import { nodeAt } from '../../edit/find-node.js';
import type { Shape } from '../../schema/shape.js';
import { applyChange } from '../change.js';
import type { Situation, Warn } from '../helpers/workbench.js';
import { follow, nameChangesIn, shapesAt } from '../history/name-changes.js';
import { type Change, codeIn, move } from '../steps.js';
import type { Reader } from './reader.js';
import { View } from './view.js';

/** One run of a step. */
export interface Attempt {
  /** Its result, unless it has thrown `error`. */
  edit: Edit | undefined;
  error?: unknown;
  warnings: Parameters<Warn>[];
  /** The drafts that its own code has worked on. */
  drafts: Draft[];
}

/** The values that a step's own code has read. */
export function valuesRead({ drafts }: Pick<Attempt, 'drafts'>): Before[] {
  const read: Before[] = [];
  const visit = ({ children }: Before): void => {
    for (const child of children) {
      if (child.readAt === 0) continue;
      read.push(child);
      visit(child);
    }
  };
  for (const { root } of drafts) visit(root);
  return read;
}

/** How many suspects are tried apart. More than that share their runs. */
const MOST_GROUPS = 8;

/** Splits suspects into a few groups, so that the number of runs does not grow with the file. */
export function inGroups<T>(suspects: readonly T[]): T[][] {
  const size = Math.ceil(suspects.length / MOST_GROUPS);
  return Array.from({ length: Math.ceil(suspects.length / size) }, (_, i) =>
    suspects.slice(i * size, (i + 1) * size),
  );
}

/**
 * One step and its input. No function tells what it computed from, so a trial finds out:
 * it runs the step again on data that differs in a suspect value, and compares.
 */
export class Trial {
  /** The text of the step's own code. It only suggests what to try. */
  readonly source: string;
  private isLastAsTyped = true;
  private unsteady: PathSet | undefined;

  constructor(
    readonly input: Edit,
    readonly change: Change,
    readonly situation: Situation,
    readonly reader: Reader,
  ) {
    this.source = codeIn(change);
  }

  /** What the step's `reads`, or else the latest schema, takes at a path of the input. */
  shapesAt(path: Path): Shape[] {
    const { reads, shape, later = [] } = this.situation;
    const own = reads ? shapesAt(reads, path) : [];
    const latest = follow(path, [...nameChangesIn(this.change), ...later]);
    return own.length > 0 || !shape || !latest ? own : shapesAt(shape, latest);
  }

  private *apply(edit: Edit, skipped: readonly Path[], situation: Situation): Task<Edit> {
    const { reads, shape, later = [] } = situation;
    if (!reads) return yield* applyChange(edit, this.change, situation);
    let start = edit;
    let found = this.reader.forgive(start, reads, skipped);
    if (found.aliases.length > 0) {
      const moves = found.aliases.map(([from, to]) => move(from, to));
      start = yield* applyChange(start, moves, situation);
      found = this.reader.forgive(start, reads, skipped);
    }
    const view = new View(start, found.forgiven, this.reader, (path) => {
      const latest = shape && follow(path, later);
      return latest ? shapesAt(shape, latest) : [];
    });
    const drafts: Draft[] = [];
    const onDraft = (draft: Draft): void => {
      drafts.push(draft);
      situation.onDraft?.(draft);
    };
    const result = view.restore(
      yield* applyChange(view.edit, this.change, { ...situation, onDraft }),
    );
    for (const { path, message } of view.lost)
      situation.warn(start, path, `${message}. It was dropped`);
    const read = new Set(
      found.misfits.length > 0 ? valuesRead({ drafts }).map(({ node }) => node.from) : [],
    );
    for (const misfit of found.misfits)
      if (read.has(nodeAt(start.root, misfit.path)?.from)) throw misfit;
    return result;
  }

  /** Runs the step. References and tags, and the values at `skipped`, are not held to its `reads`. */
  *run(edit = this.input, skipped: readonly Path[] = []): Task<Attempt> {
    const attempt: Attempt = { edit: undefined, warnings: [], drafts: [] };
    this.isLastAsTyped = edit === this.input;
    const indirect = this.situation.reads ? this.reader.indirectsIn(edit) : [];
    try {
      attempt.edit = yield* this.apply(edit, [...skipped, ...indirect.map(({ path }) => path)], {
        ...this.situation,
        warn: (...warning) => void attempt.warnings.push(warning),
        onDraft: (draft) => void attempt.drafts.push(draft),
      });
    } catch (error) {
      attempt.error = error;
    }
    return attempt;
  }

  /** Ends the trial on the file's own data, so that whatever the step keeps outside it is from no stand-in. */
  *close(): Task<void> {
    if (!this.isLastAsTyped) yield* this.run();
  }

  /** Whether any of some differences is more than the step's own chance, such as a random id or the time. */
  *isTelling(paths: readonly Path[], first: Attempt): Task<boolean> {
    if (paths.length === 0) return false;
    this.unsteady ??= new PathSet(
      differences(first.edit?.root.value, (yield* this.run()).edit?.root.value),
    );
    return paths.some((path) => !this.unsteady?.covers(path));
  }
}
