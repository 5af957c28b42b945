import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { listOf } from '../base/text.js';
import type { Shape } from '../schema/shape.js';
import type { Rules } from './prepare.js';
import type { Cell, Finding } from './setting.js';

/** The scopes that a key is kept to. Those of one branch hold for all of a union, since the file picks the branch. */
export function scopesOf(shape: Shape): readonly string[] | undefined {
  if (shape.meta.scopes || shape.kind !== 'union') return shape.meta.scopes;
  for (const option of shape.options) {
    const scopes = scopesOf(option);
    if (scopes) return scopes;
  }
  return undefined;
}

/** Whether it matters which layer sets a key, or that any does. */
export function isWatched(shape: Shape): boolean {
  return Boolean(shape.meta.deprecated) || scopesOf(shape) !== undefined;
}

function isOutOfScope(shape: Shape, { layer }: Cell): boolean {
  return layer.source === 'file' && scopesOf(shape)?.includes(layer.scope ?? '') === false;
}

/** Whether a value is to be passed over, as if its layer did not have it. */
export function isBarred(shape: Shape, cell: Cell, rules: Rules): boolean {
  return isOutOfScope(shape, cell) || rules.isIgnored?.(cell) === true;
}

/** What there is to say about a layer that sets a key: that it may not, or that the key is deprecated. */
export function remarkOn(shape: Shape, cell: Cell, path: Path): Finding | undefined {
  const { deprecated } = shape.meta;
  const isEmpty = cell.value === undefined || (cell.value === null && !shape.nullable);
  if (isEmpty || cell.layer.source === 'default' || !cell.parent) return undefined;
  const name = `"${formatPath(pathTo(cell))}"`;
  const finding = { severity: 'warning', path, cell, points: 'key' } as const;
  if (isOutOfScope(shape, cell)) {
    const scopes = scopesOf(shape) ?? [];
    const who =
      scopes.length > 0 ? `only the ${listOf([...scopes], 'or')} scope's file` : 'no file';
    return { ...finding, message: `${name} is ignored here: ${who} may set it`, ignored: true };
  }
  const reason = typeof deprecated === 'string' ? `: ${deprecated}` : '';
  return deprecated ? { ...finding, message: `${name} is deprecated${reason}` } : undefined;
}
