import type { Issue } from '../../base/errors.js';
import { nearest } from '../../base/key-names.js';
import type { Path } from '../../base/key-path.js';
import { wordsOf } from '../../base/key-words.js';
import { singleKeys } from '../../schema/declared-keys.js';
import type { Shape } from '../../schema/shape.js';
import { leadOf } from './variable-names.js';

/** The name of the variable that sets a key, if one does. */
export function variableFor(
  path: Path,
  shape: Shape,
  prefix: string | undefined,
): string | undefined {
  if (shape.meta.env !== undefined || !prefix) return shape.meta.env;
  return [
    leadOf(prefix).slice(0, -1),
    ...path.flatMap((key) => wordsOf(String(key)).map((word) => word.toUpperCase())),
  ].join('_');
}

/** Warns of those unknown variables that are near a key's. Others may be no settings, as those that Kubernetes adds. */
export function typosIn(variables: readonly string[], shape: Shape, lead: string): Issue[] {
  const names = singleKeys(shape).map(
    ({ path, shape: field }) => variableFor(path, field, lead)?.slice(lead.length) ?? '',
  );
  return variables.flatMap((variable): Issue[] => {
    const meant = nearest(variable.slice(lead.length), names);
    const message = `unknown variable. Did you mean ${lead}${meant}?`;
    return meant ? [{ severity: 'warning', path: '', message, source: 'env', variable }] : [];
  });
}
