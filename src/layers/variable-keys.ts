import { fold } from '../base/key-names.js';
import { WILDCARD } from '../base/key-path.js';
import lazy from '../schema/lazy.cjs';
import type { Shape } from '../schema/shape.js';
import { aliasesIn } from './aliases.js';

/** The field at a path of declared keys, in the first branch of a union that has each. */
export function fieldAt(shape: Shape, [key, ...rest]: readonly string[]): Shape | undefined {
  if (key === undefined) return shape;
  const field =
    shape.fields.get(key) ?? shape.options.map((each) => fieldAt(each, [key])).find(Boolean);
  return field && fieldAt(field, rest);
}

/** The keys that a name in a mapping stands for, and their field. */
type Meaning = [path: readonly string[], field: Shape | undefined];

function fieldsOf(shape: Shape): Meaning[] {
  const own = [...shape.fields].map(([key, field]): Meaning => [[key], field]);
  return [...own, ...shape.options.flatMap(fieldsOf)];
}

const meanings = new WeakMap<Shape, Map<string, Meaning[]>>();

/** What the names in a mapping mean, by the letters and digits that a variable has of them. Aliases come last. */
function meaningsIn(shape: Shape): Map<string, Meaning[]> {
  const known = meanings.get(shape);
  if (known) return known;
  const found = new Map<string, Meaning[]>();
  const add = (name: readonly string[], meaning: Meaning): void => {
    const letters = fold(name.join('')).replace(/\W/g, '');
    found.set(letters, [...(found.get(letters) ?? []), meaning]);
  };
  for (const meaning of fieldsOf(shape)) add(meaning[0], meaning);
  for (const { name, target } of [shape, ...shape.options].flatMap(aliasesIn))
    add(name, [target, fieldAt(shape, target)]);
  meanings.set(shape, found);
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
): string[] | undefined {
  if (words.length === 0) return [];
  const [searches, search] = [tried.get(shape) ?? new Set<string>(), `${words.length} ${open}`];
  if (searches.has(search)) return undefined;
  tried.set(shape, searches.add(search));
  const stop = words.includes('') ? words.indexOf('') : words.length;
  const after = (length: number): readonly string[] =>
    words.slice(words[length] === '' ? length + 1 : length);
  for (let length = stop; length > 0; length--) {
    for (const [path, field] of meaningsIn(shape).get(fold(words.slice(0, length).join(''))) ??
      []) {
      const rest = field && keyOfWords(field, after(length), open, tried);
      if (rest) return [...path, ...rest];
    }
  }
  const entries = open && shape.kind !== 'list' ? shape.rest : undefined;
  for (let length = 1; entries && length <= stop; length++) {
    const rest = keyOfWords(entries, after(length), length === stop, tried);
    if (rest) return [words.slice(0, length).join('_').toLowerCase(), ...rest];
  }
  return open && shape.kind === 'any' && !shape.field
    ? words.join('_').toLowerCase().split('__')
    : undefined;
}

/** The declared keys that lie in no list or record, and so can have a variable each. */
export function singleKeys(
  shape: Shape,
  matters?: (part: Shape) => boolean,
): { path: string[]; shape: Shape }[] {
  return lazy
    .declaredKeys()
    .declaredKeys(shape, matters)
    .flatMap(({ path, shape: field }) =>
      path.includes(WILDCARD) ? [] : { path: path as string[], shape: field },
    );
}
