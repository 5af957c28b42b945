import { differences } from '../base/differences.js';
import { ConfigError } from '../base/errors.js';
import { formatPath, type Path } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import { evaluate } from './evaluate.js';
import { isValid } from './report.js';
import type { Surroundings } from './surroundings.js';

/** The error for a key that would not have the value that was meant. It names no value, since that may be secret. */
export function misread(file: string, path: Path, why: string): ConfigError {
  return new ConfigError('EDIT', `${formatPath(path) || 'the config'} cannot be written: ${why}`, {
    file,
  });
}

/**
 * Throws `EDIT` unless two files give the same settings, with the higher layers and without them.
 * A file that is not valid has no settings to keep. `target` is the definition of `after`, if it has its own.
 */
export function* confirmSameSettings(
  definition: Definition,
  before: Document,
  after: Document,
  surroundings: Surroundings,
  target = definition,
): Task<void> {
  const variants =
    surroundings.above.length > 0 ? [surroundings, { ...surroundings, above: [] }] : [surroundings];
  const options = { ignoresUnknownKeys: true };
  for (const variant of variants) {
    const old = yield* evaluate(definition, before, variant, options);
    if (!isValid(old)) continue;
    const now = yield* evaluate(target, after, variant, options);
    const fault = now.findings.find(({ severity }) => severity === 'error');
    if (fault) throw misread(target.file.path, fault.path, 'it would no longer be valid');
    const differing = differences(old.value, now.value);
    if (differing.length === 0) continue;
    // A default such as a random id differs on every read.
    const again = yield* evaluate(definition, before, variant, options);
    const unsteady = new PathSet(differences(old.value, again.value));
    const path = differing.find((each) => !unsteady.covers(each));
    if (path) throw misread(target.file.path, path, 'it would read back as another value');
  }
}
