import { getPath, isContainer } from '../data.js';
import { ConfigError, type Issue, ValidationError } from '../errors.js';
import { nearest } from '../key-names.js';
import { formatPath, indexOfKey, type Path, parsePath, pathTo, startsWith } from '../key-path.js';
import { pathInFile, pathsIn, removePath, setPath } from '../schema/file-path.js';
import { findKey, inputFromText, type Named } from '../schema/from-text.js';
import { resolve } from '../schema/resolve.js';
import type { Finding } from '../schema/setting.js';
import { hasSecrets } from '../schema/shape.js';
import { keyInFile, rootOf, spell } from '../schema/spell.js';
import { isHidden, MASK, maskValue } from '../sources/secrets.js';
import type { Task } from '../task.js';
import { advance } from './advance.js';
import { render, save, transact } from './commit.js';
import type { Definition } from './definition.js';
import { applyHook, confirmValid, issuesOf } from './evaluate.js';
import { explain, inspect } from './inspect.js';
import { openDocument, openMain, versionOf } from './open.js';
import type { Explanation } from './options.js';
import { spellingFor } from './template.js';
import { type Current, changeDocument, currentOf, reevaluate, shadowWarnings } from './write.js';

function refusal(file: string, path: Path, message: string): ValidationError {
  return new ValidationError(
    [{ severity: 'error', path: formatPath(path), message, source: 'file', file }],
    { file },
  );
}

function unknownKey(file: string, { path, holder }: Named): ValidationError {
  const meant = path.map((key) => nearest(String(key), holder.fields.keys()));
  const at = meant.findLastIndex(Boolean);
  const hint =
    at < 0 ? '' : `. Did you mean "${formatPath([...path.slice(0, at), meant[at] as string])}"?`;
  return refusal(file, path, `unknown key "${formatPath(path)}"${hint}`);
}

/** Explains one key and those under it, or all. */
export function* explainKey(
  definition: Definition,
  typed: Path,
  reveal: boolean,
): Task<Explanation[]> {
  const all = yield* explain(definition, reveal);
  const named = findKey(resolve(definition.shape, [], definition).root, typed);
  const found = all.filter(
    ({ path }) =>
      startsWith(parsePath(path), named.path) || startsWith(named.path, parsePath(path)),
  );
  if (found.length > 0 || typed.length === 0) return found;
  throw named.shape
    ? refusal(definition.path, named.path, 'it is not set')
    : unknownKey(definition.path, named);
}

/** The value of one key, or of all, as `read` gives it. With no schema it is the file's own. */
export function* getKey(
  definition: Definition,
  typed: Path,
  reveal: boolean,
): Task<{ value: unknown; spelled?: string | undefined }> {
  const { path: file, options } = definition;
  if (!options.schema) {
    const document = yield* advance(definition, openMain(definition));
    const value = getPath(document.data, typed);
    if (value === undefined) throw refusal(file, typed, 'the file has no such key');
    return { value, spelled: typeof value === 'number' ? document.spellingAt(typed) : undefined };
  }
  const evaluation = yield* inspect(definition);
  confirmValid(definition, evaluation);
  const named = findKey(evaluation.root, typed);
  const value = getPath(yield* applyHook(options.afterRead, evaluation.value), named.path);
  if (value !== undefined)
    return {
      value: reveal
        ? value
        : named.rest.length === 0
          ? maskValue(named.setting, value)
          : isHidden(named.setting)
            ? MASK
            : value,
    };
  const own = getPath(evaluation.main?.data, typed);
  if (named.shape || own === undefined)
    throw named.shape ? refusal(file, named.path, 'it is not set') : unknownKey(file, named);
  return {
    value:
      reveal || !hasSecrets(definition.shape) || definition.reserved.includes(formatPath(typed))
        ? own
        : MASK,
  };
}

/** Saves a change to one key, unless it brings an error. Errors elsewhere that the file had before do not stop it. */
function* saveKey(
  definition: Definition,
  current: Current,
  path: Path,
  change: (data: unknown) => Path[],
): Task<Issue[]> {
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
  save(
    definition,
    stored,
    render(definition, changed),
    migrated === stored ? undefined : versionOf(definition, stored),
  );
  return warnings;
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

/** Sets one key from text, which is read by the schema unless it is to stay `literal`. Gives the warnings. */
export function setKey(
  definition: Definition,
  typed: Path,
  text: string,
  literal: boolean,
): Task<Issue[]> {
  return transact(definition, function* (): Task<Issue[]> {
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
      literal || shape.field?.kind === 'path'
        ? text
        : inputFromText(shape, text, { ...definition, root }, getPath(migrated.data, path));
    return yield* saveKey(definition, current, named.path, (data) => {
      for (const other of rest.length === 0 ? pathsIn(migrated, setting).slice(0, -1) : [])
        removePath(data, other);
      setPath(data, path, spell(shape, input, root, spelling));
      return [path];
    });
  });
}

/** Removes one key from the file. Gives the warnings, or `undefined` if the file does not have it. */
export function unsetKey(definition: Definition, typed: Path): Task<Issue[] | undefined> {
  return transact(definition, function* (): Task<Issue[] | undefined> {
    const current = yield* currentOf(definition, openMain(definition));
    const { migrated } = current;
    const named = nameKey(definition, current, typed);
    const { setting, rest } = named;
    const holders = setting.parent ? pathsIn(migrated, setting) : [pathTo(setting)];
    const paths = holders
      .map((path) => [...path, ...rest.map(([, key]) => key)])
      .filter((path) => getPath(migrated.data, path) !== undefined);
    if (paths.length === 0 && !named.shape) throw unknownKey(definition.path, named);
    if (paths.length === 0) return undefined;
    return yield* saveKey(definition, current, named.path, (data) => {
      for (const path of paths) removePath(data, path);
      return [];
    });
  });
}
