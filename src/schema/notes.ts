import { describeValue } from '../base/data.js';
import type { Pattern } from '../base/key-path.js';
import { listOf } from '../base/text.js';
import { declaredKeys } from './declared-keys.js';
import { withBranches } from './navigate.js';
import { hasNote, type Meta, type Shape } from './shape.js';

/** A note on a key. That of one branch holds for all of a union, since the file picks the branch. */
function noteOn<Name extends keyof Meta>(shape: Shape, name: Name): Meta[Name] | undefined {
  if (shape.meta[name] || shape.kind !== 'union') return shape.meta[name];
  return withBranches(shape).find(({ meta }) => meta[name])?.meta[name];
}

/** The scopes that a key is kept to, if it is kept to any. */
export function allowedScopes(shape: Shape): readonly string[] | undefined {
  const scopes = noteOn(shape, 'scopes');
  return scopes && [scopes].flat();
}

/** How a list, or each list in a section, joins those of lower layers, if it does. */
export function mergeOf(shape: Shape): 'append' | 'union' | undefined {
  const merge = noteOn(shape, 'merge');
  return merge === 'append' || merge === 'union' ? merge : undefined;
}

/** Whether the highest file that has a mapping gives all of it. */
export function isReplaced(shape: Shape): boolean {
  return noteOn(shape, 'merge') === 'replace';
}

/** Whether a key, and all inside it, never falls back when its value is bad. */
export function mustBeValid(shape: Shape): boolean {
  return noteOn(shape, 'invalid') === 'error';
}

/** What makes a key's value if no layer sets it. */
export function generatorOf(shape: Shape): (() => unknown) | undefined {
  const generate = noteOn(shape, 'generate');
  return typeof generate === 'function' ? generate : undefined;
}

/** Whether it matters which layer sets a key, or that any does. */
export function isWatched(shape: Shape): boolean {
  const { meta, kind } = shape;
  return Boolean(meta.deprecated || (kind === 'union' ? noteOn(shape, 'scopes') : meta.scopes));
}

/** A mark in `.meta()` that has no effect as it is written. */
export interface WrongMark {
  path: Pattern;
  message: string;
}

function wrongMarksOn({ meta }: Shape, scopes: readonly string[] | undefined): string[] {
  const allowed = { scopes, merge: ['append', 'union', 'replace'], invalid: ['error'] };
  return Object.entries(allowed).flatMap(([name, values]) => {
    if (!values) return [];
    const given: unknown = meta[name as keyof Meta];
    const choices = listOf(values.map(describeValue), 'or');
    return (name === 'scopes' ? [given].flat() : [given])
      .filter((value) => value !== undefined && !values.includes(value as string))
      .map((value) => `its mark ${name} has ${describeValue(value)}, which is not ${choices}`);
  });
}

/** The marks of a schema that name an unknown scope, or an unknown way to merge or to fail. `scopes` are the known ones, if any are. */
export function wrongMarks(root: Shape, scopes: readonly string[] | undefined): WrongMark[] {
  const mayHaveOne = (shape: Shape): boolean =>
    hasNote(shape, 'scopes') || hasNote(shape, 'merge') || hasNote(shape, 'invalid');
  if (!mayHaveOne(root)) return [];
  return [{ path: [], shape: root }, ...declaredKeys(root, mayHaveOne)].flatMap(
    ({ path, shape }) => {
      const marked = [shape, ...(shape.rest ? [shape.rest] : [])].flatMap(withBranches);
      const messages = new Set(marked.flatMap((each) => wrongMarksOn(each, scopes)));
      return [...messages].map((message) => ({ path, message }));
    },
  );
}
