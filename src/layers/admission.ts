// Which of the values that the layers have for a key count.

import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { listOf } from '../base/text.js';
import { accepts } from '../schema/accepts.js';
import { allowedScopes, isWatched } from '../schema/notes.js';
import type { Shape } from '../schema/shape.js';
import { isPrepared } from './prepare.js';
import type { Cell, Finding, Layer, Setting } from './setting.js';
import { isReference } from './sources/references.js';
import type { Walk } from './walk.js';

/** Why a value of a file that is not trusted is ignored. */
export const NOT_TRUSTED = 'a file that is not trusted may have no reference or tag';

/** Whether a layer may set a key that is kept to some scopes. Only files are kept from it. */
export function isInScopes({ source, scope = '' }: Layer, scopes: readonly string[]): boolean {
  return source !== 'file' || scopes.includes(scope);
}

/** Who may set a key that is kept to some scopes, in words. */
export function whoMaySet(scopes: readonly string[]): string {
  return scopes.length > 0 ? `only the ${listOf(scopes, 'or')} scope's file` : 'no file';
}

/** The warning for a value that its file has, and that is not read. */
export function ignoredHere(cell: Cell, path: Path, why: string): Finding {
  const name = cell.parent
    ? `"${formatPath(pathTo(cell))}" is ignored here`
    : 'the file is ignored';
  const message = `${name}: ${why}`;
  return {
    severity: 'warning',
    path,
    message,
    cell,
    points: 'key',
    ignored: true,
    passedOver: cell,
    why,
  };
}

/** Why a layer may not give a value to a key of some shape, if it may not. */
function objectionTo(cell: Cell, shape: Shape, { rules }: Walk): string | undefined {
  const { layer, value } = cell;
  const scopes = allowedScopes(shape);
  if (scopes && !isInScopes(layer, scopes)) return `${whoMaySet(scopes)} may set it`;
  if (layer.trusted !== false || isPrepared(cell)) return undefined;
  const isIndirect = layer.tagAt?.(pathTo(cell)) !== undefined || isReference(value, rules, layer);
  return isIndirect ? NOT_TRUSTED : undefined;
}

/** Whether a value is to be passed over, as if its layer did not have it. */
export function isPassedOver(cell: Cell, shape: Shape, walk: Walk): boolean {
  return walk.ignored?.has(cell) === true || objectionTo(cell, shape, walk) !== undefined;
}

/** Whether `admits` could refuse a value of some shape, or have anything to say of it. */
export function mayObject(shape: Shape, walk: Walk): boolean {
  return walk.isPicky || isWatched(shape);
}

/** Whether a value counts for the key at a path. It warns of one that may not, and of a key that is deprecated. */
export function admits(cell: Cell, shape: Shape, path: () => Path, walk: Walk): boolean {
  if (walk.ignored?.has(cell)) return false;
  const why = objectionTo(cell, shape, walk);
  const { deprecated } = shape.meta;
  if (why === undefined && !deprecated) return true;
  const isSet =
    cell.layer.source !== 'default' &&
    (why === NOT_TRUSTED || (cell.parent && !isEmpty(cell, shape)));
  if (isSet && why !== undefined) walk.findings.push(ignoredHere(cell, path(), why));
  else if (isSet) {
    const reason = typeof deprecated === 'string' ? `: ${deprecated}` : '';
    const message = `"${formatPath(pathTo(cell))}" is deprecated${reason}`;
    walk.findings.push({ severity: 'warning', path: path(), message, cell, points: 'key' });
  }
  return why === undefined;
}

/** Whether a cell counts as absent: it has no value, or an empty one that the shape has no use for. */
export function isEmpty({ value, layer, raw }: Cell, shape: Shape): boolean {
  if (value === null)
    return !shape.nullable && !(shape.opaque && !shape.fallback && shape.tryParse(null)?.success);
  if (value !== '') return value === undefined;
  return (layer.variable !== undefined || raw !== undefined) && !accepts(shape, '');
}

/** The error for a layer that sets one key twice, under two spellings. */
export function twinsIn(setting: Setting, cells: readonly Cell[]): Finding | undefined {
  const set = cells.filter(({ value }) => value !== null);
  const twin = set.findIndex((cell, i) => cell.layer === set[i - 1]?.layer);
  if (twin < 1) return undefined;
  const [first, cell] = [set[twin - 1], set[twin]] as [Cell, Cell];
  const message = `"${formatPath(pathTo(first))}" and "${formatPath(pathTo(cell))}" are two spellings of one key. Keep one`;
  return { severity: 'error', path: pathTo(setting), message, cell, points: 'key' };
}
