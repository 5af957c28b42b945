import { getOwn, getPath, groupBy } from '../base/data.js';
import { equal } from '../base/equality.js';
import { ConfigError, ValidationError } from '../base/errors.js';
import { formatPath, type Path, pathTo, startsWith } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { NOT_TRUSTED } from '../layers/admission.js';
import type { Document } from '../layers/document.js';
import type { Finding } from '../layers/setting.js';
import { evaluate, evaluateLayers } from '../read/evaluate.js';
import type { Evaluation } from '../read/evaluation.js';
import { misread } from '../read/read-back.js';
import { issuesOf, isValid } from '../read/report.js';
import { type Surroundings, surroundingsOf } from '../read/surroundings.js';
import { advance } from '../read/upgrade/advance.js';
import { spoiledBy } from '../read/upgrade/step-faults.js';
import { hasSecrets } from '../schema/shape.js';
import { render } from '../store/render.js';
import { type AppValue, type Intent, listAround, passedOverIn, withLists } from './app-value.js';
import { patternOf, secretsIn, withoutMovedSecrets } from './borrowed.js';
import type { FileChange } from './changes.js';
import { compare } from './compare.js';
import type { Origin } from './origin.js';
import { type Patch, patchFile } from './patch.js';
import type { Destination, Exceptions, KeyNote } from './target.js';

/** How often the changes are found anew with more exceptions. Each round can reach one union deeper, or a whole list. */
const ROUNDS = 6;

/** A write, up to its list of changes. */
export interface WritePlan {
  changes(exceptions: Exceptions): FileChange[];
  /** The keys that the caller has named. */
  named: readonly Path[];
  /** Whether an error stops the write. It `isOld` if the file had it before. */
  blocks(finding: Finding, isOld: boolean, evaluation: Evaluation): boolean;
  /** Without one, the file only has to be valid. */
  intent?: Intent | undefined;
}

/** A changed file that reads back as it was asked for, and has yet to be saved. */
export interface Checked {
  patch: Patch;
  after: Document;
  evaluation: Evaluation;
  /** The evaluation with the file on top of all the layers. */
  unhidden: Evaluation;
  /** What the app will be given, if the plan has an intent. */
  value: AppValue | undefined;
  notes: KeyNote[];
  /** The unknown keys that were tried, and that the validator does not keep. */
  stripped: Path[];
}

/** Why a patch will not do, and the keys that might mend that by being written out. */
interface Failure {
  /** A task words the errors of a file that is not valid, since that takes time and may not be needed. */
  error: ConfigError | Task<ValidationError>;
  paths?: Path[];
}

/** The findings that a file did not have before. One in a list stays the same when its item gets another index, and an unread reference wherever it goes. */
export function newAmong(before: readonly Finding[], after: readonly Finding[]): Set<Finding> {
  const identify = ({ path, message, unknown, why }: Finding): string =>
    why === NOT_TRUSTED ? why : `${patternOf(path)}\0${unknown ? '' : (why ?? message)}`;
  const olds = groupBy(before, identify);
  const found = [...groupBy(after, identify)].flatMap(([name, alike]) => {
    const old = olds.get(name) ?? [];
    const stayed = new Set(old.map(({ path }) => formatPath(path)));
    const elsewhere = alike.filter(({ path }) => !stayed.has(formatPath(path)));
    return alike.length > old.length ? elsewhere : [];
  });
  return new Set(found);
}

/** The changed file as the next read finds it. With no version key, that runs every step again. */
function* reopen(definition: Definition, after: Document): Task<Document> {
  if (definition.versionKey !== undefined || definition.steps.length === 0) return after;
  const { edit } = yield* advance(definition, after.asStored());
  return after.with(edit);
}

function tryRender(definition: Definition, document: Document): Document | ConfigError {
  try {
    return render(definition, document).with(undefined, document.stepWarnings);
  } catch (error) {
    if (error instanceof ConfigError && error.code === 'EDIT') return error;
    throw error;
  }
}

/** A changed file among its surroundings, and what stands in the way of saving it. */
interface Reread extends Pick<Checked, 'evaluation' | 'unhidden'> {
  errors: Finding[];
  /** A key that is written, and that this file may not set. */
  barred: Finding | undefined;
}

