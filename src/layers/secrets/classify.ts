import { entriesOf, isContainer } from '../../base/data.js';
import { hasSecretName, isSecretName } from '../../base/key-names.js';
import type { Key, Path } from '../../base/key-path.js';
import { accepts } from '../../schema/accepts.js';
import { branchesOf, branchesTaking, shapesUnder, withBranches } from '../../schema/navigate.js';
import { isWhollySecret } from '../../schema/secret-values.js';
import { hasSecrets, type Shape } from '../../schema/shape.js';
import { MASK } from './masked-text.js';

/** A text without any of these has no key that is named like a secret. */
export const SECRET_WORD: RegExp = /pass|secret|token|credential|key/i;

/** What a schema says of a single value in a layer. */
export type Standing = 'secret' | 'unknown' | 'plain';

/** Sees a single value of some data. */
export type LeafVisitor = (path: Path, value: unknown, standing: Standing) => void;

/** Whether a single value is hidden for the name of its key, or, if it is a text, for that of a section around it. */
export function isNamedSecret(path: Path, value: unknown): boolean {
  if (typeof value === 'string') return path.some(isSecretName);
  return typeof value !== 'boolean' && hasSecretName(path);
}

/** The name in a key that has no value because that is stuck to it, as in `{password:hunter2}`. */
export function fusedName(key: Key | undefined, value: unknown): string | undefined {
  const isEmpty = value === null || value === undefined;
  return isEmpty ? /^[\w.-]+(?: *[:=]| )(?=.)/.exec(String(key))?.[0] : undefined;
}

/** Whether a key is a secret's name with its value stuck to it. */
export function isFusedSecret(key: Key | undefined, value: unknown): boolean {
  return isSecretName(fusedName(key, value)?.replace(/[ :=]+$/, ''));
}

/** A key without the value that may be stuck to it. */
export function maskKey<K extends Key>(key: K, value: unknown): K | string {
  const name = fusedName(key, value);
  return name === undefined ? key : name + MASK;
}

/** The path of a value, without what may be stuck to its last key. */
export function maskPath(path: Path, value: unknown): Path {
  return path.map((key, i) => (i === path.length - 1 ? maskKey(key, value) : key));
}

/** Visits each single value inside a value, all with one standing. */
export function eachLeaf(value: unknown, path: Path, standing: Standing, visit: LeafVisitor): void {
  const inner = value instanceof Set ? [...value] : value;
  if (!isContainer(inner)) visit(path, value, standing);
  else
    for (const [key, child] of entriesOf(inner)) eachLeaf(child, [...path, key], standing, visit);
}

/**
 * Visits each single value of a layer's data with its standing. It needs no settings, so it also
 * sees what a higher layer replaces, and a value counts as a secret if it is one in any branch
 * that the data may take.
 */
export function classify(
  shapes: readonly Shape[],
  given: unknown,
  path: Path,
  visit: LeafVisitor,
): void {
  const value = given instanceof Set ? [...given] : given;
  const branches = shapes.flatMap(branchesOf);
  if (shapes.length === 0) eachLeaf(value, path, 'unknown', visit);
  else if (shapes.flatMap(withBranches).some(isWhollySecret))
    eachLeaf(value, path, 'secret', visit);
  else if (!isContainer(value) || !branches.some((shape) => accepts(shape, value))) {
    // In place of a section with secrets, it may be those secrets mistyped.
    const isPlain =
      !branches.some(hasSecrets) ||
      branches.some((shape) => !hasSecrets(shape) && accepts(shape, value));
    eachLeaf(value, path, isPlain ? 'plain' : 'secret', visit);
  } else {
    const holders = shapes.flatMap((shape) => branchesTaking(shape, value));
    for (const [key, child] of entriesOf(value))
      classify(shapesUnder(holders, key), child, [...path, key], visit);
  }
}
