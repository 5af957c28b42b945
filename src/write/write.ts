// `write`, `update` and `set` take one route. The new value is compared with the old one, which gives a list of
// changes (changes.ts). Those are made in the file's data (patch.ts), and the new text is read back (read-back.ts).
//
// An origin is where one value of a config comes from. A target is one key of the new value, with its old value and
// its path in the file. A borrowed value is one that the file must not be given in clear, such as a variable's.

import { clone, describeValue, getPath, isContainer } from '../base/data.js';
import { type Issue, ValidationError } from '../base/errors.js';
import { formatPath, type Path } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { Document } from '../layers/document.js';
import { type Current, currentOf } from '../read/current.js';
import { applyHook } from '../read/hooks.js';
import { confirmFinite, refusal } from '../read/key-errors.js';
import { misread } from '../read/read-back.js';
import { confirmValid, report } from '../read/report.js';
import { save, transact } from '../store/commit.js';
import { openDocument, openMain } from '../store/open.js';
import { versionOf } from '../store/version.js';
import { type AppValue, appValueOf, asMapping, type Intent, passedOverIn } from './app-value.js';
import { type Borrowed, borrowedIn, isDistinctive, refresh } from './borrowed.js';
import { findChanges } from './changes.js';
import { WatchedDraft } from './draft.js';
import { rejoin } from './joined-lists.js';
import { Origin } from './origin.js';
import type { PastRead, PastReads } from './past-reads.js';
import { type Checked, readBack, type WritePlan } from './read-back.js';
import { confirmWhole, overwritesUnseen, warningsFor } from './safeguards.js';
import { Destination, type KeyNote, type Target } from './target.js';

/** A new value for a config, or for one key of it. */
export interface Request
  extends Pick<WritePlan, 'named' | 'blocks'>,
    Pick<Intent, 'before' | 'appValue'> {
  /** The whole config as the caller wants it. */
  config: unknown;
  /** Whether that is to go through `beforeWrite`. */
  isHooked: boolean;
  /** Whether it may have, unmeant, what only an earlier read gave. */
  mayBeStale: boolean;
  draft?: WatchedDraft;
  /** For one key: the part of the config that is written and compared, and what in it is not compared. */
  part?: { path: Path; exempt: Path[]; targetFor(next: unknown): Target };
}

/** The keys whose values in the file `invalidValues` has passed over. An item leaves no place behind, so it is none. */
function passedOver({ evaluation, migrated }: Current): Path[] {
  return passedOverIn(evaluation).flatMap(({ cell, path }) =>
    cell.layer === migrated && typeof cell.key !== 'number' ? [path] : [],
  );
}

/** Gives the file a new value, in memory, and reads that back. */
export function* tryValue(to: Destination, request: Request): Task<Checked> {
  const { before, config, named, draft, part, appValue } = request;
  const { file } = to.file;
  const joined = rejoin(before.origin, before.shown, asMapping(config), to.file);
  // To set a joined list is to give the file's own items, so the other layers' need not be repeated.
  const [restored] = part ? [] : joined.restored;
  if (restored) throw misread(file, restored.path, restored.why);
  const hook = request.isHooked ? to.definition.options.beforeWrite : undefined;
  const hooked = hook
    ? asMapping(yield* applyHook(hook, clone(isContainer(config) ? joined.value : config)))
    : joined.value;
  if (typeof hooked !== 'object' || hooked === null || Array.isArray(hooked))
    throw refusal(file, [], `expected a mapping, found ${describeValue(hooked)}`);
  const { value: next, renewed } =
    request.mayBeStale && to.earlier.length > 0
      ? refresh(hooked, before.value, to.borrowed)
      : { value: hooked, renewed: [] };
  const asked = hooked === joined.value ? next : joined.value;
  const target = part?.targetFor(next) ?? { ...to.top(before), next, asked };
  const assigned = new PathSet(named);
  const isGiving = (path: Path): boolean =>
    assigned.covers(path) || draft?.isNew(getPath(config, path)) === true;
  const checked = yield* readBack(to, {
    changes(exceptions) {
      const changes = findChanges(to, target, exceptions, draft);
      confirmWhole(to, changes, isGiving);
      return changes;
    },
    named,
    blocks: request.blocks,
    intent: {
      before,
      asked,
      next,
      within: part?.path ?? [],
      exempt: [...renewed.map(({ path }) => path), ...(part?.exempt ?? [])],
      passedOver: passedOver(to.current).filter((path) => !assigned.touches(path)),
      appValue,
    },
  });
  const stale = renewed.map(
    ({ path, source }): KeyNote => ({
      path,
      why: `it has the value that ${source} gave at an earlier read, which is not written`,
    }),
  );
  return { ...checked, notes: [...stale, ...joined.reordered, ...checked.notes] };
}

