import { getPath } from '../../base/data.js';
import { differences } from '../../base/differences.js';
import { formatPath, type Path } from '../../base/key-path.js';
import { PathSet } from '../../base/path-set.js';
import type { Task } from '../../base/task.js';
import type { Before } from '../../edit/before.js';
import type { Draft } from '../../edit/draft.js';
import type { Edit } from '../../edit/edit-node.js';
import { nodeAt } from '../../edit/find-node.js';
import { shapesAt } from '../../schema/navigate.js';
import type { Shape } from '../../schema/shape.js';
import { applyChange } from '../change.js';
import type { Situation, Warn } from '../helpers/workbench.js';
import { follow, nameChangesIn } from '../history/name-changes.js';
import { type Change, move } from '../steps.js';
import { ForgivenData } from './forgiven-data.js';
import type { Reader } from './reader.js';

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

/** From two results for one input, the test for a path whose value, or whose very key, differs from run to run. */
function chanceBetween(first: unknown, second: unknown): (path: Path) => boolean {
  const paths = first === undefined || second === undefined ? [] : differences(first, second);
  const unsteady = new PathSet(paths);
  const holderOf = (path: Path): string => formatPath(path.slice(0, -1));
  const isNew = (path: Path): boolean => getPath(first, path) === undefined;
  const haveRandomKeys = new Set(paths.filter(isNew).map(holderOf));
  return (path) => unsteady.covers(path) || (isNew(path) && haveRandomKeys.has(holderOf(path)));
}

/** One step and its input, to be run as often as it takes. */
export class Runner {
  private isLastAsTyped = true;
  /** The results of the runs on the input itself. */
  private readonly asTyped: unknown[] = [];
  private isChance: ((path: Path) => boolean) | undefined;

  constructor(
    readonly input: Edit,
    readonly change: Change,
    readonly situation: Situation,
    readonly reader: Reader,
  ) {}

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
    const seen = new ForgivenData(start, found.forgiven, this.reader, (path) => {
      const latest = shape && follow(path, later);
      return latest ? shapesAt(shape, latest) : [];
    });
    const drafts: Draft[] = [];
    const onDraft = (draft: Draft): void => {
      drafts.push(draft);
      situation.onDraft?.(draft);
    };
    const result = seen.restore(
      yield* applyChange(seen.edit, this.change, { ...situation, onDraft }),
    );
    for (const { path, message } of seen.lost)
      situation.warn(start, path, `${message}. It was dropped`);
    const read = new Set(
      found.misfits.length > 0 ? valuesRead({ drafts }).map(({ node }) => node.from) : [],
    );
    for (const misfit of found.misfits)
      if (read.has(nodeAt(start.root, misfit.path)?.from)) throw misfit;
    return result;
  }

  /** Runs the step. References and tags are not held to its `reads`. */
  *run(edit = this.input): Task<Attempt> {
    const attempt: Attempt = { edit: undefined, warnings: [], drafts: [] };
    this.isLastAsTyped = edit === this.input;
    const indirect = this.situation.reads ? this.reader.indirectsIn(edit) : [];
    try {
      attempt.edit = yield* this.apply(
        edit,
        indirect.map(({ path }) => path),
        {
          ...this.situation,
          warn: (...warning) => void attempt.warnings.push(warning),
          onDraft: (draft) => void attempt.drafts.push(draft),
        },
      );
    } catch (error) {
      attempt.error = error;
    }
    if (this.isLastAsTyped) this.asTyped.push(attempt.edit?.root.value);
    return attempt;
  }

  /** Ends on the file as it is typed, so that this is what a step keeps if it keeps anything outside the data. */
  *close(): Task<void> {
    if (!this.isLastAsTyped) yield* this.run();
  }

  /** Whether any of some differences is more than the step's own chance, such as a random id or the time. */
  *isTelling(paths: readonly Path[]): Task<boolean> {
    if (paths.length === 0) return false;
    if (!this.isChance) {
      yield* this.run();
      this.isChance = chanceBetween(this.asTyped[0], this.asTyped.at(-1));
    }
    return !paths.every(this.isChance);
  }
}
