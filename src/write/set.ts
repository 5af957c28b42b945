import { getPath } from '../base/data.js';
import { equal } from '../base/equality.js';
import type { Issue } from '../base/errors.js';
import { type KeyPath, type Path, parsePath, pathTo, startsWith } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Rewrite } from '../definition/options.js';
import type { Document } from '../layers/document.js';
import { isBareValue } from '../layers/sources/env.js';
import { type Current, currentOf } from '../read/current.js';
import { evaluate } from '../read/evaluate.js';
import { confirmFinite, unknownKey } from '../read/key-errors.js';
import { followOldKey } from '../read/old-names/old-keys.js';
import { misread } from '../read/read-back.js';
import { issuesOf, isValid } from '../read/report.js';
import { hasSecrets } from '../schema/shape.js';
import { type Outcome, render, save, transact } from '../store/commit.js';
import { openDocument, openMain } from '../store/open.js';
import { versionOf } from '../store/version.js';
import { FileEdit } from './file-edit.js';
import { pathsIn } from './file-path.js';
import { viewOf } from './job.js';
import { requestFor } from './key-request.js';
import { type Given, nameKey } from './key-target.js';
import { nameOf, Origin } from './origin.js';
import type { PastReads } from './past-reads.js';
import { type Proven, prove, type Request } from './prove.js';
import { withVersion } from './set-version.js';
import { hiddenBy } from './verdict.js';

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

/** A file with one key changed, before and after that is made in its text. */
interface KeyChange {
  changed: Document;
  after: Document;
  warnings: Issue[];
  wasAbsent?: boolean;
}

function withWarning(warning: Issue, change: KeyChange): KeyChange {
  return { ...change, warnings: [warning, ...change.warnings] };
}

/** Only errors that a change brings stop it, and a new file cannot have all its required keys at once. */
function blockersOf(definition: Definition, path: Path): Request['blocks'] {
  return (finding, { root }, isOld) => {
    if (startsWith(finding.path, path)) return true;
    if (isOld) return false;
    const isMissing = Origin.of(root, definition).at(finding.path).input === undefined;
    return startsWith(path, finding.path) || !isMissing || finding.custom === true;
  };
}

/** All that there is to say of a change to one key: that it is hidden, and what is still wrong with the file. */
function toKeyChange({ migrated, surroundings }: Current, path: Path, proven: Proven): KeyChange {
  const { evaluation, after, view, patch } = proven;
  const findings = evaluation.findings.filter(
    (each) => each.severity === 'error' || startsWith(each.path, path),
  );
  const framed = !hasSecrets(evaluation.root.declared);
  const left = issuesOf({ ...evaluation, findings, issues: [] }, framed).map(
    (issue): Issue => ({ ...issue, severity: 'warning' }),
  );
  const { top, setting } = view.origin.at(path);
  const isHidden =
    top && surroundings.above.includes(top.layer) && setting?.shape.kind !== 'object';
  const hidden =
    isHidden && proven.warnings.length === 0
      ? [after.issue('warning', path, hiddenBy(top.layer))]
      : [];
  return {
    changed: patch.document,
    after,
    warnings: [...migrated.stepWarnings, ...proven.warnings, ...hidden, ...left],
  };
}

/** Opens the file, has `change` made to it, and saves that. `version` is the value, should the key be the version's. */
function changeKey(
  definition: Definition,
  { path, version, dryRun }: KeyOptions & { path: Path; version: unknown },
  change: (current: Current) => Task<KeyChange>,
): Task<Outcome<KeyResult>> {
  function* work(): Task<Outcome<KeyResult>> {
    const stored = version === undefined ? openMain(definition) : openDocument(definition);
    const repaired = withVersion(definition, stored, path, version);
    const current = repaired ? undefined : yield* currentOf(definition, stored);
    const { changed, after, ...told } = current
      ? yield* change(current)
      : {
          changed: repaired as Document,
          after: render(definition, repaired as Document),
          warnings: [],
        };
    const from = current && current.migrated !== stored ? versionOf(definition, stored) : undefined;
    const backup = dryRun ? undefined : save(definition, stored, after, from);
    return {
      result: { ...told, before: stored.text, after: after.text, backup },
      before: changed,
      after,
    };
  }
  return dryRun ? work() : transact(definition, work);
}

/** The key that an old name stands for, if `typed` is one, with the value that the steps make of the given one. */
function* renamed(
  definition: Definition,
  current: Current,
  typed: Path,
  given?: Given,
): ReturnType<typeof followOldKey> {
  if (definition.steps.length === 0 || (given && 'input' in given)) return undefined;
  const { shape } = nameKey(definition, current, typed);
  // A single value for a section is meant for the key that it had before it became one.
  const isSingle =
    given && ('text' in given ? isBareValue(given.text) : typeof given.value !== 'object');
  if (shape && !(isSingle && shape.kind === 'object')) return undefined;
  return yield* followOldKey(
    definition,
    typed,
    given &&
      ('text' in given ? { value: given.text, isText: !given.literal } : { value: given.value }),
  );
}

