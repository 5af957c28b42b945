import { getPath, isContainer } from '../base/data.js';
import { ConfigError, type Issue, ValidationError } from '../base/errors.js';
import { formatPath, indexOfKey, type Path, pathTo, startsWith } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { changeDocument } from '../changes/change-document.js';
import { pathInFile, pathsIn, removePath, setPath } from '../changes/file-path.js';
import { keyInFile, spell, spellingFor } from '../changes/spell.js';
import { findKey, inputFromText, type Named } from '../layers/from-text.js';
import { rootOf } from '../layers/prepare.js';
import { resolve } from '../layers/resolve.js';
import type { Finding } from '../layers/setting.js';
import { type Outcome, render, save, transact } from '../pipeline/commit.js';
import { type Current, currentOf } from '../pipeline/current.js';
import type { Definition } from '../pipeline/definition.js';
import { issuesOf } from '../pipeline/evaluate.js';
import { refusal, unknownKey } from '../pipeline/key-errors.js';
import { openDocument, openMain } from '../pipeline/open.js';
import type { Rewrite } from '../pipeline/options.js';
import { reevaluate, shadowWarnings } from '../pipeline/read-back.js';
import { versionOf } from '../pipeline/version.js';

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

function attempt<T>(definition: Definition, { dryRun }: KeyOptions, work: () => Task<T>): Task<T> {
  return dryRun ? work() : transact(definition, work);
}

/** Saves a change to one key, unless it brings an error. Errors elsewhere that the file had before do not stop it. */
function* saveKey(
  definition: Definition,
  current: Current,
  path: Path,
  { dryRun }: KeyOptions,
  change: (data: unknown) => Path[],
): Task<Outcome<KeyResult>> {
  const { stored, migrated, surroundings } = current;
  const changed = changeDocument(migrated, change);
  const warnings = [...migrated.stepWarnings];
  if (definition.options.schema) {
    const result = yield* reevaluate(definition, changed, surroundings, [path]);
    const nameOf = ({ path, message }: Finding): string => formatPath(path) + message;
    const old = new Set(current.evaluation.findings.map(nameOf));
    const errors = result.findings.filter(({ severity }) => severity === 'error');
    const brought = errors.filter(
      (finding) => startsWith(finding.path, path) || !old.has(nameOf(finding)),
    );
    // A new file cannot have all its required keys at once.
    const blocking = brought.filter(
      (finding) =>
        startsWith(finding.path, path) ||
        startsWith(path, finding.path) ||
        !/^this key is required/.test(finding.message),
    );
    if (blocking.length > 0)
      throw new ValidationError(issuesOf({ ...result, findings: blocking, issues: [] }), {
        file: definition.path,
      });
    const left = issuesOf({
      ...result,
      findings: result.findings.filter(
        (each) => each.severity === 'error' || startsWith(each.path, path),
      ),
      issues: [],
    });
    warnings.push(
      ...shadowWarnings(result, surroundings, [path]),
      ...left.map((issue): Issue => ({ ...issue, severity: 'warning' })),
    );
  }
  const after = render(definition, changed);
  const version = migrated === stored ? undefined : versionOf(definition, stored);
  const backup = dryRun ? undefined : save(definition, stored, after, version);
  return {
    result: { warnings, before: stored.text, after: after.text, backup },
    before: changed,
    after,
  };
}

/** The file's own settings: what lies above it must not decide which branch of a union a key is in. */
function nameKey(definition: Definition, { migrated, surroundings }: Current, typed: Path): Named {
  if (typed.length === 0) throw new ConfigError('DEFINITION', 'name a key, such as server.port');
  if (definition.latest > 0 && formatPath(typed) === definition.versionKey) {
    throw refusal(definition.path, typed, 'only a migration changes the version. Use migrate --to');
  }
  return findKey(
    resolve(definition.shape, [...surroundings.below, migrated], definition).root,
    typed,
  );
}