/** All that there is to warn of in a write, before it is saved. */
export function* warningsOf(to: Destination, checked: Checked): Task<Issue[]> {
  const notes = [...checked.notes, ...(yield* warningsFor(to, checked))];
  return notes.map(({ path, why }) => checked.after.holderOf(path).issue('warning', path, why));
}

/** Saves a changed file. The old one is kept if it was behind, or loses values that the app has not seen; gives that backup. */
export function saveChecked(to: Destination, { patch, after }: Checked): string | undefined {
  const { definition, current } = to;
  const { stored, migrated } = current;
  const keepsOld = migrated !== stored || overwritesUnseen(to, patch.changes);
  return save(definition, stored, after, keepsOld ? versionOf(definition, stored) : undefined);
}

/** Writes the keys in which a config differs from what the file gives now. */
function* store(
  to: Destination,
  before: AppValue,
  config: unknown,
  draft?: WatchedDraft,
): Task<Checked> {
  const { definition, current } = to;
  const { stored, migrated, evaluation } = current;
  const faults = evaluation.issues.filter(({ severity }) => severity === 'error');
  if (faults.length > 0) throw new ValidationError(faults, { file: stored.file });
  confirmFinite(stored.file, config);
  const checked = yield* tryValue(to, {
    before,
    config,
    isHooked: true,
    mayBeStale: true,
    named: draft?.assigned ?? [],
    blocks: () => true,
    appValue: (each) => appValueOf(definition, each),
    ...(draft && { draft }),
  });
  const warnings = yield* warningsOf(to, checked);
  const isDue = migrated !== stored && definition.file.writeBack !== false;
  if (checked.patch.changed.length > 0 || !stored.stored || isDue) saveChecked(to, checked);
  for (const issue of warnings) definition.warn(issue);
  return checked;
}

/** Validates a value and writes what differs. It can repair an invalid file, and creates a missing one. */
export function write(definition: Definition, config: unknown, past?: PastReads): Task<void> {
  function* work(): Task<void> {
    const current = yield* currentOf(definition, openDocument(definition));
    const before = yield* appValueOf(definition, current.evaluation);
    yield* store(new Destination(definition, current, past?.borrowed), before, config);
    for (const issue of current.migrated.stepWarnings) definition.warn(issue);
  }
  // After another program's save the same value would undo that, so there is no second attempt.
  return transact(definition, work, true);
}

/** A draft is fresh, so a plain value that is assigned in it is meant, though a variable once had the same. */
function mayBeInDraft({ isSecret, asTyped, output }: Borrowed): boolean {
  return isSecret || (isDistinctive(output) && asTyped?.includes(output as string) === false);
}

/** Reads, changes and writes under one lock. Gives the new value. */
export function update(
  definition: Definition,
  change: (config: unknown) => unknown,
  past?: PastReads,
): Task<unknown> {
  return transact(definition, function* (): Task<unknown> {
    const current = yield* currentOf(definition, openMain(definition));
    confirmValid(definition, current.evaluation);
    const before = yield* appValueOf(definition, current.evaluation);
    // To assign the value that stands in for a bad one changes nothing in the draft, and is a repair.
    const draft = new WatchedDraft(before.instance ?? clone(before.shown), passedOver(current));
    const config = yield* applyHook(change, draft.value);
    const earlier = past?.borrowed.filter((each) => config !== draft.value || mayBeInDraft(each));
    const to = new Destination(definition, current, earlier);
    const checked = yield* store(to, before, config, draft);
    const evaluation = checked.patch.changed.length > 0 ? checked.evaluation : current.evaluation;
    report(definition, evaluation);
    past?.note(definition, evaluation.root);
    return checked.value?.instance ?? checked.value?.shown;
  });
}

/** Adds what a past read has borrowed to what is `known`. Any scope's file may be the one that is written next. */
export function rememberBorrowed(
  { definition, root, input }: PastRead,
  known: Map<string, Borrowed>,
): void {
  const layers = root.cells.map(({ layer }) => layer);
  const highest = layers.findLastIndex((layer) => layer instanceof Document && layer.isScopeFile);
  const borrower = { file: undefined, above: layers.slice(highest + 1) };
  for (const each of borrowedIn(Origin.of(root, definition, input), borrower))
    known.set(`${formatPath(each.path)}\0${each.id}`, each);
}
