import { MigrationError } from '../base/errors.js';
import { formatPath, parsePattern } from '../base/key-path.js';
import { listOf } from '../base/text.js';
import { listBackups } from '../file/list-backups.js';
import type { Listed } from './catalog.js';
import type { Action } from './helpers/apply.js';
import { destinationOf, wildcardsIn } from './helpers/patterns.js';
import { changesNothing, type Loaded } from './load.js';
import { type Change, isHelper } from './steps.js';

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
  const inverse = up
    .filter((part) => !changesNothing(part))
    .map(invert)
    .reverse();
  return inverse.every((each) => each !== undefined) ? inverse : undefined;
}

/** The error for steps that cannot be undone, which points to the backups. */
export function noWayDown(missing: readonly Listed[], file: string | undefined): MigrationError {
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
