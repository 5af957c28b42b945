// The names of variables: which key one spells, and which one sets a key.

import { groupBy } from '../../base/data.js';
import type { Issue } from '../../base/errors.js';
import { fold, nearest } from '../../base/key-names.js';
import type { Key, Path } from '../../base/key-path.js';
import { wordsOf } from '../../base/key-words.js';
import type { Env } from '../../formats/format.js';
import { singleKeys } from '../../schema/declared-keys.js';
import { branchesOf, fieldAt, takesAnything } from '../../schema/navigate.js';
import type { Shape } from '../../schema/shape.js';
import { type Alias, aliasesIn } from '../aliases.js';
import { INDEX } from '../merge.js';

/** A name as it is compared. Those of a process ignore letter case on Windows. */
export function inCase(env: Env, name: string): string {
  return process.platform === 'win32' && env === process.env ? name.toUpperCase() : name;
}

/** The variables whose names start with a text. */
export function namesWithPrefix(env: Env, lead: string): string[] {
  const start = inCase(env, lead);
  return Object.keys(env).filter((name) => inCase(env, name).startsWith(start));
}

/** What the names of a prefix's variables start with: the prefix and one underscore. */
export function leadOf(prefix: string): string {
  return prefix.endsWith('_') ? leadOf(prefix.slice(0, -1)) : `${prefix}_`;
}

/** A name in a mapping, the keys that it stands for, and their field. */
interface Meaning extends Alias {
  field: Shape | undefined;
}

function fieldsOf(shape: Shape): Meaning[] {
  return branchesOf(shape).flatMap(({ fields }) =>
    [...fields].map(([key, field]) => ({ name: [key], target: [key], field })),
  );
}

const meanings = new WeakMap<Shape, Map<string, Meaning[]>>();

/** What the names in a mapping mean, by the letters and digits that a variable has of them. Aliases come last. */
function meaningsIn(shape: Shape): Map<string, Meaning[]> {
  let found = meanings.get(shape);
  if (!found) {
    const aliases = branchesOf(shape)
      .flatMap(aliasesIn)
      .map((alias) => ({ ...alias, field: fieldAt(shape, alias.target) }));
    found = groupBy([...fieldsOf(shape), ...aliases], ({ name }) =>
      fold(name.join('')).replace(/\W/g, ''),
    );
    meanings.set(shape, found);
  }
  return found;
}

/**
 * The key that the words of a variable's name spell. An empty word is a double underscore, which always nests.
 * `tried` has the searches that have failed, to which each branch of a recursive union would lead again.
 */
export function keyOfWords(
  shape: Shape,
  words: readonly string[],
  open: boolean,
  tried: Map<Shape, Set<string>> = new Map(),
): Key[] | undefined {
  if (words.length === 0) return [];
  const [searches, search] = [tried.get(shape) ?? new Set<string>(), `${words.length} ${open}`];
  if (searches.has(search)) return undefined;
  tried.set(shape, searches.add(search));
  const stop = words.includes('') ? words.indexOf('') : words.length;
  const after = (length: number): readonly string[] =>
    words.slice(words[length] === '' ? length + 1 : length);
  for (let length = stop; length > 0; length--) {
    const name = fold(words.slice(0, length).join(''));
    for (const { target, field } of meaningsIn(shape).get(name) ?? []) {
      const rest = field && keyOfWords(field, after(length), open, tried);
      if (rest) return [...target, ...rest];
    }
  }
  const index = INDEX.test(words[0] as string) ? Number(words[0]) : undefined;
  for (const list of index === undefined ? [] : branchesOf(shape)) {
    const item = list.kind === 'list' ? list.child(index as number) : undefined;
    const rest = item && keyOfWords(item, after(1), open, tried);
    if (rest) return [index as number, ...rest];
  }
  const entries = open && shape.kind !== 'list' ? shape.rest : undefined;
  for (let length = 1; entries && length <= stop; length++) {
    const rest = keyOfWords(entries, after(length), length === stop, tried);
    if (rest) return [words.slice(0, length).join('_').toLowerCase(), ...rest];
  }
  return open && takesAnything(shape) ? words.join('_').toLowerCase().split('__') : undefined;
}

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
