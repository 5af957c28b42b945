import { isMapping } from '../base/data.js';
import { accepts } from '../schema/accepts.js';
import type { Shape } from '../schema/shape.js';
import { cellsNamed } from './aliases.js';
import { coerce } from './coerce.js';
import type { Cell } from './setting.js';

/** How many of an object's fixed values, such as a discriminator, the layers agree with; -1 if one differs. */
function agreement(option: Shape, cells: readonly Cell[]): number {
  let agreed = 0;
  for (const [key, field] of option.fields) {
    if (field.kind !== 'choice') continue;
    const cell = cells
      .flatMap((each) => cellsNamed(each, [key]))
      .findLast(({ value }) => value !== null);
    if (!cell || (typeof cell.value === 'string' && cell.value.includes('${'))) continue;
    if (accepts(field, cell.value) || coerce(field, cell) !== undefined) agreed++;
    else if (field.values.length === 1) return -1;
  }
  return agreed;
}

function flatten(shape: Shape): Shape[] {
  return shape.options.flatMap((option) =>
    option.kind === 'union' && !option.conversion ? flatten(option) : [option],
  );
}

/** The branches of a union that a value may take: those of its own type first, then those it can be coerced to. */
export function candidatesFor(union: Shape, cells: readonly Cell[], mayCoerce: boolean): Shape[] {
  const top = cells.at(-1) as Cell;
  const options = flatten(union);
  const typed = options.filter((option) => accepts(option, top.value));
  if (isMapping(top.value)) {
    const scores = typed.map((option) => agreement(option, cells));
    const best = Math.max(0, ...scores);
    return typed.filter(
      (option, i) => scores[i] === best || (option.kind !== 'object' && scores[i] === 0),
    );
  }
  const isText = top.layer.variable !== undefined;
  const coerced =
    mayCoerce || isText
      ? options.filter((option) => !typed.includes(option) && coerce(option, top) !== undefined)
      : [];
  // A variable has no quotes to tell "8080" from 8080, so the order of the union decides.
  return isText
    ? options.filter(
        (option) =>
          typed.includes(option) ||
          (coerced.includes(option) &&
            (option.kind !== 'list' || typed.length === 0 || /^\s*\[/.test(String(top.value)))),
      )
    : [...typed, ...coerced];
}
