import { describeValue, isMapping } from '../base/data.js';
import { ConfigError, MigrationError, messageOf } from '../base/errors.js';
import { formatPath, parsePattern } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { listOf } from '../base/text.js';
import type { Edit } from '../edit/edit-node.js';
import { listBackups } from '../file/list-backups.js';
import type { Listed } from './catalog.js';
import { applyChange } from './change.js';
import type { Action } from './helpers.js';
import { type Loaded, loadStep } from './load.js';
import { destinationOf, wildcardsIn } from './patterns.js';
import type { Change } from './steps.js';
import { isHelper } from './steps.js';
import type { Warn } from './workbench.js';

function invert(operation: unknown): Action | undefined {
  if (!isHelper(operation) || (operation.helper !== 'rename' && operation.helper !== 'move'))
    return undefined;
  const [from, to] = [parsePattern(operation.path), destinationOf(operation)];
  return wildcardsIn(from) === wildcardsIn(to)
    ? { helper: 'move', path: formatPath(to), to: formatPath(from), prune: true }
    : undefined;
}

/** A step's way back: its `down`, or the inverse of its renames and moves. */
export function wayDown({ up, down }: Loaded): Change | undefined {
  if (down || typeof up === 'function') return down;
  const inverse = up.map(invert).reverse();
  return inverse.every((each) => each !== undefined) ? inverse : undefined;
}

/** The steps between two versions, in the order that they run in. */
export function stepsBetween(steps: readonly Listed[], from: number, to: number): Listed[] {
  const between = steps.filter(
    ({ number }) => number > Math.min(from, to) && number <= Math.max(from, to),
  );
  return to < from ? between.reverse() : between;
}

/** One run of steps over one file. */
export interface Run {
  steps: readonly Listed[];
  direction: 'up' | 'down';
  file: string | undefined;
  warn: Warn;
}

function noWayDown(missing: readonly Listed[], file: string | undefined): MigrationError {
  const backups = file ? listBackups(file).map(({ path }) => path) : [];
  const advice =
    backups.length > 0
      ? `restore a backup: ${backups.slice(0, 3).join(', ')}`
      : 'restore a backup (there is none beside the file)';
  const names = listOf(
    missing.map(({ name }) => name),
    'and',
  );
  return new MigrationError(
    `there is no way down from ${names}, so nothing was changed. Add a "down", or ${advice}`,
    { file, migration: missing[0]?.name as string },
  );
}

/** Loads every step, and then runs them in memory. */
export function* runSteps(start: Edit, { steps, direction, file, warn }: Run): Task<Edit> {
  let lastSuccessfulMigration: string | undefined;
  const failure = (migration: string, what: string, cause: unknown): MigrationError => {
    const why = cause instanceof ConfigError ? cause.reason : messageOf(cause);
    return new MigrationError(`migration ${migration} ${what}: ${why}`, {
      file,
      cause,
      migration,
      lastSuccessfulMigration,
    });
  };
  const changes: (Change | undefined)[] = [];
  for (const step of steps) {
    try {
      const loaded = yield* loadStep(step);
      changes.push(direction === 'up' ? loaded.up : wayDown(loaded));
    } catch (error) {
      throw error instanceof ConfigError && error.code === 'DEFINITION'
        ? error
        : failure(step.name, 'could not be loaded', error);
    }
  }
  if (changes.includes(undefined))
    throw noWayDown(
      steps.filter((_, i) => !changes[i]),
      file,
    );
  let edit = start;
  for (const [index, { name }] of steps.entries()) {
    try {
      edit = yield* applyChange(edit, changes[index] as Change, {
        file,
        isGoingDown: direction === 'down',
        warn: (at, path, message) => warn(at, path, `${message} (migration ${name})`),
      });
      const { value } = edit.root;
      if (!isMapping(value))
        throw new Error(
          `it returned ${Array.isArray(value) || value === null ? describeValue(value) : `a ${typeof value}`}. A step returns the new data, which is a mapping, or nothing`,
        );
    } catch (error) {
      throw failure(name, direction === 'up' ? 'failed' : 'failed on its way down', error);
    }
    lastSuccessfulMigration = name;
  }
  return edit;
}
