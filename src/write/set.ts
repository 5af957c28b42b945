// `set` and `unset`: a write of one key, which other keys' faults do not stop.

import { getPath } from '../base/data.js';
import { equal } from '../base/equality.js';
import { type Issue, VersionError } from '../base/errors.js';
import { type KeyPath, type Path, parsePath, startsWith } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Rewrite } from '../definition/options.js';
import { editOf, freshNode } from '../edit/edit-node.js';
import { TreeEditor } from '../edit/tree-editor.js';
import type { Document } from '../layers/document.js';
import { isBareValue } from '../layers/sources/env.js';
import { isReference } from '../layers/sources/references.js';
import { currentOf } from '../read/current.js';
import { evaluate } from '../read/evaluate.js';
import { confirmFinite, refusal, unknownKey } from '../read/key-errors.js';
import { followOldKey } from '../read/old-names/old-keys.js';
import { misread } from '../read/read-back.js';
import { issuesOf, isValid } from '../read/report.js';
import { withoutUnsetKeys } from '../read/unset-keys.js';
import { hasSecrets } from '../schema/shape.js';
import { type Outcome, save, transact } from '../store/commit.js';
import { openDocument, openMain } from '../store/open.js';
import { render } from '../store/render.js';
import { versionKeyIn, versionOf } from '../store/version.js';
import { passedOverIn } from './app-value.js';
import type { Borrowed } from './borrowed.js';
import { hiddenBy } from './compare.js';
import { blockersOf, isComplete, type NewValue, requestFor } from './key-request.js';
import { nameKey, ownOrigin, pathsInFile, targetsFor } from './named-key.js';
import { layerName, Origin } from './origin.js';
import type { PastReads } from './past-reads.js';
import { type Checked, readBack } from './read-back.js';
import { Destination } from './target.js';
import { saveChecked, tryValue, warningsOf } from './write.js';

/** What setting or removing a key did, or would do. */
export interface KeyResult extends Rewrite {
  warnings: Issue[];
  /** The key that was to be removed is not in the file. */
  wasAbsent?: boolean;
}

/** With `dryRun`, nothing is locked or written. */
export interface KeyOptions {
  dryRun?: boolean | undefined;
}

/** The options of `set`. */
export interface SetOptions {
  /** Takes the value as a person would type it in the file, such as `${TOKEN}` or `90s`. */
  raw?: boolean | undefined;
}

/** A change to one key that has yet to be saved. There is nothing `checked` if the file has no such key. */
interface UnsavedKey {
  checked?: Checked;
  warnings: Issue[];
}

/** All that there is to say of a change to one key: that it is hidden, and what is still wrong with the file. */
function* toKeyChange(to: Destination, path: Path, checked: Checked): Task<UnsavedKey> {
  const { evaluation, after } = checked;
  const around = passedOverIn(evaluation).filter((each) => startsWith(path, each.path));
  const findings = withoutUnsetKeys(to.definition, evaluation).findings.filter(
    (each) =>
      each.severity === 'error' ||
      startsWith(each.path, path) ||
      around.some(({ finding }) => finding === each),
  );
  const framed = !hasSecrets(evaluation.root.declared);
  const left = issuesOf({ ...evaluation, findings, issues: [] }, framed).map(
    (issue): Issue => ({ ...issue, severity: 'warning' }),
  );
  const { top, setting } = Origin.of(evaluation.root, to.definition).at(path);
  const isHidden = top && to.above.includes(top.layer) && setting?.shape.kind !== 'object';
  const hidden =
    isHidden && checked.notes.length === 0
      ? [after.issue('warning', path, hiddenBy(top.layer))]
      : [];
  const told = yield* warningsOf(to, checked);
  return { checked, warnings: [...to.file.stepWarnings, ...told, ...hidden, ...left] };
}

