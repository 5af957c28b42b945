import { fold } from '../base/key-names.js';
import { WILDCARD } from '../base/key-path.js';
import { declaredKeys } from '../schema/declared-keys.js';
import type { Shape } from '../schema/shape.js';
import { aliasesIn } from './aliases.js';

/** The fields of an object, or of all the branches of a union. */
function fieldsOf(shape: Shape): [string, Shape][] {
  return [...shape.fields, ...shape.options.flatMap(fieldsOf)];
}

/** The field at a path of declared keys, in whichever branch of a union. */
export function fieldAt(shape: Shape, path: readonly string[]): Shape | undefined {
  return path.reduce<Shape | undefined>(
    (at, key) => at && fieldsOf(at).find(([each]) => each === key)?.[1],
    shape,
  );
}

/** The key that the words of a variable's name spell. An empty word is a double underscore, which always nests. */
export function keyOfWords(
  shape: Shape,
  words: readonly string[],
  open: boolean,
): string[] | undefined {
  if (words.length === 0) return [];
  const stop = words.includes('') ? words.indexOf('') : words.length;
  const after = (length: number): readonly string[] =>
    words.slice(words[length] === '' ? length + 1 : length);
  for (let length = stop; length > 0; length--) {
    const name = fold(words.slice(0, length).join(''));
    for (const [key, field] of fieldsOf(shape)) {
      const rest =
        fold(key).replace(/\W/g, '') === name ? keyOfWords(field, after(length), open) : undefined;
      if (rest) return [key, ...rest];
    }
    for (const alias of [shape, ...shape.options].flatMap(aliasesIn)) {
      if (fold(alias.name.join('')).replace(/\W/g, '') !== name) continue;
      const field = fieldAt(shape, alias.target);
      const rest = field && keyOfWords(field, after(length), open);
      if (rest) return [...alias.target, ...rest];
    }
  }
  const entries = open && shape.kind !== 'list' ? shape.rest : undefined;
  for (let length = 1; entries && length <= stop; length++) {
    const rest = keyOfWords(entries, after(length), length === stop);
    if (rest) return [words.slice(0, length).join('_').toLowerCase(), ...rest];
  }
  return open && shape.kind === 'any' && !shape.field
    ? words.join('_').toLowerCase().split('__')
    : undefined;
}

/** The declared keys that lie in no list or record, and so can have a variable each. */
export function singleKeys(shape: Shape): { path: string[]; shape: Shape }[] {
  return declaredKeys(shape).flatMap(({ path, shape: field }) =>
    path.includes(WILDCARD) ? [] : { path: path as string[], shape: field },
  );
}
