import { isSameName } from '../../base/key-names.js';
import { formatPath, type Key, type Pattern, parsePattern, WILDCARD } from '../../base/key-path.js';
import type { Helper } from '../steps.js';

/** A helper that takes a value to another key. */
export type Relocation = Extract<Helper, { to: unknown }>;

/** The destination of a rename, move or append, as a pattern. */
export function destinationOf(helper: Relocation): Pattern {
  if (helper.helper === 'rename' && typeof helper.to !== 'string')
    throw new Error('rename takes a path and a new key');
  const from = parsePattern(helper.path);
  const to =
    helper.helper === 'rename' ? [...from.slice(0, -1), helper.to] : parsePattern(helper.to);
  if (to.length === 0 || wildcardsIn(to) > wildcardsIn(from))
    throw new Error(`"${formatPath(to)}" is no destination for "${formatPath(from)}"`);
  return to;
}

/** How many wildcards a pattern has. */
export function wildcardsIn(pattern: Pattern): number {
  return pattern.filter((key) => key === WILDCARD).length;
}

/** Whether a path starts with what a pattern matches, in any spelling. */
export function isUnder(path: Pattern, pattern: Pattern): boolean {
  return (
    pattern.length <= path.length &&
    pattern.every(
      (key, i) => key === WILDCARD || (path[i] !== WILDCARD && isSameName(key, path[i] as Key)),
    )
  );
}

/** The pattern `to`, with the keys that `path` has where `from` has wildcards. */
export function fillIn<P extends Pattern>(to: Pattern, from: Pattern, path: P): P[number][] {
  const keys = path.filter((_, i) => from[i] === WILDCARD);
  return to.map((key) => (key === WILDCARD ? (keys.shift() ?? key) : key));
}
