import { groupBy } from '../../base/data.js';
import { fold } from '../../base/key-names.js';
import type { Shape } from '../../schema/shape.js';
import { type Alias, aliasesIn } from '../aliases.js';

/** The field at a path of declared keys, in the first branch of a union that has each. */
export function fieldAt(shape: Shape, [key, ...rest]: readonly string[]): Shape | undefined {
  if (key === undefined) return shape;
  const field =
    shape.fields.get(key) ?? shape.options.map((each) => fieldAt(each, [key])).find(Boolean);
  return field && fieldAt(field, rest);
}

/** A name in a mapping, the keys that it stands for, and their field. */
interface Meaning extends Alias {
  field: Shape | undefined;
}

function fieldsOf(shape: Shape): Meaning[] {
  const own = [...shape.fields].map(([key, field]) => ({ name: [key], target: [key], field }));
  return [...own, ...shape.options.flatMap(fieldsOf)];
}

const meanings = new WeakMap<Shape, Map<string, Meaning[]>>();

/** What the names in a mapping mean, by the letters and digits that a variable has of them. Aliases come last. */
function meaningsIn(shape: Shape): Map<string, Meaning[]> {
  let found = meanings.get(shape);
  if (!found) {
    const aliases = [shape, ...shape.options]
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
): string[] | undefined {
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
  const entries = open && shape.kind !== 'list' ? shape.rest : undefined;
  for (let length = 1; entries && length <= stop; length++) {
    const rest = keyOfWords(entries, after(length), length === stop, tried);
    if (rest) return [words.slice(0, length).join('_').toLowerCase(), ...rest];
  }
  return open && shape.kind === 'any' && !shape.field
    ? words.join('_').toLowerCase().split('__')
    : undefined;
}
