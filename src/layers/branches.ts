import { isMapping } from '../base/data.js';
import { accepts } from '../schema/accepts.js';
import { branchesOf, isOpen, isTag } from '../schema/branches.js';
import type { Shape } from '../schema/shape.js';
import { isPassedOver } from './admission.js';
import { cellsNamed, type Spellings } from './aliases.js';
import { adapt, coerce, mayCoerce } from './coerce.js';
import type { Rules } from './prepare.js';
import type { Cell } from './setting.js';

/** How many of an object's tags the layers agree with; -1 if they differ from one that has a single value. */
export function agreement(
  option: Shape,
  cells: readonly Cell[],
  rules: Rules,
  spellings: Spellings = new Map(),
): number {
  let agreed = 0;
  for (const [key, field] of isOpen(option) ? [] : option.fields) {
    if (!isTag(field)) continue;
    const named = cells
      .flatMap((each) => cellsNamed(each, [key], spellings))
      .filter((each) => each.value !== null && !isPassedOver(field, each, rules));
    // Where any key is allowed, another spelling may be a key of its own.
    const cell = named.findLast((each) => !option.rest || each.key === key);
    if (!cell || (typeof cell.value === 'string' && cell.value.includes('$'))) continue;
    if (accepts(field, cell.value) || coerce(field, cell) !== undefined) agreed++;
    else if (field.values.length === 1 && !cell.layer.tagAt) return -1;
  }
  return agreed;
}

/** The branches of a union that a value may take, as it is or coerced, in the union's order. */
export function candidatesFor(union: Shape, cells: readonly Cell[], rules: Rules): Shape[] {
  const top = cells.at(-1) as Cell;
  const options = branchesOf(union);
  const typed = options.filter((option) => isOpen(option) || accepts(option, top.value));
  if (isMapping(top.value)) {
    const own = cells.filter((cell) => cell === top || cell.layer.source !== 'default');
    const spellings: Spellings = new Map();
    return typed.filter((option) => agreement(option, own, rules, spellings) >= 0);
  }
  // Any text would do as a list of one.
  const isList = typed.length === 0 || /^\s*\[/.test(String(top.value));
  const isCoercible = (option: Shape): boolean =>
    (option.kind !== 'list' || isList) &&
    (adapt(option, top) ?? (mayCoerce(top, rules) ? coerce(option, top) : undefined)) !== undefined;
  return options.filter((option) => typed.includes(option) || isCoercible(option));
}
