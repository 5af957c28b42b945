import { ConfigError } from './errors.js';

/** A mapping's key or a list's index. */
export type Key = string | number;

/** The keys that lead from the top of a file to one value. */
export type Path = readonly Key[];

/** A path as people write it: `a.b`, `list.*.key`, `a["x.y"]`, or an array of keys. */
export type KeyPath = string | Path;

/** Stands for every key or item in a pattern. */
export const WILDCARD: unique symbol = Symbol('*');

/** A path that may hold wildcards. */
export type Pattern = readonly (Key | typeof WILDCARD)[];

const SEGMENT = /\.?\[(?:("(?:[^"\\]|\\.)*")|'([^']*)'|(\d+|\*))\]|(?:^(?!\.)|\.)([^.[]+)/y;

/** Splits a path into keys. A bare `*` is a wildcard; `["*"]` is the key of that name. */
export function parsePattern(path: KeyPath): Pattern {
  if (typeof path !== 'string') return path.map((key) => (key === '*' ? WILDCARD : key));
  const keys: (Key | typeof WILDCARD)[] = [];
  const malformed = (): ConfigError =>
    new ConfigError(
      'DEFINITION',
      `${JSON.stringify(path)} is not a key path. Write it like a.b, list.0.key or a["x.y"]`,
    );
  for (let at = 0; at < path.length; at = SEGMENT.lastIndex) {
    SEGMENT.lastIndex = at;
    const [whole, json, quoted, index, bare] = SEGMENT.exec(path) ?? [];
    if (whole === undefined) throw malformed();
    if (index === '*' || bare === '*') keys.push(WILDCARD);
    else if (json === undefined) keys.push(quoted ?? bare ?? Number(index));
    else {
      try {
        keys.push(JSON.parse(json));
      } catch {
        throw malformed();
      }
    }
  }
  return keys;
}

/** Splits a path to one value into its keys. */
export function parsePath(path: KeyPath): Path {
  return parsePattern(path).map((key) => (key === WILDCARD ? '*' : key));
}

/** The dotted form of a path, which `parsePattern` reads back. */
export function formatPath(path: Pattern): string {
  let text = '';
  for (const key of path) {
    if (typeof key === 'string' && /^\*?$|[.[\]"]|[^ -~\xa0-\uffff]|^\s|\s$/.test(key)) {
      text += `[${JSON.stringify(key)}]`;
    } else text += (text && '.') + (key === WILDCARD ? '*' : key);
  }
  return text;
}

/** Whether `path` is `prefix` or lies below it. */
export function startsWith(path: Pattern, prefix: Pattern): boolean {
  return prefix.length <= path.length && prefix.every((key, i) => String(key) === String(path[i]));
}

/** The list index that a key spells, if it spells one. */
export function indexOfKey(key: Key): number | undefined {
  return /^(?:0|[1-9]\d*)$/.test(String(key)) ? Number(key) : undefined;
}

/** The path to a node that knows its parent. The top node's own key is left out. */
export function pathTo<T extends { readonly parent?: T | undefined; readonly key: Key }>(
  node: T,
): Key[] {
  const path: Key[] = [];
  for (let at = node; at.parent; at = at.parent) path.push(at.key);
  return path.reverse();
}
