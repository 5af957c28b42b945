// Writes the keys that `.meta({ generate })` makes.

import { ConfigError, type Issue, restate, ValidationError } from '../base/errors.js';
import { formatPath, type Path, pathTo, startsWith } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { withSentence } from '../base/text.js';
import type { Definition } from '../definition/definition.js';
import { leavesRepository } from '../definition/find-file.js';
import { inScope, isBarred, readAs } from '../definition/scopes.js';
import { isUnwritable } from '../file/system-errors.js';
import type { Finding } from '../layers/setting.js';
import { currentOf } from '../read/current.js';
import type { Evaluation } from '../read/evaluation.js';
import { isSkipped, openOrSkip } from '../read/files.js';
import { confirmFinite, refusal } from '../read/key-errors.js';
import { confirmValid, issuesOf } from '../read/report.js';
import { surroundingsOf } from '../read/surroundings.js';
import { type UnsetKey, unsetKeys, withoutUnsetKeys } from '../read/unset-keys.js';
import { tryEncode } from '../schema/encode.js';
import { confirmSavable, transact } from '../store/commit.js';
import { openDocument } from '../store/open.js';
import { requestFor } from './key-request.js';
import { ownOrigin, targetsFor } from './named-key.js';
import { Origin } from './origin.js';
import { Destination } from './target.js';
import { saveChecked, tryValue, warningsOf } from './write.js';

/** Whether a finding is about a value for a key that was not read. What a stranger may not set is no such value. */
function passesOver(
  { tolerated, ignored, path, cell, passedOver }: Finding,
  { path: key, shapes }: UnsetKey,
): boolean {
  const { trusted, scope = '' } = cell?.layer ?? {};
  if (
    !(tolerated || ignored) ||
    (trusted === false && shapes.some((shape) => isBarred(shape, scope)))
  )
    return false;
  const dropped = passedOver ? path.slice(0, pathTo(passedOver).length) : path;
  return startsWith(key, dropped) || startsWith(dropped, key);
}

function cannotGenerate(path: Path, why: string): string {
  return `"${formatPath(path)}" is not set, and cannot be generated: ${why}`;
}

/** The definition of the highest trusted file that may set a key. */
function targetFor(definition: Definition, { path, shapes }: UnsetKey): Definition {
  const file = definition.files.findLast(
    (each) =>
      each.trusted &&
      readAs(definition, each) === each &&
      !shapes.some((shape) => isBarred(shape, each.scope)),
  );
  const refuse = (why: string): ConfigError =>
    new ConfigError('READ_ONLY', cannotGenerate(path, why), { file: file?.path });
  if (!file) throw refuse('no trusted file may set it');
  if (!file.writeBack) throw refuse('writeBack is off for this file');
  if (leavesRepository(definition, file))
    throw refuse('a symbolic link leads this file out of its repository');
  return inScope(definition, file.scope);
}

/** Writes the value that `make` gives, in the form of the schema's output, unless a layer sets the key once the lock is held. */
function setIfUnset(definition: Definition, path: Path, make: () => unknown): Task<void> {
  let made: { value: unknown } | undefined;
  confirmSavable(definition);
  return transact(definition, function* (): Task<void> {
    const to = new Destination(definition, yield* currentOf(definition, openDocument(definition)));
    if (Origin.of(to.current.evaluation.root, definition).at(path).isSet) return;
    made ??= { value: make() };
    confirmFinite(to.file.file, made.value, [...path]);
    const targets = targetsFor(to, yield* ownOrigin(to), path, made.value, false);
    const value = tryEncode(targets.key.shape, made.value) ?? made.value;
    if (value === undefined) throw refusal(to.file.file, path, 'its generate has given no value');
    const checked = yield* tryValue(to, yield* requestFor(to, targets, { value, form: 'data' }));
    const warnings = yield* warningsOf(to, checked);
    saveChecked(to, checked);
    for (const issue of warnings) definition.warn(issue);
  });
}

/** Makes and writes the keys that no layer sets. A new secret must never take the place of one that could not be read. */
export function* generateKeys(definition: Definition, evaluation: Evaluation): Task<void> {
  const keys = unsetKeys(definition, evaluation);
  confirmValid(definition, withoutUnsetKeys(definition, evaluation));
  const { skipped = [] } = yield* surroundingsOf(definition);
  const main = openOrSkip(definition);
  const files = isSkipped(main) ? [...skipped, ...main.warnings] : skipped;
  for (const key of keys) {
    const findings = evaluation.findings.filter((finding) => passesOver(finding, key));
    const causes = issuesOf({ ...evaluation, findings, issues: files });
    if (causes.length === 0) continue;
    const outcome = `So "${formatPath(key.path)}" may be set already, and is not generated`;
    throw new ValidationError(
      causes.map(
        (issue): Issue => ({
          ...issue,
          severity: 'error',
          message: withSentence(issue.message, outcome),
        }),
      ),
      { file: causes[0]?.file },
    );
  }
  const targets = keys.map((key) => [targetFor(definition, key), key] as const);
  for (const [target, { path, make }] of targets) {
    try {
      yield* setIfUnset(target, path, make);
    } catch (error) {
      throw isUnwritable(error) ? restate(error, {}, cannotGenerate(path, error.reason)) : error;
    }
  }
}