/** The layers around a changed file, which may name other presets than before. */
function* surroundingsFor(to: Destination, document: Document): Task<Surroundings> {
  const { definition, current } = to;
  const { extendsKey } = definition.options;
  if (extendsKey === undefined || equal(to.dataAt([extendsKey]), getOwn(document.data, extendsKey)))
    return current.surroundings;
  return { ...current.surroundings, below: (yield* surroundingsOf(definition, document)).below };
}

function isBad({ severity, tolerated }: Finding): boolean {
  return severity === 'error' || tolerated === true;
}

/** Evaluates a changed file. New values are checked even where a higher layer hides them. */
function* reread(to: Destination, plan: WritePlan, patch: Patch, document: Document): Task<Reread> {
  const { definition, current } = to;
  const surroundings = yield* surroundingsFor(to, document);
  const { below, above } = surroundings;
  const evaluation = yield* evaluate(definition, document, surroundings);
  const unhidden =
    above.length > 0 && patch.changed.length > 0
      ? yield* evaluateLayers(definition, [...below, ...above, document])
      : evaluation;
  // To write what a pending step has made invalid would lose what the user typed, so that counts as new.
  const spoiled = new Set(spoiledBy(current.evaluation));
  const old = current.evaluation.findings.filter((each) => !spoiled.has(each));
  const fresh = newAmong(old, evaluation.findings);
  const [written, rejected] = [patch.changed, patch.findings.map(({ path }) => path)].map(
    (paths) => new PathSet(paths),
  ) as [PathSet, PathSet];
  // An index may have come to mean another item, so in a list only the count of faults tells a new one.
  const keys = new PathSet(
    patch.changes.flatMap(({ kind, was, path }) =>
      kind === 'write' && was && listAround(path) === path ? [path] : [],
    ),
  );
  for (const finding of evaluation.findings)
    if (isBad(finding) && keys.covers(finding.path)) fresh.add(finding);
  const hidden = [...newAmong(evaluation.findings, unhidden.findings)].filter(({ path }) =>
    written.covers(path),
  );
  for (const finding of hidden) fresh.add(finding);
  const errors = [...evaluation.findings, ...hidden].filter((finding) => {
    const isOld = !fresh.has(finding);
    // `invalidValues` lets a file keep a bad value, and not gain one.
    const isError = isOld ? finding.severity === 'error' : isBad(finding);
    return isError && !rejected.touches(finding.path) && plan.blocks(finding, isOld, evaluation);
  });
  const barred = evaluation.findings.find((finding) => {
    const { ignored, cell, path, why } = finding;
    if (!ignored || cell?.layer !== evaluation.main || !written.touches(path)) return false;
    return (
      fresh.has(finding) ||
      (why !== NOT_TRUSTED && patch.changed.some((each) => startsWith(each, path)))
    );
  });
  // A new value has no line yet.
  const placed = errors.map((each) =>
    written.covers(each.path) ? { ...each, cell: undefined } : each,
  );
  return { evaluation, unhidden, errors: [...patch.findings, ...placed], barred };
}

/** The error that reports some of an evaluation's findings. */
function report(
  to: Destination,
  { intent }: WritePlan,
  errors: Finding[],
  evaluation: Evaluation,
): ValidationError {
  const secrets = [
    ...(intent ? secretsIn(intent.before.origin, withLists(intent.before.value)) : []),
    ...to.earlier.flatMap(({ isSecret, forms }) => (isSecret ? forms : [])),
  ];
  const findings = withoutMovedSecrets(errors, secrets).map(
    (finding): Finding => ({ ...finding, severity: 'error', tolerated: false }),
  );
  // A change of branch can make a secret of the file look like any other value, so no line is shown.
  const framed = !hasSecrets(evaluation.root.declared);
  return new ValidationError(issuesOf({ ...evaluation, findings, issues: [] }, framed), {
    file: to.file.file,
  });
}