/** Refuses a path that leads through a single value, or past the end of a list. */
function confirmReachable(file: string, data: unknown, path: Path, replacesScalars: boolean): void {
  for (const [depth, key] of path.entries()) {
    const holder = getPath(data, path.slice(0, depth));
    const where = formatPath(path.slice(0, depth));
    if (
      Array.isArray(holder)
        ? !((indexOfKey(key) ?? Infinity) <= holder.length)
        : typeof key === 'number'
    ) {
      throw refusal(
        file,
        path,
        Array.isArray(holder)
          ? `"${where}" is a list of ${holder.length}, so the next item is ${holder.length}`
          : `the file has no list "${where}". Set all of it`,
      );
    }
    if (holder !== undefined && holder !== null && !isContainer(holder) && !replacesScalars)
      throw refusal(file, path, `"${where}" is a single value, and has no keys`);
  }
}

/** Sets one key from text, which is read by the schema unless it is to stay `literal`. */
export function setFromText(
  definition: Definition,
  typed: Path,
  text: string,
  options: KeyOptions & { literal?: boolean | undefined } = {},
): Task<Outcome<KeyResult>> {
  return attempt(definition, options, function* (): Task<Outcome<KeyResult>> {
    const current = yield* currentOf(definition, openDocument(definition));
    const { migrated } = current;
    const named = nameKey(definition, current, typed);
    const { shape, setting, rest } = named;
    if (!shape) throw unknownKey(definition.path, named);
    const spelling = spellingFor(definition);
    const path = [
      ...pathInFile(migrated, setting, spelling),
      ...rest.map(([holder, key]) =>
        typeof key === 'string' ? keyInFile(holder, key, spelling) : key,
      ),
    ];
    confirmReachable(
      definition.path,
      migrated.data,
      path,
      shape.kind !== 'any' || shape.field !== undefined,
    );
    const root = rest.length > 0 ? rootOf(shape, setting.root) : setting.root;
    const input =
      options.literal || shape.field?.kind === 'path'
        ? text
        : inputFromText(shape, text, { ...definition, root }, getPath(migrated.data, path));
    return yield* saveKey(definition, current, named.path, options, (data) => {
      for (const other of rest.length === 0 ? pathsIn(migrated, setting).slice(0, -1) : [])
        removePath(data, other);
      setPath(data, path, spell(shape, input, root, spelling));
      return [path];
    });
  });
}

/** Removes one key from the file. */
export function removeKey(
  definition: Definition,
  typed: Path,
  options: KeyOptions = {},
): Task<Outcome<KeyResult>> {
  return attempt(definition, options, function* (): Task<Outcome<KeyResult>> {
    const current = yield* currentOf(definition, openMain(definition));
    const { migrated } = current;
    const named = nameKey(definition, current, typed);
    const { setting, rest } = named;
    const holders = setting.parent ? pathsIn(migrated, setting) : [pathTo(setting)];
    const paths = holders
      .map((path) => [...path, ...rest.map(([, key]) => key)])
      .filter((path) => getPath(migrated.data, path) !== undefined);
    if (paths.length === 0 && !named.shape) throw unknownKey(definition.path, named);
    if (paths.length === 0) {
      const { stored } = current;
      const result = {
        warnings: [],
        wasAbsent: true,
        before: stored.text,
        after: stored.text,
        backup: undefined,
      };
      return { result, before: stored, after: stored };
    }
    return yield* saveKey(definition, current, named.path, options, (data) => {
      for (const path of paths) removePath(data, path);
      return [];
    });
  });
}

/** `setFromText`, for its warnings. */
export function* setKey(
  definition: Definition,
  typed: Path,
  text: string,
  literal: boolean,
): Task<Issue[]> {
  return (yield* setFromText(definition, typed, text, { literal })).result.warnings;
}

/** `removeKey`, for its warnings. */
export function* unsetKey(definition: Definition, typed: Path): Task<Issue[] | undefined> {
  const { result } = yield* removeKey(definition, typed);
  return result.wasAbsent ? undefined : result.warnings;
}