/** The key that an old name stands for, if `typed` is one, with the value that the steps make of the given one. */
function* renamed(
  to: Destination,
  own: Origin,
  typed: Path,
  given?: NewValue,
): ReturnType<typeof followOldKey> {
  const { definition, file } = to;
  if (definition.steps.length === 0) return undefined;
  const { shape } = nameKey(own, typed);
  const isText = given?.form === 'text';
  // A single value for a section is meant for the key that it had before it became one.
  const isSingle =
    given && (isText ? isBareValue(String(given.value)) : typeof given.value !== 'object');
  const refers = given?.raw && isReference(given.value, definition, file);
  if (shape && !(isSingle && !refers && shape.kind === 'object')) return undefined;
  const old = yield* followOldKey(
    definition,
    typed,
    given && !refers ? { value: given.value, isText } : undefined,
  );
  // No step can convert what a reference will stand for.
  if (old && refers) throw refusal(file.file, typed, `${old.warning.message}. Set that key`);
  return old;
}

function* setIn(to: Destination, own: Origin, typed: Path, given: NewValue): Task<UnsavedKey> {
  const { definition, current } = to;
  const targets = targetsFor(to, own, typed, given.value, given.form === 'app');
  const { path } = targets.key;
  const { skipsHooks, ...request } = yield* requestFor(to, targets, given);
  const checked = yield* tryValue(to, request);
  if (skipsHooks && isComplete(checked.evaluation, path)) {
    // The key was all that was wrong, so now the hooks can have their say.
    const migrated = checked.patch.document;
    const evaluation = yield* evaluate(definition, migrated, current.surroundings);
    const again = new Destination(definition, { ...current, migrated, evaluation }, to.earlier);
    return yield* setIn(again, yield* ownOrigin(again), typed, given);
  }
  const named = nameKey(own, typed, given.form === 'app');
  // An unknown key has been tried, in case the validator keeps it.
  const isStripped =
    !named.shape &&
    targets.holder === targets.key &&
    isValid(checked.unhidden) &&
    getPath(checked.unhidden.value, path) === undefined;
  if (isStripped) throw unknownKey(to.file.file, named);
  const change = yield* toKeyChange(to, path, checked);
  const why = 'other keys are not valid, so it is written without the hooks';
  if (skipsHooks) change.warnings.push(checked.after.issue('warning', path, why));
  return change;
}

function* removeFrom(to: Destination, own: Origin, typed: Path): Task<UnsavedKey> {
  const { definition, current, file } = to;
  const named = nameKey(own, typed);
  const { path } = named;
  const filePaths = pathsInFile(to, named);
  if (filePaths.length === 0) {
    if (!named.shape && definition.unknownKeys !== 'keep') throw unknownKey(file.file, named);
    const layer = Origin.of(current.evaluation.root, definition).at(path).top?.layer;
    if (!layer || layer.source === 'default') return { warnings: [] };
    const setter = layer === file ? 'a reference or a tag around it' : layerName(layer);
    return {
      warnings: [file.issue('warning', path, `it is not in the file, and ${setter} still sets it`)],
    };
  }
  const checked = yield* readBack(to, {
    changes: () => [{ kind: 'remove', path, filePaths }],
    named: [],
    blocks: blockersOf(definition, path),
  });
  // The next item takes the index of one that is removed.
  const isItem = filePaths.some((each) => Array.isArray(to.dataAt(each.slice(0, -1))));
  const { root, main } = checked.evaluation;
  if (!isItem && Origin.of(root, definition).at(path).top?.layer === main)
    throw misread(file.file, path, 'a step or a tag would set it again at the next read');
  return yield* toKeyChange(to, path, checked);
}

/** Sets a key, or removes it if nothing is `given`. An old name leads to the new key, with a warning. */
function* changeIn(to: Destination, typed: Path, given?: NewValue): Task<UnsavedKey> {
  const own = yield* ownOrigin(to);
  const isThere = !given && pathsInFile(to, nameKey(own, typed)).length > 0;
  const old = isThere ? undefined : yield* renamed(to, own, typed, given);
  const path = old?.path ?? typed;
  const isConverted = old && given && !equal(old.value, given.value);
  const change = yield* given
    ? setIn(to, own, path, isConverted ? { ...given, value: old.value, form: 'data' } : given)
    : removeFrom(to, own, path);
  const warnings = [...(old ? [old.warning] : []), ...shiftedIndex(to, path), ...change.warnings];
  return { ...change, warnings };
}