function* setIn(
  definition: Definition,
  current: Current,
  typed: Path,
  given: Given,
): Task<KeyChange> {
  const old = yield* renamed(definition, current, typed, given);
  if (old) {
    const isAsGiven = equal(
      old.value,
      'text' in given ? given.text : 'value' in given && given.value,
    );
    return withWarning(
      old.warning,
      yield* setIn(definition, current, old.path, isAsGiven ? given : { input: old.value }),
    );
  }
  const { skipsHooks, ...request } = yield* requestFor(definition, current, typed, given);
  const [path] = request.pinned;
  const proven = yield* prove(definition, current, {
    ...request,
    blocks: blockersOf(definition, path),
  });
  if (skipsHooks && isValid(proven.evaluation)) {
    // The key was all that was wrong, so now the hooks can have their say.
    const { document: migrated } = proven.patch;
    return yield* setIn(
      definition,
      {
        ...current,
        migrated,
        evaluation: yield* evaluate(definition, migrated, current.surroundings),
      },
      typed,
      given,
    );
  }
  const change = toKeyChange(current, path, proven);
  if (skipsHooks)
    change.warnings.push(
      change.after.issue(
        'warning',
        path,
        'other keys are not valid, so it is written without the hooks',
      ),
    );
  return change;
}

/** Sets one key from text, which is read by the schema unless it is to stay `literal`. */
export function setFromText(
  definition: Definition,
  path: Path,
  text: string,
  { dryRun, literal = false }: KeyOptions & { literal?: boolean | undefined } = {},
): Task<Outcome<KeyResult>> {
  return changeKey(definition, { path, version: text, dryRun }, (current) =>
    setIn(definition, current, path, { text, literal }),
  );
}

function* removeFrom(definition: Definition, current: Current, typed: Path): Task<KeyChange> {
  const { stored, migrated, evaluation } = current;
  const named = nameKey(definition, current, typed);
  const { setting, rest, path } = named;
  const paths = (setting.parent ? pathsIn(migrated, setting) : [pathTo(setting)])
    .map((holder) => [...holder, ...rest.map(([, key]) => key)])
    .filter((each) => getPath(migrated.data, each) !== undefined);
  const old = paths.length === 0 ? yield* renamed(definition, current, typed) : undefined;
  if (old) return withWarning(old.warning, yield* removeFrom(definition, current, old.path));
  if (paths.length === 0 && !named.shape) throw unknownKey(definition.file.path, named);
  if (paths.length === 0) {
    const layer = Origin.of(evaluation.root, definition).at(path).top?.layer;
    const setter = layer === migrated ? 'a reference or a tag around it' : layer && nameOf(layer);
    const warnings =
      layer && layer.source !== 'default'
        ? [stored.issue('warning', path, `it is not in the file, and ${setter} still sets it`)]
        : [];
    return { changed: stored, after: stored, warnings, wasAbsent: true };
  }
  const edit = new FileEdit(migrated);
  for (const each of paths) edit.remove(each);
  const proven = yield* prove(definition, current, {
    patch: () => ({ document: edit.finish(), changed: [], findings: [], refusals: [] }),
    pinned: [],
    blocks: blockersOf(definition, path),
    view: (each) => viewOf({ ...definition, options: {} }, each),
  });
  // The next item takes the index of one that is removed.
  const isItem = paths.some((each) => Array.isArray(getPath(migrated.data, each.slice(0, -1))));
  const isBack = !isItem && proven.view.origin.at(path).top?.layer.file === definition.file.path;
  if (isBack)
    throw misread(
      definition.file.path,
      path,
      'a step or a tag would set it again at the next read',
    );
  return toKeyChange(current, path, proven);
}

/** Removes one key from the file. */
export function removeKey(
  definition: Definition,
  path: Path,
  { dryRun }: KeyOptions = {},
): Task<Outcome<KeyResult>> {
  return changeKey(definition, { path, version: undefined, dryRun }, (current) =>
    removeFrom(definition, current, path),
  );
}

/** Sets one key to a value as the app has it in memory, and tells the warnings. `undefined` removes the key. */
export function* set(
  definition: Definition,
  key: KeyPath,
  value: unknown,
  past: PastReads,
): Task<void> {
  const path = parsePath(key);
  confirmFinite(definition.file.path, value, [...path]);
  const { result } = yield* value === undefined
    ? removeKey(definition, path)
    : changeKey(definition, { path, version: value }, (current) =>
        setIn(definition, current, path, { value, earlier: past.loans }),
      );
  for (const issue of result.warnings) definition.warn(issue);
}
