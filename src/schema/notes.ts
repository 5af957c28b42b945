import type { Meta, Shape } from './shape.js';

/** A note on a key. That of one branch holds for all of a union, since the file picks the branch. */
function noteOn<Name extends keyof Meta>(shape: Shape, name: Name): Meta[Name] | undefined {
  if (shape.meta[name] || shape.kind !== 'union') return shape.meta[name];
  for (const option of shape.options) {
    const note = noteOn(option, name);
    if (note) return note;
  }
  return undefined;
}

/** The scopes that a key is kept to, if it is kept to any. */
export function scopesOf(shape: Shape): readonly string[] | undefined {
  const scopes = noteOn(shape, 'scopes');
  return scopes && [scopes].flat();
}

/** How a list joins those of lower layers, if it does. */
export function mergeOf(shape: Shape): Meta['merge'] {
  const merge = noteOn(shape, 'merge');
  return merge === 'append' || merge === 'union' ? merge : undefined;
}

/** Whether it matters which layer sets a key, or that any does. */
export function isWatched(shape: Shape): boolean {
  const { meta, kind } = shape;
  return Boolean(meta.deprecated || (kind === 'union' ? noteOn(shape, 'scopes') : meta.scopes));
}
