import { VersionError } from '../base/errors.js';
import type { Path } from '../base/key-path.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import { refusal } from '../read/key-errors.js';
import { versionKeyIn, versionOf } from '../store/version.js';
import { FileEdit } from './file-edit.js';

function isMalformed(definition: Definition, stored: Document): boolean {
  try {
    versionOf(definition, stored);
    return false;
  } catch (error) {
    if (error instanceof VersionError && error.code === 'VERSION_INVALID') return true;
    throw error;
  }
}

/**
 * The file with its version set, or removed for `undefined`, if `path` is the version key.
 * Only a malformed version can be changed, since a wrong one would skip or repeat a migration.
 */
export function withVersion(
  definition: Definition,
  stored: Document,
  path: Path,
  given: unknown,
): Document | undefined {
  const {
    latest,
    versionKey,
    file: { path: file },
  } = definition;
  if (latest === 0 || versionKey === undefined || path.length !== 1 || path[0] !== versionKey)
    return undefined;
  if (!isMalformed(definition, stored))
    throw refusal(file, path, 'only a migration changes the version. Use migrate --to');
  if (given !== undefined && !(/^\d+$/.test(String(given)) && Number(given) <= latest))
    throw refusal(
      file,
      path,
      `expected a whole number from 0 to ${latest}, which counts the migrations that the file has had`,
    );
  const edit = new FileEdit(stored);
  edit.set(
    [versionKeyIn(definition, stored.data) ?? versionKey],
    given === undefined ? undefined : Number(given),
  );
  return edit.finish();
}
