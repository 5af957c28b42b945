import { formatPath, type Path, pathTo } from '../base/key-path.js';
import { listOf } from '../base/text.js';
import { accepts } from '../schema/accepts.js';
import { scopesOf } from '../schema/notes.js';
import type { Shape } from '../schema/shape.js';
import type { Rules } from './prepare.js';
import type { Cell, Finding, Setting } from './setting.js';

function isOutOfScope(shape: Shape, { layer }: Cell): boolean {
  return layer.source === 'file' && scopesOf(shape)?.includes(layer.scope ?? '') === false;
}

/** Whether a value is to be passed over, as if its layer did not have it. */
export function isPassedOver(shape: Shape, cell: Cell, rules: Rules): boolean {
  return isOutOfScope(shape, cell) || rules.isIgnored?.(cell) === true;
}

/** What there is to say about a layer that sets a key: that it may not, or that the key is deprecated. */
export function remarkOn(shape: Shape, cell: Cell, path: Path): Finding | undefined {
  const { deprecated } = shape.meta;
  if (isEmpty(cell, shape) || cell.layer.source === 'default' || !cell.parent) return undefined;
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
