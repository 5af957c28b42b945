import { entriesOf, getPath, isContainer } from '../../base/data.js';
import { formatPath, type Path, parsePath } from '../../base/key-path.js';
import type { Definition } from '../../definition/definition.js';
import { peek } from '../../file/attempt.js';
import { branchesOf, shapesUnder } from '../../schema/navigate.js';
import { isRecursive, type Shape } from '../../schema/shape.js';
import { openDocument } from '../../store/open.js';

/** A word that may be typed next, and what it means. */
export interface Suggestion {
  word: string;
  description?: string | undefined;
}

/**
 * The keys that start with `typed`. Those of a list or record come from the file, if it can be read,
 * and from what has been typed. No step is run.
 */
export function suggestKeys(definition: Definition, typed: string): Suggestion[] {
  const data = peek(() => openDocument(definition).data);
  const finished = peek(() => parsePath(typed.replace(/\.?[^.\]]*$/, ''))) ?? [];
  const suggestions: Suggestion[] = [];
  const visit = (shapes: readonly Shape[], path: Path, isInLoop: boolean): void => {
    const branches = shapes.flatMap(branchesOf);
    const stored = shapes.some((shape) => shape.isSecret) ? undefined : getPath(data, path);
    const named = [
      ...(isContainer(stored) ? entriesOf(stored).map(([key]) => key) : []),
      ...finished.slice(path.length, path.length + 1),
    ].filter((key) => !branches.some((shape) => shape.respell(String(key))));
    // A recursive schema goes on only as far as the file does, or what has been typed.
    const isEndless =
      stored === undefined &&
      path.length > finished.length &&
      isInLoop &&
      branches.some(isRecursive);
    const declared = isEndless
      ? []
      : branches.flatMap(({ fields, keys }) => [...fields.keys(), ...(keys?.values ?? [])]);
    for (const key of new Set([...declared, ...named].map(String))) {
      const word = formatPath([...path, key]);
      const children = shapesUnder(shapes, key);
      if (children.length === 0 || !(word.startsWith(typed) || typed.startsWith(word))) continue;
      if (word.startsWith(typed))
        suggestions.push({ word, description: children[0]?.meta.description });
      visit(children, [...path, key], isInLoop || branches.some(isRecursive));
    }
  };
  visit([definition.shape], [], false);
  return suggestions;
}

/** The values that some shapes name, or `files` for a path. In a list, they follow the last comma of `typed`. */
export function suggestValues(shapes: readonly Shape[], typed: string): Suggestion[] | 'files' {
  const branches = shapes.filter((shape) => !shape.isSecret).flatMap(branchesOf);
  if (branches.some(({ field }) => field?.kind === 'path')) return 'files';
  const wordsOf = (shape: Shape): string[] =>
    shape.kind === 'boolean' ? ['true', 'false'] : shape.values.map(String);
  const earlier = typed.slice(0, typed.lastIndexOf(',') + 1);
  const words = branches.flatMap((shape) =>
    shape.kind === 'list' && shape.rest
      ? branchesOf(shape.rest)
          .flatMap(wordsOf)
          .filter((word) => !earlier.split(',').includes(word))
          .map((word) => earlier + word)
      : wordsOf(shape),
  );
  return [...new Set(words)].map((word) => ({ word }));
}
