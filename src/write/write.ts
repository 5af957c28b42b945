import { clone, describeValue, isContainer } from '../base/data.js';
import { ValidationError } from '../base/errors.js';
import type { Path } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { type Current, currentOf } from '../read/current.js';
import { conclude } from '../read/evaluate.js';
import { applyHook } from '../read/hooks.js';
import { confirmFinite, refusal } from '../read/key-errors.js';
import { misread } from '../read/read-back.js';
import { confirmValid } from '../read/report.js';
import { save, transact } from '../store/commit.js';
import { openDocument, openMain } from '../store/open.js';
import { versionOf } from '../store/version.js';
import { asMapping, type View } from './comparison.js';
import { jobFor, viewOf } from './job.js';
import { isTelling, type Loan } from './loans.js';
import { refresh } from './outdated-loans.js';
import { rejoin } from './own-items.js';
import type { PastReads } from './past-reads.js';
import { patchFile } from './patcher.js';
import { type Proven, prove } from './prove.js';
import { topTarget } from './target.js';
import { TwinItems } from './twin-items.js';
import { watchKeys } from './watch-keys.js';

/** The paths of the file's bad values that `invalidValues` has passed over. */
function passedOver({ evaluation, migrated }: Current): Path[] {
  return evaluation.findings.flatMap(({ tolerated, cell, path }) =>
    tolerated && cell?.layer === migrated ? [path] : [],
  );
}

/** What the function of an `update` was seen to do: the keys that it has assigned, and its moves of equal items. */
interface Seen {
  pinned: readonly Path[];
  twins?: TwinItems;
}

/** Writes the keys in which `asked` differs from what the file gives now. `earlier` are loans that it may hold. */
function* store(
  definition: Definition,
  current: Current,
  before: View,
  given: unknown,
  earlier: readonly Loan[],
  { pinned, twins }: Seen = { pinned: [] },
): Task<Proven> {
  const { stored, migrated, evaluation } = current;
  const {
    file: { path: file },
    options,
  } = definition;
  const faults = evaluation.issues.filter(({ severity }) => severity === 'error');
  if (faults.length > 0) throw new ValidationError(faults, { file });
  confirmFinite(file, given);
  const {
    value: asked,
    reordered,
    restored,
  } = rejoin(before.origin, before.shown, asMapping(given), migrated);
  if (restored[0]) throw misread(file, restored[0].path, restored[0].why);
  const whole = isContainer(given) ? asked : given;
  const hooked = options.beforeWrite
    ? asMapping(yield* applyHook(options.beforeWrite, clone(whole)))
    : asked;
  if (typeof hooked !== 'object' || hooked === null || Array.isArray(hooked))
    throw refusal(file, [], `expected a mapping, found ${describeValue(hooked)}`);
  const job = { ...jobFor(definition, current, earlier), twins };
  const { value: next, places } =
    earlier.length > 0 ? refresh(hooked, before.value, job.loans()) : { value: hooked, places: [] };
  const target = { ...topTarget(before), next, asked: hooked === asked ? next : asked };
  const proven = yield* prove(definition, current, {
    patch: (insistence) => patchFile(job, target, insistence),
    pinned,
    blocks: () => true,
    view: (each) => viewOf(definition, each),
    intent: {
      before,
      asked: target.asked,
      next,
      earlier,
      within: [],
      exempt: places.map(({ path }) => path),
    },
  });
  const isBehind = migrated !== stored;
  // A list with one bad item is passed over whole, so the app has not seen the good ones that it replaces.
  const written = new PathSet(proven.patch.changed);
  const keepsOld =
    isBehind || passedOver(current).some((path) => written.covers(path.slice(0, -1)));
  if (
    proven.patch.changed.length > 0 ||
    !stored.stored ||
    (isBehind && options.writeBack !== false)
  )
    save(definition, stored, proven.after, keepsOld ? versionOf(definition, stored) : undefined);
  for (const { path, loan } of places) {
    const message = `it has the value that ${loan.lender} gave at an earlier read, which is not written`;
    definition.warn(stored.issue('warning', path, message));
  }
  for (const { path, why } of reordered) definition.warn(stored.issue('warning', path, why));
  for (const issue of proven.warnings) definition.warn(issue);
  return proven;
}

/** Validates a value and writes what differs. It can repair an invalid file, and creates a missing one. */
export function write(definition: Definition, config: unknown, past?: PastReads): Task<void> {
  // After another program's save the same value would undo that, so there is no second attempt.
  return transact(
    definition,
    function* (): Task<void> {
      const current = yield* currentOf(definition, openDocument(definition));
      const before = yield* viewOf(definition, current.evaluation);
      yield* store(definition, current, before, config, past?.loans ?? []);
      for (const issue of current.migrated.stepWarnings) definition.warn(issue);
    },
    true,
  );
}

/** A draft is fresh, so a plain value that is assigned in it is meant, though a variable once had the same. */
function mayBeInDraft({ isSecret, standIn, output }: Loan): boolean {
  return (
    isSecret ||
    (typeof output === 'string' && standIn?.includes(output) === false && isTelling(output))
  );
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
    const before = yield* viewOf(definition, current.evaluation);
    const draft = before.instance ?? clone(before.shown);
    const twins = new TwinItems(draft);
    // To assign the value that stands in for a bad one changes nothing in the draft, and is a repair.
    const assigned = watchKeys(draft, passedOver(current));
    const asked = yield* applyHook(change, draft);
    const earlier = (past?.loans ?? []).filter((loan) => asked !== draft || mayBeInDraft(loan));
    const { evaluation, view, patch } = yield* store(definition, current, before, asked, earlier, {
      pinned: assigned(),
      twins,
    });
    // `afterRead` has run already, for the comparison.
    const options: Definition['options'] = { ...definition.options, afterRead: () => {} };
    yield* conclude(
      { ...definition, options },
      patch.changed.length > 0 ? evaluation : current.evaluation,
    );
    return view.instance ?? view.shown;
  });
}