function* tryPatch(to: Destination, plan: WritePlan, patch: Patch): Task<Checked | Failure> {
  const { definition } = to;
  const { file } = to.file;
  const { intent } = plan;
  const [refusal] = patch.refusals;
  if (refusal) return { error: misread(file, refusal.path, refusal.why) };
  const after = patch.findings.length > 0 ? undefined : tryRender(definition, patch.document);
  const isRendered = after !== undefined && !(after instanceof ConfigError);
  const reopened = isRendered ? yield* reopen(definition, after) : patch.document;
  const { evaluation, unhidden, errors, barred } = yield* reread(to, plan, patch, reopened);
  if (barred) return { error: misread(file, barred.path, barred.why ?? barred.message) };
  function* reportErrors(): Task<ValidationError> {
    // The lines to point at are those of the file as it stays.
    const stays = isRendered ? yield* reread(to, plan, patch, patch.document) : undefined;
    return stays?.errors.length
      ? report(to, plan, stays.errors, stays.evaluation)
      : report(to, plan, errors, evaluation);
  }
  if (errors.length > 0)
    return {
      error: reportErrors(),
      paths: patch.findings.length > 0 ? [] : errors.map(({ path }) => path),
    };
  if (!isRendered) return { error: after as ConfigError };
  if (!intent)
    return { patch, after, evaluation, unhidden, value: undefined, notes: [], stripped: [] };
  const value = yield* intent.appValue(evaluation);
  const { misses, notes, unknown } = yield* compare(to, intent, value, function* () {
    const isComparable = unhidden !== evaluation && isValid(unhidden) === isValid(evaluation);
    return isComparable ? yield* intent.appValue(unhidden) : undefined;
  });
  const [miss] = misses;
  const stripped = definition.unknownKeys === 'keep' ? unknown : [];
  if (!miss) return { patch, after, evaluation, unhidden, value, notes, stripped };
  // What is wrong with a value that is still passed over says why a key in it has no effect.
  const faults = passedOverIn(evaluation).flatMap(({ path, finding }) =>
    startsWith(miss.path, path) ? { ...finding, cell: undefined } : [],
  );
  return {
    error:
      faults.length > 0 ? report(to, plan, faults, evaluation) : misread(file, miss.path, miss.why),
    paths: misses.map(({ path }) => path),
  };
}

/** The nearest union around a key. One that is read in the wrong branch blames the wrong keys. */
function unionAround(origin: Origin | undefined): Path[] {
  const union = origin?.parent?.way.findLast(({ setting }) => setting?.declared.kind === 'union');
  return union ? [pathTo(union)] : [];
}

/**
 * Finds the smallest change that reads back as it was asked for, or throws. It starts from the keys that differ.
 * Those can change what other keys come to, as a union's branch does, and then those are written too.
 */
export function* readBack(to: Destination, plan: WritePlan): Task<Checked> {
  const { intent } = plan;
  const [named, forced, omitted] = [new PathSet(plan.named), new PathSet(), new PathSet()];
  const exceptions = { named, forced, omitted };
  // What stands in for a value that was passed over must not take its place in the file.
  const passedOver = new PathSet(intent?.passedOver);
  let error: Failure['error'] | undefined;
  for (let round = 1; ; round++) {
    const patch = patchFile(to, plan.changes(exceptions), exceptions);
    const result = yield* tryPatch(to, plan, patch);
    if ('after' in result) {
      const stripped = result.stripped.filter((path) => !omitted.covers(path));
      if (stripped.length === 0) return result;
      for (const path of stripped) omitted.add(path);
      continue;
    }
    // What is wrong with a later round's keys says little about those that the app has changed.
    if (!error || (patch.refusals.length > 0 && error instanceof ConfigError)) error = result.error;
    // A single value that has been written would only be written again.
    const written = new PathSet(
      patch.changed.filter((path) => typeof (getPath(intent?.next, path) ?? {}) !== 'object'),
    );
    const isFree = (path: Path): boolean =>
      !forced.covers(path) && !written.covers(path) && !passedOver.touches(path);
    const paths = intent ? (result.paths ?? []) : [];
    const unions = paths.flatMap((path) => unionAround(intent?.before.origin.at(path)));
    const lists = paths.map(listAround);
    const more = [paths, unions, lists].find((some) => some.some(isFree))?.filter(isFree) ?? [];
    if (more.length === 0 || round >= ROUNDS)
      throw error instanceof ConfigError ? error : yield* error;
    for (const path of more) forced.add(path);
  }
}
