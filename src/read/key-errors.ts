import { entriesOf, isContainer } from '../base/data.js';
import { ValidationError } from '../base/errors.js';
import { nearest } from '../base/key-names.js';
import { formatPath, type Key, type Path } from '../base/key-path.js';
import type { Named } from '../layers/sources/from-text.js';

/** The error for a key that a caller has named. */
export function refusal(file: string, path: Path, message: string): ValidationError {
  return new ValidationError(
    [{ severity: 'error', path: formatPath(path), message, source: 'file', file }],
    { file },
  );
}

/** The error for a key that the schema does not have, with the nearest that it has. */
export function unknownKey(file: string, { path, holder }: Named): ValidationError {
  const meant = path.map((key) => nearest(String(key), holder.fields.keys()));
  const at = meant.findLastIndex(Boolean);
  const hint =
    at < 0 ? '' : `. Did you mean "${formatPath([...path.slice(0, at), meant[at] as string])}"?`;
  return refusal(file, path, `unknown key "${formatPath(path)}"${hint}`);
}

/** Refuses a value that contains itself, on which every walk would go on for ever. */
export function confirmFinite(
  file: string,
  value: unknown,
  path: Key[] = [],
  open = new Set<unknown>(),
): void {
  if (!isContainer(value)) return;
  if (open.has(value)) throw refusal(file, path, 'it contains itself');
  open.add(value);
  for (const [key, child] of entriesOf(value)) {
    path.push(key);
    confirmFinite(file, child, path, open);
    path.pop();
  }
  open.delete(value);
}
