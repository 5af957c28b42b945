import { differences } from '../base/differences.js';
import { ConfigError } from '../base/errors.js';
import { formatPath, type Path } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import type { Finding } from '../layers/setting.js';
import { type Evaluation, evaluate, evaluateLayers } from './evaluate.js';
import { isValid } from './report.js';
import type { Surroundings } from './surroundings.js';

/**
 * Evaluates a changed file. New values have no line yet, and are checked even where a higher layer hides them.
 * `unhidden` is the evaluation with the file on top, if there is a layer above it.
 */
export function* reevaluate(
  definition: Definition,
  document: Document,
  surroundings: Surroundings,
  changed: readonly Path[],
): Task<{ evaluation: Evaluation; unhidden: Evaluation | undefined }> {
  const { below, above } = surroundings;
  const evaluation = yield* evaluate(definition, document, surroundings);
  const written = new PathSet(changed);
  // `invalidValues` lets a file keep a bad value, and not gain one.
  const isNew = ({ path, severity, tolerated }: Finding): boolean =>
    (severity === 'error' || tolerated === true) && written.covers(path);
  const unhidden =
    above.length > 0 && changed.length > 0 && !evaluation.findings.some(isNew)
      ? yield* evaluateLayers(definition, [...below, ...above, document])
      : undefined;
  const findings = [...evaluation.findings, ...(unhidden?.findings.filter(isNew) ?? [])].map(
    (finding): Finding =>
      isNew(finding)
        ? { ...finding, cell: undefined, severity: 'error', tolerated: false }
        : finding,
  );
  return { evaluation: { ...evaluation, findings }, unhidden };
}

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
  const views =
    surroundings.above.length > 0 ? [surroundings, { ...surroundings, above: [] }] : [surroundings];
  for (const view of views) {
    const old = yield* evaluate({ ...definition, unknownKeys: 'ignore' }, before, view);
    if (!isValid(old)) continue;
    const now = yield* evaluate({ ...target, unknownKeys: 'ignore' }, after, view);
    const fault = now.findings.find(({ severity }) => severity === 'error');
    if (fault) throw misread(target.file.path, fault.path, 'it would no longer be valid');
    const differing = differences(old.value, now.value);
    if (differing.length === 0) continue;
    // A default such as a random id differs on every read.
    const again = yield* evaluate(definition, before, view);
    const unsteady = new PathSet(differences(old.value, again.value));
    const path = differing.find((each) => !unsteady.covers(each));
    if (path) throw misread(target.file.path, path, 'it would read back as another value');
  }
}
