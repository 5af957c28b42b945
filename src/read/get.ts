// One key of a config, for the commands `get` and `explain`.

import { getPath } from '../base/data.js';
import { formatPath, type Path, parsePath, startsWith } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Explanation } from '../definition/options.js';
import { resolve } from '../layers/resolve.js';
import { MASK } from '../layers/secrets/secrets.js';
import { maskValue } from '../layers/secrets/values.js';
import type { Setting } from '../layers/setting.js';
import { findKey, type Named } from '../layers/sources/from-text.js';
import { hasSecrets } from '../schema/shape.js';
import { openMain } from '../store/open.js';
import { explain, readAsItIs } from './explain.js';
import { refusal, unknownKey } from './key-errors.js';
import { followOldKey } from './old-names/old-keys.js';
import { advance } from './upgrade/advance.js';

/** The key that someone has named. An old name leads to the new key, with a warning. */
function* findCurrentKey(definition: Definition, root: Setting, typed: Path): Task<Named> {
  const direct = findKey(root, typed);
  const old = direct.shape ? undefined : yield* followOldKey(definition, typed);
  if (!old) return direct;
  definition.warn(old.warning);
  return findKey(root, old.path);
}

/** The value of one key, or of all, as `read` gives it. With no schema it is the file's own. */
export function* getKey(
  definition: Definition,
  typed: Path,
  reveal: boolean,
): Task<{ value: unknown; spelled?: string | undefined }> {
  const {
    file: { path: file },
    options,
  } = definition;
  if (!options.schema) {
    const document = yield* advance(definition, openMain(definition));
    const value = getPath(document.data, typed);
    if (value === undefined) throw refusal(file, typed, 'the file has no such key');
    return { value, spelled: typeof value === 'number' ? document.spellingAt(typed) : undefined };
  }
  const { evaluation, whole } = yield* readAsItIs(definition);
  const named = yield* findCurrentKey(definition, evaluation.root, typed);
  const value = getPath(whole, named.path);
  if (value !== undefined)
    return {
      value: reveal
        ? value
        : (getPath(maskValue(evaluation.root, whole), named.path) ??
          (value === null ? null : MASK)),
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

/** Explains one key and those under it, or all. */
export function* explainKey(
  definition: Definition,
  typed: Path,
  reveal: boolean,
): Task<Explanation[]> {
  const all = yield* explain(definition, reveal);
  const named = yield* findCurrentKey(
    definition,
    resolve(definition.shape, [], definition).root,
    typed,
  );
  const found = all.filter(
    ({ path }) =>
      startsWith(parsePath(path), named.path) || startsWith(named.path, parsePath(path)),
  );
  if (found.length > 0 || typed.length === 0) return found;
  throw named.shape
    ? refusal(definition.file.path, named.path, 'it is not set')
    : unknownKey(definition.file.path, named);
}
