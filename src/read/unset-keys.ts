// The keys that `.meta({ generate })` makes, such as an id or a secret for one installation.

import { formatPath, type Path } from '../base/key-path.js';
import type { Definition } from '../definition/definition.js';
import { childSetting, type Setting } from '../layers/setting.js';
import { generatorOf } from '../schema/notes.js';
import { hasNote, type Shape } from '../schema/shape.js';
import type { Evaluation } from './evaluation.js';

/** A key that is to be generated, since no layer sets it. */
export interface UnsetKey {
  path: Path;
  /** Its shape, and those of the sections that it is in. */
  shapes: readonly Shape[];
  make(): unknown;
}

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
