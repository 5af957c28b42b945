import { clone, getPath, isContainer, withPath } from '../base/data.js';
import { equal } from '../base/equality.js';
import { type Path, pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { salvage } from '../layers/salvage.js';
import { inputFromText } from '../layers/sources/from-text.js';
import type { Current } from '../read/current.js';
import type { Evaluation } from '../read/evaluate.js';
import { applyHook } from '../read/hooks.js';
import { refusal } from '../read/key-errors.js';
import { isValid } from '../read/report.js';
import { accepts } from '../schema/accepts.js';
import { describeShape } from '../schema/describe.js';
import { tryEncode } from '../schema/encode.js';
import { hasSecrets, type Shape, someShape } from '../schema/shape.js';
import { type View, withLists } from './comparison.js';
import { jobFor, viewOf } from './job.js';
import { findTarget, type Given, type KeyTarget } from './key-target.js';
import { isForeign, type Loan } from './loans.js';
import { Origin } from './origin.js';
import { refresh } from './outdated-loans.js';
import { rejoin } from './own-items.js';
import { type Job, patchFile } from './patcher.js';
import type { Request } from './prove.js';
import { type Target, Typed } from './target.js';

/** The change that sets one key. */
export interface KeyRequest extends Omit<Request, 'blocks'> {
  /** The key's path in the schema's own spelling. */
  pinned: [Path];
  /** The config has hooks, and cannot be given to them, since it is not valid. */
  skipsHooks: boolean;
}

function inputOf(
  definition: Definition,
  current: Current,
  { key }: KeyTarget,
  text: string,
  literal: boolean,
): unknown {
  const { shape, root, filePath, path } = key;
  if (literal || shape.field?.kind === 'path') return text;
  const input = inputFromText(
    shape,
    text,
    { ...definition, root },
    getPath(current.migrated.data, filePath),
  );
  // The text may hold a secret, so it must not get as far as a message that quotes it.
  const isMeantAsJson = /^\s*[[{]/.test(text) || hasSecrets(shape);
  if (
    typeof input === 'string' &&
    isMeantAsJson &&
    /object|record|list/.test(shape.kind) &&
    shape.tryParse(input)?.success !== true
  )
    throw refusal(
      definition.file.path,
      path,
      `expected ${describeShape(shape)} in JSON, and the text is none`,
    );
  return input;
}

/** Whether what the file has for a key is also its value in memory, so that typed text can be held to that. */
function isAsTyped({ key, around }: KeyTarget, input: unknown): boolean {
  const converts = ({ conversion, opaque }: Shape): boolean => conversion !== undefined || opaque;
  return (
    !isContainer(input) &&
    accepts(key.shape, input) &&
    !around.some(converts) &&
    !someShape(key.shape, converts)
  );
}

/** A view of one value alone, as its own schema gives it. It needs nothing else to be valid. */
function viewAt(definition: Definition, { root }: Evaluation, path: Path): View {
  const origin = Origin.of(root, definition);
  let nearest = origin.at(path);
  while (!nearest.setting && nearest.parent) nearest = nearest.parent;
  const value = withPath(undefined, pathTo(nearest), salvage(nearest.setting ?? root));
  return { origin, value, shown: value };
}

/** A task that has its result already. */
function* done<T>(value: T): Task<T> {
  yield* [];
  return value;
}

/** The patch that gives a key some data or a value. */
function patchFor(
  job: Job,
  before: View,
  { key, holder }: KeyTarget,
  written: unknown,
): Request['patch'] {
  const old = getPath(before.value, holder.path);
  const next = withPath(old, key.path.slice(holder.path.length), written);
  const origin = before.origin.at(holder.path);
  const target: Target = {
    ...holder,
    origin,
    old,
    shown: old,
    next,
    asked: next,
    encoded: false,
    isNested: false,
  };
  return (insistence) => patchFile(job, target, insistence);
}

/** Writes data in the file's own form. What that comes to is the schema's affair, but the keys beside it must stay. */
function dataRequest(
  definition: Definition,
  current: Current,
  found: KeyTarget,
  input: unknown,
): KeyRequest {
  const { key, holder } = found;
  const before = viewAt(definition, current.evaluation, holder.path);
  const intent = {
    before,
    asked: before.value,
    next: before.value,
    within: holder.path,
    exempt: [key.path],
  };
  return {
    patch: patchFor(jobFor(definition, current, []), before, found, new Typed(input)),
    pinned: [key.path],
    view: (evaluation) => done(viewAt(definition, evaluation, holder.path)),
    intent: holder === key ? undefined : intent,
    skipsHooks: false,
  };
}

/** Writes a value as the app has it, through the hooks if the config is valid. It has no `earlier` loans if it was typed. */
function* valueRequest(
  definition: Definition,
  current: Current,
  found: KeyTarget,
  value: unknown,
  earlier?: readonly Loan[],
): Task<KeyRequest> {
  const { afterRead, beforeWrite } = definition.options;
  const { key, holder } = found;
  const isWhole = isValid(current.evaluation);
  function* view(evaluation: Evaluation): Task<View> {
    return isWhole && isValid(evaluation)
      ? yield* viewOf(definition, evaluation)
      : viewAt(definition, evaluation, holder.path);
  }
  const before = yield* view(current.evaluation);
  const job = jobFor(definition, current, earlier ?? []);
  // To set a joined list is to give the file's own items, so the other layers' need not be repeated.
  const { value: wanted } = rejoin(
    before.origin,
    before.shown,
    withPath(before.shown, key.path, value),
    current.migrated,
  );
  const hooked = isWhole && beforeWrite ? yield* applyHook(beforeWrite, clone(wanted)) : wanted;
  const isSingle = !isContainer(withLists(value));
  const { value: next, places } =
    earlier?.length && !isSingle
      ? refresh(hooked, before.value, job.loans())
      : { value: hooked, places: [] };
  const own = getPath(next, key.path);
  // What is typed is meant, and so is the single value that a variable gives the key now.
  const isMeant =
    !earlier ||
    (isSingle &&
      holder === key &&
      equal(own, getPath(before.value, key.path)) &&
      isForeign(before.origin.at(key.path), job.borrower));
  const input = isMeant ? tryEncode(key.shape, own) : undefined;
  const exempt = places.map(({ path }) => path);
  return {
    patch: patchFor(job, before, found, input === undefined ? own : new Typed(input)),
    pinned: [key.path],
    view,
    intent: {
      before,
      asked: hooked === wanted ? next : wanted,
      next,
      within: holder.path,
      exempt,
      earlier,
    },
    skipsHooks: !isWhole && (afterRead ?? beforeWrite) !== undefined,
  };
}

/** Works out what to write for one key, and what must then be read. */
export function* requestFor(
  definition: Definition,
  current: Current,
  typed: Path,
  given: Given,
): Task<KeyRequest> {
  const found = findTarget(definition, current, typed, given);
  if ('value' in given)
    return yield* valueRequest(definition, current, found, given.value, given.earlier);
  const input =
    'input' in given ? given.input : inputOf(definition, current, found, given.text, given.literal);
  return definition.options.schema && isAsTyped(found, input)
    ? yield* valueRequest(definition, current, found, input)
    : dataRequest(definition, current, found, input);
}
