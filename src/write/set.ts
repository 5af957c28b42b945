// `set` and `unset`: a write of one key, which other keys' faults do not stop.

import { clone, getPath, isContainer, withPath } from '../base/data.js';
import { equal } from '../base/equality.js';
import { type Issue, VersionError } from '../base/errors.js';
import { type KeyPath, type Path, parsePath, pathTo, startsWith } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Rewrite } from '../definition/options.js';
import { freshNode } from '../edit/edit-node.js';
import { TreeEditor } from '../edit/tree-editor.js';
import { type Document, editOf } from '../layers/document.js';
import { type Finding, salvage, settingNear } from '../layers/setting.js';
import { isBareValue } from '../layers/sources/env.js';
import { inputFromText } from '../layers/sources/from-text.js';
import { isReference } from '../layers/sources/references.js';
import { currentOf } from '../read/current.js';
import { evaluate, evaluateLayers } from '../read/evaluate.js';
import type { Evaluation } from '../read/evaluation.js';
import { unsetKeys, withoutUnsetKeys } from '../read/generate.js';
import { confirmFinite, refusal, unknownKey } from '../read/key-errors.js';
import { followOldKey } from '../read/old-names/old-keys.js';
import { misread } from '../read/read-back.js';
import { issuesOf, isValid } from '../read/report.js';
import { accepts } from '../schema/accepts.js';
import { describeShape } from '../schema/describe.js';
import { tryEncode } from '../schema/encode.js';
import { hasSecrets, type Shape, someShape } from '../schema/shape.js';
import { type Outcome, save, transact } from '../store/commit.js';
import { openDocument, openMain } from '../store/open.js';
import { render } from '../store/render.js';
import { versionKeyIn, versionOf } from '../store/version.js';
import { type AppValue, appValueOf, asMapping, withLists } from './app-value.js';
import { type Borrowed, isForeign } from './borrowed.js';
import { hiddenBy } from './compare.js';
import { type KeyTargets, nameKey, ownOrigin, pathsInFile, targetsFor } from './named-key.js';
import { listAround } from './normalised.js';
import { nameOf, Origin } from './origin.js';
import type { PastReads } from './past-reads.js';
import { type Checked, type Plan, readBack } from './read-back.js';
import { Destination, type Target, Typed } from './target.js';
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

/** What a key is set to. */
interface NewValue extends SetOptions {
  value: unknown;
  /** As the app has it, as the schema gives it, as data for the file, or as typed text that the schema reads or that stays text. */
  form: 'app' | 'output' | 'data' | 'text' | 'literal';
}

/** A change to one key that has yet to be saved. There is nothing `checked` if the file has no such key. */
interface KeyChange {
  checked?: Checked;
  warnings: Issue[];
}

/** Only errors that a change brings stop it, and a new file cannot have all its required keys at once. */
function blockersOf(definition: Definition, path: Path, given?: NewValue): Plan['blocks'] {
  return (finding, isOld, evaluation) => {
    const { root } = evaluation;
    // The variable may be set only where the app runs.
    if (given?.raw && finding.unsetVariable) return false;
    if (given && startsWith(finding.path, path)) return true;
    if (isOld) return false;
    if (unsetKeys(definition, evaluation).some((key) => equal(key.path, finding.path)))
      return false;
    const isMissing =
      !finding.tolerated && Origin.of(root, definition).at(finding.path).input === undefined;
    return (
      startsWith(path, finding.path) ||
      startsWith(finding.path, path) ||
      !isMissing ||
      finding.custom === true
    );
  };
}