/** The warning that an index counts an item which the app is not given, as the paths of issues do. */
function shiftedIndex({ current, file }: Destination, path: Path): Issue[] {
  const isShifted = passedOverIn(current.evaluation).some(({ path: item }) => {
    const [index, own] = [item.at(-1), path[item.length - 1]];
    return typeof index === 'number' && startsWith(path, item.slice(0, -1)) && index < Number(own);
  });
  const why = 'its index counts the items that are ignored too, as the file has them';
  return isShifted ? [file.issue('warning', path, why)] : [];
}

/**
 * The file with its version set, or removed for `undefined`, if `path` is the version key.
 * Only a malformed version can be changed, since a wrong one would skip or repeat a migration.
 */
function withVersion(
  definition: Definition,
  stored: Document,
  path: Path,
  given: unknown,
): Document | undefined {
  const { latest, versionKey } = definition;
  if (latest === 0 || versionKey === undefined || !equal(path, [versionKey])) return undefined;
  try {
    versionOf(definition, stored);
    throw refusal(stored.file, path, 'only a migration changes the version. Use migrate --to');
  } catch (error) {
    if (!(error instanceof VersionError && error.code === 'VERSION_INVALID')) throw error;
  }
  const why = `expected a whole number from 0 to ${latest}, which counts the migrations that the file has had`;
  if (given !== undefined && !(/^\d+$/.test(String(given)) && Number(given) <= latest))
    throw refusal(stored.file, path, why);
  const edit = editOf(stored);
  const key = versionKeyIn(definition, stored.data) ?? versionKey;
  const editor = new TreeEditor(edit.root).set([key], (old) =>
    given === undefined
      ? undefined
      : { ...freshNode(key, Number(given)), slot: old?.slot, from: old?.from },
  );
  return stored.with({ ...edit, root: editor.finish() });
}

/** Opens the file, changes one key, and saves that. */
function changeKey(
  definition: Definition,
  path: Path,
  given: NewValue | undefined,
  { dryRun, earlier }: KeyOptions & { earlier?: readonly Borrowed[] },
): Task<Outcome<KeyResult>> {
  function* work(): Task<Outcome<KeyResult>> {
    const stored = given ? openDocument(definition) : openMain(definition);
    const outcome = (
      before: Document,
      after: Document,
      told: Omit<KeyResult, 'before' | 'after'>,
    ): Outcome<KeyResult> => ({
      result: { ...told, before: stored.text, after: after.text },
      before,
      after,
    });
    const repaired = withVersion(definition, stored, path, given?.value);
    if (repaired) {
      const after = render(definition, repaired);
      if (!dryRun) save(definition, stored, after);
      return outcome(repaired, after, { warnings: [], backup: undefined });
    }
    const to = new Destination(definition, yield* currentOf(definition, stored), earlier);
    const { checked, warnings } = yield* changeIn(to, path, given);
    if (!checked) return outcome(stored, stored, { warnings, backup: undefined, wasAbsent: true });
    const backup = dryRun ? undefined : saveChecked(to, checked);
    return outcome(checked.patch.document, checked.after, { warnings, backup });
  }
  return dryRun ? work() : transact(definition, work);
}

/** Sets one key from text, which is read by the schema unless it is to stay `literal`. */
export function setFromText(
  definition: Definition,
  path: Path,
  text: string,
  { dryRun, literal, raw }: KeyOptions & SetOptions & { literal?: boolean | undefined } = {},
): Task<Outcome<KeyResult>> {
  return changeKey(
    definition,
    path,
    { value: text, form: literal ? 'literal' : 'text', raw },
    { dryRun },
  );
}

/** Removes one key from the file. */
export function removeKey(
  definition: Definition,
  path: Path,
  options: KeyOptions = {},
): Task<Outcome<KeyResult>> {
  return changeKey(definition, path, undefined, options);
}

/** Sets one key to a value as the app has it in memory, and tells the warnings. `undefined` removes the key. */
export function* set(
  definition: Definition,
  key: KeyPath,
  value: unknown,
  past: PastReads,
  options?: SetOptions,
): Task<void> {
  const path = parsePath(key);
  confirmFinite(definition.file.path, value, [...path]);
  const raw = options?.raw === true;
  const form = !raw ? 'app' : typeof value === 'string' ? 'text' : 'data';
  const given = value === undefined ? undefined : ({ value, form, raw } as const);
  const { result } = yield* changeKey(definition, path, given, { earlier: past.borrowed });
  for (const issue of result.warnings) definition.warn(issue);
}
