import { getPath } from '../base/data.js';
import { ConfigError, type Issue, type ValidationError } from '../base/errors.js';
import { type Path, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import type { Current } from '../read/current.js';
import type { Evaluation } from '../read/evaluate.js';
import { misread, reevaluate } from '../read/read-back.js';
import { isValid } from '../read/report.js';
import { advance } from '../read/upgrade/advance.js';
import { render } from '../store/commit.js';
import { Blockers, type Blocks } from './blockers.js';
import type { View } from './comparison.js';
import type { Origin } from './origin.js';
import type { Patch } from './patcher.js';
import type { Insistence } from './target.js';
import { type Intent, judge } from './verdict.js';

/** How often a patch is made anew with more keys written out. Each round can reach one union deeper. */
const ROUNDS = 6;

/** A change to make to the current file. */
export interface Request {
  patch(insistence: Insistence): Patch;
  /** The keys that the caller has named. */
  pinned: readonly Path[];
  blocks: Blocks;
  view(evaluation: Evaluation): Task<View>;
  /** Without one, the file only has to be valid. */
  intent?: Intent | undefined;
}

/** A change that reads back as it was asked for, and has yet to be saved. */
export interface Proven {
  patch: Patch;
  after: Document;
  evaluation: Evaluation;
  view: View;
  warnings: Issue[];
}

/** Why a patch will not do, and the keys that might mend that by being written out. */
interface Failure {
  /** A task words the errors of a file that is not valid, since that takes time and may not be needed. */
  error: ConfigError | Task<ValidationError>;
  paths?: Path[];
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

function* tryPatch(
  definition: Definition,
  current: Current,
  request: Request,
  patch: Patch,
): Task<Proven | Failure> {
  const {
    file: { path: file },
  } = definition;
  const { surroundings } = current;
  const [refusal] = patch.refusals;
  if (refusal) return { error: misread(file, refusal.path, refusal.why) };
  const blockers = new Blockers(file, current.evaluation, request.blocks);
  const after = patch.findings.length > 0 ? undefined : tryRender(definition, patch.document);
  const isRendered = after !== undefined && !(after instanceof ConfigError);
  const { evaluation, unhidden } = yield* reevaluate(
    definition,
    isRendered ? yield* reopen(definition, after) : patch.document,
    surroundings,
    patch.changed,
  );
  const barred = blockers.barredIn(patch, evaluation);
  if (barred) return { error: barred };
  const errors = blockers.errorsIn(patch, evaluation);
  function* report(): Task<ValidationError> {
    // The lines to point at are those of the file as it stays.
    const stays = isRendered
      ? (yield* reevaluate(definition, patch.document, surroundings, patch.changed)).evaluation
      : evaluation;
    const located = blockers.errorsIn(patch, stays);
    return located.length > 0
      ? blockers.report(located, stays, request.intent)
      : blockers.report(errors, evaluation, request.intent);
  }
  if (errors.length > 0)
    return {
      error: report(),
      paths: patch.findings.length > 0 ? [] : errors.map(({ path }) => path),
    };
  if (!isRendered) return { error: after as ConfigError };
  const view = yield* request.view(evaluation);
  function* viewOnTop(): Task<View | undefined> {
    return unhidden && isValid(unhidden) === isValid(evaluation)
      ? yield* request.view(unhidden)
      : undefined;
  }
  const { misses, notes } = request.intent
    ? yield* judge(definition, request.intent, view, surroundings.above, viewOnTop)
    : { misses: [], notes: [] };
  if (misses[0])
    return {
      error: misread(file, misses[0].path, misses[0].why),
      paths: misses.map(({ path }) => path),
    };
  return {
    patch,
    after,
    evaluation,
    view,
    warnings: notes.map(({ path, why }) => after.issue('warning', path, why)),
  };
}

/** The nearest union around a key. One that is read in the wrong branch blames the wrong keys. */
function unionAround(origin: Origin | undefined): Path[] {
  const around = origin?.parent;
  if (!around) return [];
  return around.setting?.declared.kind === 'union' ? [pathTo(around)] : unionAround(around);
}

/**
 * Finds the smallest change that reads back as it was asked for, or throws. It starts from the keys that differ.
 * Those can change what other keys come to, as a union's branch does, and then those are written too.
 */
export function* prove(definition: Definition, current: Current, request: Request): Task<Proven> {
  const [pinned, forced] = [new PathSet(request.pinned), new PathSet()];
  let error: Failure['error'] | undefined;
  for (let round = 1; ; round++) {
    const patch = request.patch({ pinned, forced });
    const result = yield* tryPatch(definition, current, request, patch);
    if ('after' in result) return result;
    // What is wrong with a later round's keys says little about those that the app has changed.
    error ??= result.error;
    if (patch.refusals.length > 0 && error instanceof ConfigError) error = result.error;
    const { intent } = request;
    // A single value that has been written would only be written again.
    const written = new PathSet(
      patch.changed.filter((path) => typeof (getPath(intent?.next, path) ?? {}) !== 'object'),
    );
    const isFree = (path: Path): boolean => !forced.covers(path) && !written.covers(path);
    const paths = intent ? (result.paths ?? []) : [];
    const more = paths.some(isFree)
      ? paths.filter(isFree)
      : paths.flatMap((path) => unionAround(intent?.before.origin.at(path))).filter(isFree);
    if (more.length === 0 || round === ROUNDS)
      throw error instanceof ConfigError ? error : yield* error;
    for (const path of more) forced.add(path);
  }
}