/** All that there is to say of a change to one key: that it is hidden, and what is still wrong with the file. */
function* toKeyChange(to: Destination, path: Path, checked: Checked): Task<KeyChange> {
  const { evaluation, after } = checked;
  const findings = withoutUnsetKeys(to.definition, evaluation).findings.filter(
    (each) =>
      each.severity === 'error' ||
      startsWith(each.path, path) ||
      (each.tolerated && isAround(each, path)),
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

/** Whether the value that a finding has had passed over is, or holds, the key at a path. */
function isAround({ passedOver, path: faulty }: Finding, path: Path): boolean {
  return !!passedOver && startsWith(path, faulty.slice(0, pathTo(passedOver).length));
}

/** Whether `invalidValues` has passed over a section or an item at or near a key, so that the settings do not show the file there. */
function isObscured({ findings }: Evaluation, path: Path): boolean {
  const passed = findings.flatMap(({ tolerated, passedOver: cell, path: faulty }) =>
    tolerated &&
    cell &&
    (isContainer(cell.value) || typeof cell.key === 'number' || pathTo(cell).length !== path.length)
      ? [faulty.slice(0, pathTo(cell).length)]
      : [],
  );
  return new PathSet(passed).touches(listAround(path));
}

/** A config in which one value is as its own schema gives it. That needs nothing else to be valid, and no hook. */
function* partialValueOf(
  definition: Definition,
  evaluation: Evaluation,
  path: Path,
): Task<AppValue> {
  const { layers, main } = evaluation;
  const { root } = isObscured(evaluation, path)
    ? yield* evaluateLayers(definition, layers, main, { asTyped: true })
    : evaluation;
  const near = settingNear(root, path);
  const value = asMapping(withPath(salvage(root), pathTo(near), salvage(near)));
  return { origin: Origin.of(root, definition), value, shown: value };
}

/** Typed text as data for the file. */
function dataOf(
  to: Destination,
  { shape, root, filePath, path }: Target,
  given: NewValue,
): unknown {
  const { definition, file } = to;
  if (given.form === 'data') return given.value;
  const text = String(given.value);
  if (given.form === 'literal') return text;
  if (given.raw && /^!\S/.test(text) && file.format.name === 'yaml')
    throw refusal(
      file.file,
      path,
      'a tag cannot be set. Type it in the file, or leave out raw if it is text',
    );
  const isJson = /^\s*[[{]/.test(text);
  const isReferring = given.raw && isReference(text, definition, file);
  if (shape.field?.kind === 'path' || (isReferring && !/^\s*(?:\[|\{\s*")/.test(text))) return text;
  const input = inputFromText(shape, text, { ...definition, root }, to.dataAt(filePath));
  // The text may hold a secret, so it must not get as far as a message that quotes it.
  if (
    typeof input === 'string' &&
    (isJson || hasSecrets(shape)) &&
    /object|record|list/.test(shape.kind) &&
    shape.tryParse(input)?.success !== true
  )
    throw refusal(
      file.file,
      path,
      `expected ${describeShape(shape)} in JSON, and the text is none`,
    );
  return input;
}

/** Whether what the file has for a key is also its value in memory, so that it can be held to that. */
function isAsTyped({ key, around }: KeyTargets, data: unknown): boolean {
  const converts = ({ conversion, opaque }: Shape): boolean => conversion !== undefined || opaque;
  return (
    !isContainer(data) &&
    accepts(key.shape, data) &&
    !around.some(converts) &&
    !someShape(key.shape, converts)
  );
}

/** Asks for the config as it is but for one key, and has only that key written. */
function* tryKey(
  to: Destination,
  targets: KeyTargets,
  given: NewValue,
): Task<Checked & { skipsHooks: boolean }> {
  const { definition, current } = to;
  const { key, holder } = targets;
  const isTyped = given.form !== 'app' && given.form !== 'output';
  const value = isTyped ? dataOf(to, key, given) : given.value;
  // What data in the file's own form comes to is the schema's affair, but the keys beside it must stay.
  const isData = isTyped && (given.raw || !definition.options.schema || !isAsTyped(targets, value));
  const wantsHooks = !isData && given.form !== 'output';
  const isHooked = wantsHooks && isWholly(current.evaluation, key.path);
  const appValue = (evaluation: Evaluation): Task<AppValue> =>
    isHooked && isWholly(evaluation, key.path)
      ? appValueOf(definition, evaluation)
      : partialValueOf(definition, evaluation, holder.path);
  const before = yield* appValue(current.evaluation);
  const isSingle = !isContainer(withLists(value));

  function written(next: unknown): unknown {
    if (isData) return new Typed(clone(value), given.raw);
    const own = getPath(withLists(next), key.path);
    // What is typed is meant, and so is the single value that a variable gives the key now.
    const isMeant =
      given.form !== 'app' ||
      (isSingle &&
        holder === key &&
        equal(own, getPath(before.value, key.path)) &&
        isForeign(before.origin.at(key.path), to));
    const input = isMeant && isSingle ? tryEncode(key.shape, own) : undefined;
    return input === undefined ? (getPath(next, key.path) ?? own) : new Typed(input);
  }
  function targetFor(config: unknown): Target {
    const old = getPath(before.value, holder.path);
    const next = withPath(old, key.path.slice(holder.path.length), written(config));
    return { ...holder, origin: before.origin.at(holder.path), old, shown: old, next, asked: next };
  }
  const checked = yield* tryValue(to, {
    before,
    config: isData ? before.shown : withPath(before.shown, key.path, value),
    isHooked,
    mayBeStale: !isSingle,
    named: [key.path],
    blocks: blockersOf(definition, key.path, given),
    appValue,
    part: { path: holder.path, exempt: isData ? [key.path] : [], targetFor },
  });
  const { afterRead, beforeWrite } = definition.options;
  return {
    ...checked,
    skipsHooks: wantsHooks && !isHooked && (afterRead ?? beforeWrite) !== undefined,
  };
}

/** Whether an evaluation gives the whole config, with the file's own values near a key, as the hooks need it. */
function isWholly(evaluation: Evaluation, path: Path): boolean {
  return isValid(evaluation) && !isObscured(evaluation, path);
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

function* setIn(to: Destination, own: Origin, typed: Path, given: NewValue): Task<KeyChange> {
  const { definition, current } = to;
  const value = given.form === 'app' || given.form === 'output' ? given.value : undefined;
  const text = typeof given.value === 'object' ? '' : String(given.value);
  const targets = targetsFor(to, own, typed, { value, text });
  const { path } = targets.key;
  const { skipsHooks, ...checked } = yield* tryKey(to, targets, given);
  if (skipsHooks && isWholly(checked.evaluation, path)) {
    // The key was all that was wrong, so now the hooks can have their say.
    const migrated = checked.patch.document;
    const evaluation = yield* evaluate(definition, migrated, current.surroundings);
    const again = new Destination(definition, { ...current, migrated, evaluation }, to.earlier);
    return yield* setIn(again, yield* ownOrigin(again), typed, given);
  }
  const named = nameKey(own, typed, value !== undefined);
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

function* removeFrom(to: Destination, own: Origin, typed: Path): Task<KeyChange> {
  const { definition, current, file } = to;
  const named = nameKey(own, typed);
  const { path } = named;
  const filePaths = pathsInFile(to, named);
  if (filePaths.length === 0) {
    if (!named.shape && definition.unknownKeys !== 'keep') throw unknownKey(file.file, named);
    const layer = Origin.of(current.evaluation.root, definition).at(path).top?.layer;
    if (!layer || layer.source === 'default') return { warnings: [] };
    const setter = layer === file ? 'a reference or a tag around it' : nameOf(layer);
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
function* changeIn(to: Destination, typed: Path, given?: NewValue): Task<KeyChange> {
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
  const isShifted = current.evaluation.findings.some(
    ({ tolerated, passedOver: cell, path: faulty }) => {
      const depth = tolerated && typeof cell?.key === 'number' ? pathTo(cell).length - 1 : -1;
      const list = faulty.slice(0, depth);
      return depth >= 0 && startsWith(path, list) && Number(faulty[depth]) < Number(path[depth]);
    },
  );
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

/** Writes the value that `make` gives, in the form of the schema's output, unless a layer sets the key once the lock is held. */
export function setIfUnset(definition: Definition, path: Path, make: () => unknown): Task<void> {
  let given: NewValue | undefined;
  return transact(definition, function* (): Task<void> {
    const to = new Destination(definition, yield* currentOf(definition, openDocument(definition)));
    if (Origin.of(to.current.evaluation.root, definition).at(path).isSet) return;
    given ??= { value: make(), form: 'output' };
    confirmFinite(to.file.file, given.value, [...path]);
    const checked = yield* tryKey(
      to,
      targetsFor(to, yield* ownOrigin(to), path, { value: given.value, text: '' }),
      given,
    );
    const warnings = yield* warningsOf(to, checked);
    saveChecked(to, checked);
    for (const issue of warnings) definition.warn(issue);
  });
}
