// The keys that `.meta({ generate })` makes, such as an id or a secret for one installation.

import { ConfigError, type Issue, restate, ValidationError } from '../base/errors.js';
import { formatPath, type Path, pathTo, startsWith } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import { withSentence } from '../base/text.js';
import type { Definition } from '../definition/definition.js';
import { leavesRepository } from '../definition/find-file.js';
import { inScope, isBarred, readAs } from '../definition/scopes.js';
import { isUnwritable } from '../file/system-errors.js';
import { childSetting, type Finding, type Setting } from '../layers/setting.js';
import { generatorOf } from '../schema/notes.js';
import { hasNote, type Shape } from '../schema/shape.js';
import type { Evaluation } from './evaluation.js';
import { isSkipped, openOrSkip } from './files.js';
import lazy from './lazy.cjs';
import { surroundingsOf } from './surroundings.js';

/** A key that is to be generated, since no layer sets it. */
interface UnsetKey {
  path: Path;
  /** Its shape, and those of the sections that it is in. */
  shapes: readonly Shape[];
  make(): unknown;
}

/** Writes a key in the file at hand, under the lock, unless a layer sets it by then. */
export type SetIfUnset = (definition: Definition, path: Path, make: () => unknown) => Task<void>;

function unsetKeysIn(
  holder: Setting | undefined,
  shape: Shape,
  above: Omit<UnsetKey, 'make'>,
): UnsetKey[] {
  return [...shape.fields].flatMap(([key, field]) => {
    if (!hasNote(field, 'generate')) return [];
    const setting = childSetting(holder, key);
    const place = { path: [...above.path, key], shapes: [...above.shapes, field] };
    const isSet = setting?.top !== undefined && setting.top.layer.source !== 'default';
    const make = generatorOf(field);
    if (make) return isSet ? [] : [{ ...place, make }];
    // A section that the user has left out, or switched off, is not brought into being.
    const isOff =
      setting?.input === null ||
      (setting?.input === undefined && field.optional && !field.fallback);
    return isOff ? [] : unsetKeysIn(setting, setting?.shape ?? field, place);
  });
}

/** The keys that a read has to generate. */
export function unsetKeys({ shape }: Definition, { root }: Evaluation): UnsetKey[] {
  return hasNote(shape, 'generate') ? unsetKeysIn(root, root.shape, { path: [], shapes: [] }) : [];
}

/** An evaluation that does not miss the keys which a read would generate. */
export function withoutUnsetKeys(definition: Definition, evaluation: Evaluation): Evaluation {
  const unset = new Set(unsetKeys(definition, evaluation).map(({ path }) => formatPath(path)));
  if (unset.size === 0) return evaluation;
  const findings = evaluation.findings.filter(
    ({ missing, path }) => !missing || !unset.has(formatPath(path)),
  );
  return { ...evaluation, findings };
}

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
  const refusal = (why: string): ConfigError =>
    new ConfigError('READ_ONLY', cannotGenerate(path, why), { file: file?.path });
  if (!file) throw refusal('no trusted file may set it');
  if (!file.writeBack) throw refusal('writeBack is off for this file');
  if (leavesRepository(definition, file))
    throw refusal('a symbolic link leads this file out of its repository');
  return inScope(definition, file.scope);
}

/** Makes and writes the keys that no layer sets. A new secret must never take the place of one that could not be read. */
export function* generate(
  definition: Definition,
  evaluation: Evaluation,
  setIfUnset: SetIfUnset,
): Task<void> {
  const { confirmValid, issuesOf } = lazy.reporting();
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
